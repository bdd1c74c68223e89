//! One number with its unit, in the ways that people write them: `0,5`, `1 000`, `1 1/2 in`, `120°`.

use crate::base::error::{Error, Result};
use crate::base::units::Unit;

/// They may stand before a value, and do not change it.
pub(crate) const DIAMETER_SIGNS: [char; 4] = ['Ø', 'ø', '⌀', '∅'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Literal {
    pub number: f64,
    pub suffix: Option<Suffix>,
}

/// A unit after a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Suffix {
    Length(Unit),
    Degrees,
    Radians,
}

impl Suffix {
    pub(super) fn parse(text: &str) -> Option<Self> {
        match text.to_lowercase().trim_end_matches(['s', '.']) {
            "°" | "º" | "˚" | "deg" | "degree" => Some(Self::Degrees),
            "rad" | "radian" => Some(Self::Radians),
            _ => Unit::parse(text).map(Self::Length),
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Length(unit) => unit.symbol(),
            Self::Degrees => "°",
            Self::Radians => "rad",
        }
    }

    /// What follows a number that has this unit.
    pub fn after_number(self) -> String {
        format!("{}{}", if self == Self::Degrees { "" } else { " " }, self.symbol())
    }

    /// How many degrees, or lengths of `unit`, it is.
    pub fn size_in(self, unit: Unit) -> f64 {
        match self {
            Self::Length(own) => own.millimetres() / unit.millimetres(),
            Self::Degrees => 1.0,
            Self::Radians => 1_f64.to_degrees(),
        }
    }
}

/// What some text shows of its author's decimal mark.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DecimalMarks {
    pub has_comma: bool,
    /// Whether a number reads like `1.250`, which is over a thousand to those who write decimal commas.
    pub may_group_by_point: bool,
}

impl DecimalMarks {
    pub fn and(self, other: Self) -> Self {
        Self {
            has_comma: self.has_comma || other.has_comma,
            may_group_by_point: self.may_group_by_point || other.may_group_by_point,
        }
    }

    pub fn are_ambiguous(self) -> bool {
        self.has_comma && self.may_group_by_point
    }
}

/// The number that `digits` stand for; `None` if they are not one number.
pub(super) fn read(digits: &str) -> Result<Option<(f64, DecimalMarks)>> {
    if is_grouped(digits, ',') && digits.matches(',').count() == 1 {
        let (whole, fraction) = (digits.replace(',', ""), digits.replace(',', "."));
        return Err(Error::invalid(format!("`{digits}` is ambiguous: the comma may mark thousands or decimals"))
            .with_hint(format!("write {whole} or {fraction}")));
    }
    let marks = DecimalMarks {
        has_comma: digits.rfind(',') > digits.rfind('.') && !is_grouped(digits, ','),
        may_group_by_point: is_grouped(digits, '.'),
    };
    Ok(number(digits).filter(|number| number.is_finite()).map(|number| (number, marks)))
}

/// Where the number ends and its unit begins.
pub(super) fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let digit_at = |place: usize| bytes.get(place).is_some_and(u8::is_ascii_digit);
    let belongs = |&place: &usize| match bytes[place] {
        b'0'..=b'9' | b'.' | b',' | b' ' | b'/' => true,
        b'+' | b'-' => place == 0 || matches!(bytes[place - 1], b'e' | b'E'),
        b'e' | b'E' => {
            place > 0 && (digit_at(place + 1) || digit_at(place + 2) && matches!(bytes[place + 1], b'+' | b'-'))
        }
        _ => false,
    };
    (0..bytes.len()).take_while(belongs).count()
}

/// Whether `digits` is a whole number with `mark` before each three digits.
fn is_grouped(digits: &str, mark: char) -> bool {
    let Some((first, rest)) = digits.trim_start_matches(['+', '-']).split_once(mark) else { return false };
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && is_digits(first)
        && rest.split(mark).all(|group| group.len() == 3 && is_digits(group))
}

fn number(digits: &str) -> Option<f64> {
    if let Some((above, below)) = digits.split_once('/') {
        let (whole, above) = above.trim().split_once(' ').unwrap_or(("0", above));
        let [whole, above, below] = [whole, above, below].map(|part| part.trim().parse::<u32>().ok().map(f64::from));
        return Some(whole? + above? / below?);
    }
    let marks = digits.rfind(['.', ',']).filter(|&last| digits.matches(&digits[last..=last]).count() == 1);
    let (whole, fraction) = marks.map_or((digits, ""), |mark| (&digits[..mark], &digits[mark + 1..]));
    let grouping = [' ', ',', '.'].into_iter().find(|&mark| is_grouped(whole, mark));
    let whole = grouping.map_or_else(|| whole.to_owned(), |mark| whole.replace(mark, ""));
    if marks.is_some() { format!("{whole}.{fraction}").parse().ok() } else { whole.parse().ok() }
}
