//! For telling which face became which.

/// How far a parameter's `value` in a model file may be from its expression: what rounding to four decimals leaves.
pub(crate) const WRITTEN_PARAMETER: f64 = 1e-4;
