//! For placing derived entities and writing equations.

/// A vector this small beside the numbers that it was worked out from is their rounding, and has no direction.
pub const ROUNDING: f64 = 1e-14;
/// The sine below which the cross product of two unit vectors has too few good digits to give an axis.
pub const NO_AXIS: f64 = 1e-12;
/// The sine below which two axes have no usable common normal: its foot would be off by the square of the inverse.
pub const NO_COMMON_NORMAL: f64 = 1e-8;
/// In radians. Below this an angle and its sine agree to the last digit, which saves an arc tangent.
pub const SMALL_ANGLE: f64 = 1e-5;
/// Faces that meet at less than about this angle, in radians, count as tangent. It lies above the default
/// angular tolerance, and below real drafts.
pub const LEAST_CROSSING: f64 = 5e-5;
/// The sine above which two axes give a better direction to their contact than the offset between them does.
pub const SLANTED: f64 = 1e-3;
/// Unit motions that differ by less than this are one. It is the default angular tolerance.
pub const SAME_MOTION: f64 = 1e-5;
/// Of a coordinate axis, this much must be new for it to complete a basis. Some axis always has over 0.4.
pub const WELL_APART: f64 = 0.2;
/// A vertex may be given this many tolerances from its faces, as sloppy exports are. Further off, the wrong faces
/// were named.
pub const VERTEX_SLACK: f64 = 2000.0;
/// A vertex within this many tolerances of a cone's apex is that apex, where the cone has no normal.
pub const APEX_SLACK: f64 = 100.0;
/// The weight of "no rotation" beside unit vectors, in a first guess at a rotation. It settles a spin that they leave
/// open, far above their noise, and costs the guess half a degree at most.
pub const TIE_BREAK: f64 = 0.01;
