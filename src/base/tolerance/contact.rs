//! For finding where components touch. Whether two surfaces coincide is judged by the model's own tolerance.

/// Faces touch only if they share a patch so many length tolerances wide. Less is an edge that they have in common.
pub const LEAST_OVERLAP: f64 = 10.0;
/// A pin is in a hole if the smaller radius is this share of the larger. Coarse clearance holes come to 0.77 (M2 in
/// 2.6), and so do screws in holes that are drawn at their tapping size.
pub const LOOSEST_FIT: f64 = 0.75;
/// How far a spline edge may stray from a segment of its polyline, as a share of that segment.
pub const SPLINE_SAG: f64 = 0.1;
/// How far a circle may stray outside the box of its polyline, as a share of the box's diagonal.
pub const BOX_SAG: f64 = 0.01;
/// How much of a mate's equation must bear on a joint's freedom to hold it. It is far above the noise of the geometry,
/// and is still met by two pins that are a thousandth of their part's size apart.
pub const HOLDS_JOINT: f64 = 5e-4;
