//! Whether a drawing's number is the geometry's, once its unit and rounding are allowed for.

const INCH: f64 = 25.4;

/// What a nominal may have to be multiplied by. OpenCASCADE leaves some files' inches unconverted.
pub(super) const FACTORS: [f64; 2] = [1.0, INCH];

/// How many decimals a number has, if it has at most four.
fn decimals(number: f64) -> Option<i32> {
    (0..=4).find(|&places| (number * 10_f64.powi(places) - (number * 10_f64.powi(places)).round()).abs() < 1e-6)
}

/// Half of the last digit, in millimetres or degrees. A drawing shows at least 0.1 mm or 0.01 in.
fn rounding(nominal: f64, is_length: bool) -> f64 {
    let half_digit =
        |number: f64, least: i32| decimals(number).map_or(0.0, |places| 0.51 * 10_f64.powi(-places.max(least)));
    let as_inches = if is_length { half_digit(nominal / INCH, 2) * INCH } else { 0.0 };
    half_digit(nominal, 1).max(as_inches).max(1e-3)
}

/// `values` is a nominal or two limits. OpenCASCADE gives some nominals with their tolerance as limits,
/// the larger first, so such a pair is read as a nominal.
pub(super) fn agrees(values: &[f64], factor: f64, measured: f64, is_length: bool) -> bool {
    match *values {
        [low, high] if low < high => (low * factor - 1e-3..=high * factor + 1e-3).contains(&measured),
        _ => stated(values, factor).is_some_and(|nominal| (nominal - measured).abs() <= rounding(nominal, is_length)),
    }
}

pub(super) fn stated(values: &[f64], factor: f64) -> Option<f64> {
    match *values {
        [low, high] if low < high => Some((low + high) / 2.0 * factor),
        [nominal, ..] => Some(nominal.abs() * factor),
        [] => None,
    }
    .filter(|value| value.is_finite())
}
