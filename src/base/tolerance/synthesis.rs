//! For choosing among constraints that all hold. None of these decides a rank.

/// A datum must break the symmetry of those before it by this share of the model's extent, or by this many radians.
/// A weaker one would magnify noise in all that is measured from it.
pub const NARROWS_FRAME: f64 = 0.1;
/// Faces whose normals differ by less than this many radians at a shared edge may be tangent. It is a quick first
/// test; the constraint's own is the strict one.
pub const SMOOTH: f64 = 1e-2;
/// Unit normals that span less volume than this make a corner that the least noise would move.
pub const SHARP_CORNER: f64 = 0.2;
/// The least sine between two axes for a distance between them. Nearer to parallel, it swings wildly with noise.
pub const CLEARLY_SKEW: f64 = 0.1;
/// A measured value is rounded by at most this share of the model's tolerance.
pub const ROUNDING_OF_TOLERANCE: f64 = 0.1;
/// And by at most this share of the last digit kept. One number in five is as near to four places as 0.707107 is to
/// 0.7071, and stating that would move the geometry off its special positions.
pub const ROUNDING_OF_DIGIT: f64 = 1e-3;
/// Areas that agree to this share are equal, so that noise does not choose between equal faces.
pub const SAME_AREA: f64 = 1e-4;
/// How much of an added equation must bear on a freedom to count as holding it. Faces are measured from each other in
/// chains, along which weak holds multiply until a rank is in doubt, so the second serves only where the first fails.
/// A still weaker one holds in theory, but a small change of its value would throw the face far.
pub const FIRM: [f64; 2] = [0.25, 0.02];
/// A cone's apex is measured from only within so many of the model's extents of its centre. A draft's is far off, and
/// moves far with the least noise.
pub const NEAR_CENTRE: f64 = 2.0;
/// A face that breaks the symmetry of a `rigid`'s leaders by less than this is taken to share it. It is the default
/// angular tolerance.
pub const BREAKS_SYMMETRY: f64 = 1e-5;
/// An arc of up to half a turn gets a radius on a drawing, and a longer one a diameter. In degrees, with room for the
/// coarse polylines that it is measured on.
pub const LONGEST_ARC: f64 = 185.0;
