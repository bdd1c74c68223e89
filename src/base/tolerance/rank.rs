//! For deciding ranks. Rows are centred, scaled by their component's extent and normalised, so these have no unit.

/// The paper's tolerance: a row is dependent if elimination leaves no more of it than this.
pub const EXACT: f64 = 1e-7;
/// Noise hides special positions, so it raises the tolerance; but not past this, which is well below real drafts.
pub const NOISIEST: f64 = 1e-5;
/// Elimination magnifies noise, seldom by more than this.
pub const GROWTH: f64 = 10.0;
/// The noise that the faces of an exported shape are taken to have, whether or not a constraint shows it.
pub const EXPORT_NOISE: f64 = 1e-6;
/// A decision within this factor of the tolerance could have gone the other way with other pivots.
pub const CLOSE_CALL: f64 = 30.0;
/// Directions that miss being parallel or square by less than this are exact, and show no noise.
pub const LEAST_NOISE: f64 = 1e-9;

/// The tolerance for geometry that is off by `noise`.
pub fn at_noise(noise: f64) -> f64 {
    (GROWTH * noise).clamp(EXACT, NOISIEST)
}

/// The same for a row that is being asked about. The geometry has not been moved onto it, and it is judged through a
/// finished factorisation, so it gets more room: from ten times the exact tolerance to three times the noisiest.
pub fn for_new_row(noise: f64) -> f64 {
    (3.0 * GROWTH * noise).clamp(GROWTH * EXACT, 3.0 * NOISIEST)
}

/// The least ratio of a pivot to the largest entry in its row and in its node. It bounds the growth of entries, and
/// leaves room to choose short rows.
pub const PIVOT_RATIO: f64 = 0.25;
/// A row with one entry causes no fill, so it may be a pivot down to this size.
pub const LEAST_SINGLETON: f64 = 0.05;
/// Entries below this are rounding, and would only cause fill.
pub const DROPPED: f64 = 1e-12;
/// A sum this small beside its terms is rounding.
pub const CANCELLED: f64 = 1e-10;
/// Terms this much smaller than the tolerance cannot add up to it, and would spread over the whole matrix.
pub const NEGLIGIBLE_SHARE: f64 = 1e-4;
/// An equation with less than this left of it, beside its own constraint's others, says nothing new.
pub const VANISHING: f64 = 1e-6;
/// With a larger residual, a gradient has a part along the entity's invariant motions that must be taken out.
pub const ON_CONSTRAINT: f64 = 1e-9;
/// The residual that a double's rounding accounts for: at the least, and for each extent between a component and the
/// origin.
pub const ROUNDING: (f64, f64) = (1e-11, 4e-15);
/// A pin must be this many tolerances strong, or it would magnify noise past the tolerance.
pub const PIN_STRENGTH: f64 = 1e4;
/// A pin this strong is good at any noise: of three axes, one always is.
pub const STRONG_PIN: f64 = 0.3;
