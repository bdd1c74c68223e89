//! For telling which face became which.

/// How far a parameter's `value` in a model file may be from its expression: what rounding to four decimals leaves.
pub(crate) const WRITTEN_PARAMETER: f64 = 1e-4;

/// The step of a finite difference, as a share of the number: the root of the rounding error, near enough.
pub(crate) const DIFFERENCE_STEP: f64 = 1e-7;

/// A mix of parameters that changes their uses by less than this share of the strongest is not determined by them.
/// It is well above the error of a finite difference.
pub(crate) const LEAST_SENSITIVITY: f64 = 1e-5;

/// The share of the tolerance that may be spent on giving a parameter a shorter number.
pub(crate) const ROUNDING_SHARE: f64 = 0.1;

/// Of two edges or vertices on the same faces, the further must be this many times as far for the nearer to be taken.
/// At less, a face that had moved by a fifth of the gap between them would decide it.
pub(crate) const CLEARLY_NEARER: f64 = 1.5;
