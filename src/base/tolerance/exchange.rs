//! For reading CAD files and their PMI.
#![cfg_attr(not(feature = "occt"), allow(dead_code, reason = "only a build with OpenCASCADE reads shapes"))]

/// Two units are the same if their sizes differ by less than this share. Files write an inch with six digits or more.
pub const SAME_UNIT: f64 = 1e-6;

/// The 3D page's mesh strays from the shape by at most this share of its size, which is about a pixel.
pub const MESH_DEFLECTION: f64 = 1e-3;

/// In millimetres. A spline this near to a line or an arc in a surface's profile is one. A short piece of any profile
/// is near both, so this is as tight as export noise allows.
pub const PROFILE_FIT: f64 = 1e-5;

/// In radians: how far a spline's normals may stray from those of the plane or cylinder that it is taken for. A sliver
/// of any surface is near a plane by distance alone.
pub const NORMAL_FIT: f64 = 2e-3;

/// An edge must be this long beside its radius for its points to say where its centre is.
pub const LEAST_ARC: f64 = 0.2;

/// In millimetres. Points nearer than this give no direction: their difference is rounding.
pub const SHORTEST_CHORD: f64 = 1e-9;

/// A circular edge lies round a face's axis if it leans by less than this angle, in radians, and its centre is off the
/// axis by less than this share of its radius. Edges are exported less exactly than surfaces.
pub const RIM_LEAN: f64 = 1e-3;
pub const RIM_OFFSET: f64 = 1e-2;

/// The ends of two unsewn edges that are one may be this far apart, in millimetres, which is common in IGES files; or
/// this share of the length if that is less, so that short edges stay apart.
pub const SEWING_GAP: f64 = 0.01;
pub const SEWING_SHARE: f64 = 0.01;

/// The middle of such an edge may be this share of its length from the other's polyline, whose chords cut corners.
pub const SEWING_SAG: f64 = 0.05;

/// Two faces are copies if their centres are nearer than this share of their size.
pub const SAME_CENTRE: f64 = 1e-4;

/// How near to a face a datum target is placed, in millimetres. Its point is rounded as a drawing's numbers are.
pub const DATUM_TARGET_GAP: f64 = 0.01;

/// A drawing's number may miss the geometry by this much of its last digit: a half, and a little for export noise.
pub const HALF_DIGIT: f64 = 0.51;

/// It may always miss by this much, in millimetres or degrees, which is finer than drawings go.
pub const SAME_NOMINAL: f64 = 1e-3;

/// A number that is this near to a whole one is whole. The rest is left by converting between inches and millimetres.
pub const WHOLE_DIGITS: f64 = 1e-6;

/// A dimension within this factor of the only thing that it can measure is out of date, and so violated. One that is
/// further off is on the wrong faces.
pub const STALE_FACTOR: f64 = 2.0;

/// If more than this share of a file's dimensions are on the wrong faces, a near miss is taken for one more of those.
pub const MISPLACED_SHARE: f64 = 0.1;
/// Placements that agree to this share are one. Files give a placement's directions to about ten digits.
pub const SAME_PLACEMENT: f64 = 1e-8;
