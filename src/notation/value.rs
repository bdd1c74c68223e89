//! Values as people type them: `10`, `0,5`, `1 1/2 in`, `120°`.

use crate::base::error::{Error, Result};
use crate::base::units::{Quantity, Unit};

pub(super) struct Value {
    /// An angle is in degrees.
    pub number: f64,
    /// The unit of length, if one was typed.
    pub unit: Option<Unit>,
    pub has_decimal_comma: bool,
    /// Whether it reads like `1.250`, which is over a thousand to those who write decimal commas.
    pub may_group_by_point: bool,
}

pub(super) fn parse(text: &str, quantity: Quantity) -> Result<Value> {
    let text = text.trim().trim_start_matches(['Ø', 'ø', '⌀', '∅']);
    let (digits, suffix) = text.split_at(number_length(text));
    let (digits, suffix) = (digits.trim(), suffix.trim());
    let not_a_number = || Error::invalid(format!("`{text}` is not a finite number"));
    if digits.is_empty() {
        return Err(if text.is_empty() { Error::invalid("a value must follow `=`") } else { not_a_number() });
    }
    if is_grouped(digits, ',') && digits.matches(',').count() == 1 {
        let (whole, fraction) = (digits.replace(',', ""), digits.replace(',', "."));
        return Err(Error::invalid(format!("`{digits}` is ambiguous: the comma may mark thousands or decimals"))
            .with_hint(format!("write {whole} or {fraction}")));
    }
    let number = number(digits).filter(|number| number.is_finite()).ok_or_else(not_a_number)?;
    let value = Value {
        number,
        unit: None,
        has_decimal_comma: digits.rfind(',') > digits.rfind('.') && !is_grouped(digits, ','),
        may_group_by_point: is_grouped(digits, '.'),
    };
    let degrees = match suffix.to_lowercase().trim_end_matches(['s', '.']) {
        "" if suffix.is_empty() => return Ok(value),
        "°" | "º" | "˚" | "deg" | "degree" => Some(number),
        "rad" | "radian" => Some(number.to_degrees()),
        _ => None,
    };
    match (quantity, degrees) {
        (Quantity::Angle, Some(number)) => Ok(Value { number, ..value }),
        (Quantity::Angle, None) => {
            Err(Error::invalid(format!("`{suffix}` is not a unit of angle")).with_hint("write °, deg or rad"))
        }
        (Quantity::Length, Some(_)) => Err(Error::invalid(format!("`{text}` is an angle, where a length is needed"))),
        (Quantity::Length, None) => Ok(Value { unit: Some(Unit::named(suffix)?), ..value }),
    }
}

/// Where the number ends and its unit begins.
fn number_length(text: &str) -> usize {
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
