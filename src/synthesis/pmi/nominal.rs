//! Whether a drawing's number is the geometry's, once its unit, rounding and tolerance are allowed for.

use crate::base::tolerance::exchange::{HALF_DIGIT, SAME_NOMINAL, WHOLE_DIGITS};
use crate::brep::{FileAnnotation, Meaning};

const INCH: f64 = 25.4;

/// What a length may have to be multiplied by. OpenCASCADE 7.6 leaves some inches and metres in a host's document
/// unconverted, and some files declare the wrong unit.
pub(super) const FACTORS: [f64; 3] = [1.0, INCH, 1000.0];

/// A dimension's value, in millimetres or degrees.
#[derive(Clone, Copy)]
pub(super) struct Nominal {
    /// The middle of the limits, if it has only those.
    pub value: f64,
    pub limits: Option<[f64; 2]>,
    pub is_length: bool,
}

impl Nominal {
    pub fn new(annotation: &FileAnnotation, factor: f64) -> Option<Self> {
        let is_length = annotation.meaning != Meaning::Angle;
        let factor = if is_length { factor } else { 1.0 };
        let value = annotation.nominal.or(annotation.limits.map(|[low, high]| (low + high) / 2.0))? * factor;
        // Where a nominal is in the wrong unit, its deviations may be in any.
        let limits = annotation.limits.filter(|_| factor == 1.0 || annotation.nominal.is_none());
        value.is_finite().then(|| Self { value, limits: limits.map(|own| own.map(|limit| limit * factor)), is_length })
    }

    /// Whether a drawing would show `measured` as this value. It shows as many decimals as the limits have.
    pub fn is_rounding_of(&self, measured: f64) -> bool {
        let numbers = self.limits.into_iter().flatten().chain([self.value]);
        (self.value - measured).abs() <= numbers.map(|number| self.rounding(number)).fold(f64::INFINITY, f64::min)
    }

    pub fn has_within_limits(&self, measured: f64, slack: f64) -> bool {
        self.limits.is_some_and(|[low, high]| (low - slack..=high + slack).contains(&measured))
    }

    pub fn allows(&self, measured: f64) -> bool {
        self.is_rounding_of(measured) || self.has_within_limits(measured, SAME_NOMINAL)
    }

    /// Half of the last digit. A drawing shows at least 0.1 mm or 0.01 in.
    fn rounding(&self, number: f64) -> f64 {
        let half_digit = |number: f64, least: i32| {
            decimals(number).map_or(0.0, |places| HALF_DIGIT * 10_f64.powi(-places.max(least)))
        };
        let as_inches = if self.is_length { half_digit(number / INCH, 2) * INCH } else { 0.0 };
        half_digit(number, 1).max(as_inches).max(SAME_NOMINAL)
    }
}

/// How many decimals a number has, if it has at most four.
fn decimals(number: f64) -> Option<i32> {
    let is_whole = |scaled: f64| (scaled - scaled.round()).abs() < WHOLE_DIGITS;
    (0..=4).find(|&places| is_whole(number * 10_f64.powi(places)))
}
