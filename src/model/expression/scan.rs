//! Where a name, a unit or a number ends within an expression.

use super::number::{DIAMETER_SIGNS, Suffix};
use crate::base::error::{Error, Result};

pub(crate) fn is_name_character(character: char) -> bool {
    character == '_' || character.is_alphanumeric() && !matches!(character, '²' | '³' | 'º')
}

/// Whether an expression would read `text` as one word.
pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| !first.is_numeric() && !DIAMETER_SIGNS.contains(&first))
        && text.chars().all(is_name_character)
}

/// Whether `;` stands among the arguments that `text` starts with.
pub(super) fn has_semicolon(text: &str) -> bool {
    let depths = text.chars().scan(1_usize, |depth, character| {
        *depth = *depth + usize::from(character == '(') - usize::from(character == ')');
        (*depth > 0).then_some((*depth, character))
    });
    depths.into_iter().any(|found| found == (1, ';'))
}

pub(super) fn leading_word(text: &str) -> &str {
    &text[..text.find(|character| !is_name_character(character)).unwrap_or(text.len())]
}

pub(super) fn leading_unit(text: &str) -> &str {
    let is_sign = |character: char| "°º˚\"″”“'′’".contains(character);
    let signs = &text[..text.find(|character| !is_sign(character)).unwrap_or(text.len())];
    if signs.is_empty() && !text.starts_with(|first: char| first.is_ascii_digit()) { leading_word(text) } else { signs }
}

/// Where the number that `text` starts with ends, inside an expression. A fraction belongs to it if a whole number
/// comes before or a unit after, so that `1/2 in` is half an inch.
pub(super) fn digits_length(text: &str, comma_separates: bool) -> Result<usize> {
    let count_digits = |from: usize| text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let after_spaces = |from: usize| text.len() - text[from..].trim_start().len();
    let denominator_end = |from: usize| {
        let slash = after_spaces(from);
        let below = text[slash..].starts_with('/').then(|| after_spaces(slash + 1))?;
        Some(below + count_digits(below)).filter(|&end| end > below && !text[end..].starts_with('.'))
    };
    let fraction_end = |from: usize| {
        Some(count_digits(from)).filter(|&count| count > 0).and_then(|count| denominator_end(from + count))
    };
    let whole = count_digits(0);
    if let Some(end) = text[whole..].starts_with('-').then(|| fraction_end(whole + 1)).flatten() {
        let (whole, fraction) = (&text[..whole], &text[whole + 1..end]);
        return Err(Error::invalid(format!("`{}` is ambiguous: it may be a sum or a difference", &text[..end]))
            .with_hint(format!("write {whole} {fraction} or {whole} - {fraction}")));
    }
    let with_unit =
        || denominator_end(whole).filter(|&end| Suffix::parse(leading_unit(text[end..].trim_start())).is_some());
    if let Some(end) = fraction_end(after_spaces(whole)).or_else(with_unit) {
        return Ok(end);
    }
    let mut end = whole;
    loop {
        end += match text.as_bytes()[end..] {
            [b'0'..=b'9' | b'.', ..] => 1,
            [b',', b'0'..=b'9', ..] if !comma_separates => 1,
            [b' ', ..] if count_digits(end + 1) == 3 => 1,
            [b'e' | b'E', b'0'..=b'9', ..] => 1,
            [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => 2,
            _ => return Ok(end),
        };
    }
}
