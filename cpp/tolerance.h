// The tolerances with which shapes are read and meshed. Those on the Rust side are in src/base/tolerance.
#pragma once

namespace flexion::bridge {

// How far from its chord, in millimetres, a spline may be and still count as a straight edge: export noise.
constexpr double STRAIGHTNESS = 1e-5;
// Below this, the cross product of a surface's derivatives is rounding, as at a sphere's pole.
constexpr double SHORTEST_NORMAL = 1e-14;
// The most, in radians, between the points that trace a circle. Its chords then stray by 1% of the radius.
constexpr double CIRCLE_STEP = 0.27;
// The most, in radians, between neighbouring triangles on the 3D page. A hole then still looks round.
constexpr double MESH_ANGLE = 0.4;

} // namespace flexion::bridge
