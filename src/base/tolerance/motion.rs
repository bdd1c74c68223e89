//! For finding rigid parts and singular positions, and for naming motions. Motions are of about unit size.

/// Directions closer than this are sorted into one class. Any that noise sets further apart are still compared.
pub const SAME_DIRECTION: f64 = 1e-9;
/// Two parts that move as one have keys within this many times the mismatch that a body allows: a key sums a slide and
/// a turn, told from the centre and not from the part.
pub const KEY_WINDOW: f64 = 4.0;
/// The same for the rate of an angle or a distance between them, with room for single precision.
pub const SCREEN_WINDOW: f64 = 8.0;
/// A symmetry that turns less than this beside its slide is a pure slide.
pub const PURE_SLIDE: f64 = 1e-6;
/// A motion this near to the free ones is one of them. It is the default angular tolerance.
pub const FITS: f64 = 1e-5;
/// A motion or a face counts as different from those already taken if this much of it is: about 3°.
pub const DISTINCT: f64 = 0.05;
/// The cosine above which a direction is wholly across the motions that change nothing.
pub const WHOLLY: f64 = 0.999;
/// How clearly a face must break a part's symmetry to be one that the part's motion is taken from. Each is tried
/// in turn, since a face that is all but parallel to the first would magnify noise.
pub const CLEARLY_APART: [f64; 2] = [0.2, 1e-3];
/// Components of a reported direction or point below this are rounding, and are shown as zero.
pub const SHOWN_AS_ZERO: f64 = 1e-9;

/// The step of the second difference, beside the group's extent. Rounding over its square, and the square itself,
/// are both about 1e-8.
pub const SECOND_ORDER_STEP: f64 = 1e-4;
/// How far off a dependency's weights may be, as a share. It is the noisiest tolerance, with room for growth.
pub const WEIGHT_ERROR: f64 = 1e-3;
/// What an inexact motion may add to a second-order term, beside the terms of the first order.
pub const MOTION_ERROR: f64 = 1e-4;
