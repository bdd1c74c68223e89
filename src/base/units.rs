//! Units of length, and numbers as people read them.

use crate::base::error::{Error, Result};

/// Decimals in a file, where a value must read back as it was, and in text for people.
pub(crate) const WRITTEN_PLACES: usize = 10;
pub(crate) const SHOWN_PLACES: usize = 6;

/// A unit of length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Unit {
    Micrometre,
    #[default]
    Millimetre,
    Centimetre,
    Metre,
    Inch,
    Foot,
}

impl Unit {
    pub const ALL: [Self; 6] =
        [Self::Micrometre, Self::Millimetre, Self::Centimetre, Self::Metre, Self::Inch, Self::Foot];

    pub fn parse(name: &str) -> Option<Self> {
        let name = name.trim().to_lowercase().replace("meter", "metre");
        Some(match name.trim_end_matches(['s', '.']) {
            "um" | "µm" | "μm" | "micron" | "micrometre" => Self::Micrometre,
            "mm" | "millimetre" => Self::Millimetre,
            "cm" | "centimetre" => Self::Centimetre,
            "m" | "metre" => Self::Metre,
            "in" | "inch" | "inche" | "\"" | "″" | "”" | "“" | "''" => Self::Inch,
            "ft" | "foot" | "feet" | "'" | "′" | "’" => Self::Foot,
            _ => return None,
        })
    }

    pub fn named(name: &str) -> Result<Self> {
        let unknown = || Error::invalid(format!("unknown unit `{name}`"));
        let symbols = Self::ALL.map(Self::symbol).join(", ");
        Self::parse(name).ok_or_else(|| unknown().with_hint(format!("the units of length are {symbols}")))
    }

    pub fn symbol(self) -> &'static str {
        ["um", "mm", "cm", "m", "in", "ft"][self as usize]
    }

    pub fn millimetres(self) -> f64 {
        [0.001, 1.0, 10.0, 1000.0, 25.4, 304.8][self as usize]
    }

    /// Rounded so that 0.3 in is the same number as a typed 7.62 mm.
    pub fn convert(self, length: f64, target: Self) -> f64 {
        if self == target { length } else { tidy(length * self.millimetres() / target.millimetres()) }
    }
}

/// What a value measures. Angles are in degrees wherever a user meets them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Length,
    Angle,
}

impl Quantity {
    /// A length in another unit, or an angle as it is.
    pub fn convert(self, value: f64, from: Unit, to: Unit) -> f64 {
        if self == Self::Length { from.convert(value, to) } else { value }
    }

    pub fn show(self, value: f64, unit: Unit) -> String {
        match self {
            Self::Length => format!("{} {}", decimal(value, SHOWN_PLACES), unit.symbol()),
            Self::Angle => format!("{}°", decimal(value, SHOWN_PLACES)),
        }
    }
}

/// Drops the last digits of a double, which hold nothing but rounding.
pub(crate) fn tidy(value: f64) -> f64 {
    format!("{value:.13e}").parse().unwrap_or(value)
}

/// A measured value as it is written down: far inside any tolerance, and short where it can be.
pub(crate) fn rounded(value: f64) -> f64 {
    let near = |scale: f64| (value * scale).round() / scale;
    [1e4, 1e6].into_iter().map(near).find(|near| (near - value).abs() <= 1e-9).unwrap_or_else(|| near(1e10))
}

/// At most `places` decimals, with no trailing zeros and no negative zero.
pub(crate) fn decimal(value: f64, places: usize) -> String {
    let text = format!("{value:.places$}");
    let text = if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0" } else { text }.to_owned()
}
