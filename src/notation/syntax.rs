//! One line of a constraint file, split into its pieces. Names are not looked up yet.

use super::value::TypedValue;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text::plain;
use crate::base::units::Unit;
use crate::constraint::{Constraint, ConstraintType};
use crate::model::Written;
use crate::model::expression::{DecimalMarks, Expression, is_name, is_name_character};
use std::ops::Range;

const MAX_LINE_BYTES: usize = 1 << 20;

pub(super) enum Parsed {
    Blank,
    Units(Unit),
    Sizes { are_free: bool },
    InstancesFollow,
    ComponentsRigid,
    Ignore(Vec<String>),
    Parameter { name: String, expression: Expression, place: Range<usize> },
    Constraint(Box<Written>, Option<Box<TypedValue>>),
}

impl Parsed {
    pub fn marks(&self) -> DecimalMarks {
        match self {
            Self::Parameter { expression, .. } => expression.marks,
            Self::Constraint(_, Some(value)) => value.marks(),
            _ => DecimalMarks::default(),
        }
    }
}

/// A line's code, made plain, and its comment.
pub(super) fn split_comment(line: &str) -> (String, String) {
    let start = [line.find(['#', '＃']), line.find("//")].into_iter().flatten().min().unwrap_or(line.len());
    (line[..start].chars().filter_map(plain).collect(), line[start..].to_owned())
}

pub(super) fn parse(code: &str) -> Result<Parsed> {
    if code.len() > MAX_LINE_BYTES {
        return Err(Error::new(ErrorKind::TooLarge, "the line is beyond the limit of 1 MB"));
    }
    if let Some((name, place)) = assignment(code) {
        let expression = TypedValue::parse(&code[place.clone()]).and_then(TypedValue::without_tolerance);
        let expression = expression.map_err(|error| error.about(format_args!("parameter {name}")))?;
        return Ok(Parsed::Parameter { name: name.to_owned(), expression, place });
    }
    let Some(open) = code.find('(') else { return directive(code.trim().trim_end_matches(';')) };
    let (operands, call_end) = operands(code, open)?;
    let (label, kind) = head(code, open);
    let mut tail = code[call_end..].trim().trim_end_matches([';', ',', ' ']);
    if tail.contains('(') && (!tail.starts_with('=') || calls_a_constraint(tail)) {
        return Err(Error::invalid(format!("unexpected `{tail}`")).with_hint("write one constraint to a line"));
    }
    let names = operands.iter().map(|operand| code[operand.clone()].to_owned());
    if code[kind.clone()].eq_ignore_ascii_case("ignore") {
        return if tail.is_empty() {
            Ok(Parsed::Ignore(names.collect()))
        } else {
            Err(Error::invalid("Ignore takes no value"))
        };
    }
    let mut constraint = Constraint::new(code[kind.clone()].parse()?, names).with_id(label);
    constraint.locked = take_word(&mut tail, "locked");
    constraint.inferred = take_word(&mut tail, "inferred");
    constraint.locked |= take_word(&mut tail, "locked");
    let value = match (tail.strip_prefix('='), constraint.kind.quantity()) {
        (None, _) if matches!(tail, "" | ".") => None,
        (None, _) => {
            return Err(
                Error::invalid(format!("unexpected `{tail}`")).with_hint("a value follows `=`, and a comment `#`")
            );
        }
        (Some(_), None) => return Err(Error::invalid(format!("{} takes no value", constraint.kind.title()))),
        (Some(text), Some(_)) => Some(Box::new(TypedValue::parse(text)?)),
    };
    let start =
        code[call_end..].find('=').map_or(call_end, |sign| trimmed(code, call_end + sign + 1..code.len()).start);
    let nominal = start..start + value.as_ref().map_or(0, |value| value.nominal_length);
    let is_labelled = !constraint.id.is_empty();
    let written =
        Written { constraint, is_labelled, kind, operands, call_end, nominal, unit: (Unit::default(), false) };
    Ok(Parsed::Constraint(Box::new(written), value))
}

/// The name and the place of the value, if the line defines a parameter.
fn assignment(code: &str) -> Option<(&str, Range<usize>)> {
    let (name, value) = code.split_once('=')?;
    let is_setting = match name.trim().to_lowercase().as_str() {
        "units" | "unit" | "sizes" => true,
        "size" => is_name(value.trim().trim_end_matches(';')),
        _ => false,
    };
    let place = trimmed(code, name.len() + 1..code.trim_end().trim_end_matches(';').len());
    (!is_setting && !name.contains('(') && !calls_a_constraint(value)).then_some((name.trim(), place))
}

/// `tan` is both a function and short for Tangent, which has two operands that are no numbers.
fn calls_a_constraint(text: &str) -> bool {
    text.match_indices('(').any(|(open, _)| {
        let word = last_word(text[..open].trim_end());
        let has_two_names = || {
            let inside = text[open + 1..].split(['(', ')']).next().unwrap_or_default();
            inside.split_once([',', ';']).is_some_and(|(_, second)| is_name(second.trim()))
                || ["center", "centre", "apex"].contains(&&*last_word(inside).to_lowercase())
        };
        match word.to_lowercase().as_str() {
            "tan" => has_two_names(),
            "ignore" => true,
            _ => {
                !word.is_empty() && ConstraintType::all().any(|kind| kind.title().eq_ignore_ascii_case(word))
                    || has_two_names() && word.parse::<ConstraintType>().is_ok()
            }
        }
    })
}

fn last_word(text: &str) -> &str {
    &text[text.trim_end_matches(is_name_character).len()..]
}

fn directive(code: &str) -> Result<Parsed> {
    let is_separator = |c: char| c.is_whitespace() || matches!(c, ':' | '=');
    let (word, rest) = code.split_once(is_separator).unwrap_or((code, ""));
    let rest = rest.trim_matches(is_separator);
    match (word.to_lowercase().as_str(), rest.to_lowercase().as_str()) {
        ("", "") => Ok(Parsed::Blank),
        ("units" | "unit", _) => Unit::named(rest).map(Parsed::Units),
        ("sizes" | "size", "free") => Ok(Parsed::Sizes { are_free: true }),
        ("sizes" | "size", "fixed" | "given") => Ok(Parsed::Sizes { are_free: false }),
        ("sizes" | "size", _) => Err(Error::invalid(format!("sizes are `free` or `fixed`, not `{rest}`"))),
        ("instances", "follow") => Ok(Parsed::InstancesFollow),
        ("components", "rigid") => Ok(Parsed::ComponentsRigid),
        ("instances" | "components", _) => Err(Error::invalid(format!("`{code}` is no setting"))
            .with_hint("an assembly has `instances follow`, `components rigid`, and `Rigid(bolt:2)` for one component")),
        _ => Err(Error::invalid("this is neither a constraint, a parameter nor a `units` or `sizes` line")
            .with_hint("a constraint reads like `Distance(F1, F3) = 10`, a parameter like `wall = 3`, and a comment starts with `#`")
            .suggesting(word, ["units", "sizes", "instances", "components"].into_iter())),
    }
}

/// The label, and where the type's name is.
fn head(code: &str, open: usize) -> (String, Range<usize>) {
    let head = code[..open].trim_end();
    let after_space = || head.rfind([' ', '\t']).filter(|_| head.trim().parse::<ConstraintType>().is_err());
    let Some(end) = head.rfind(['.', ':', ')']).or_else(after_space) else {
        return (String::new(), trimmed(code, 0..open));
    };
    let label = head[..end].trim();
    let digits = label.strip_prefix(['c', 'C']).unwrap_or(label);
    let is_numbered = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    (if is_numbered { format!("C{digits}") } else { label.to_owned() }, trimmed(code, end + 1..open))
}

/// The operands between the bracket at `open` and its partner, and the place after that.
fn operands(code: &str, open: usize) -> Result<(Vec<Range<usize>>, usize)> {
    let (mut found, mut start, mut depth) = (Vec::new(), open + 1, 0_usize);
    for (place, byte) in code.bytes().enumerate().skip(open + 1) {
        match byte {
            b'(' => depth += 1,
            b')' if depth > 0 => depth -= 1,
            b',' | b';' | b')' if depth == 0 => {
                let operand = trimmed(code, start..place);
                if !operand.is_empty() {
                    found.push(operand);
                } else if byte != b')' {
                    return Err(Error::invalid("a name is missing before a comma"));
                }
                if byte == b')' {
                    return Ok((found, place + 1));
                }
                start = place + 1;
            }
            _ => {}
        }
    }
    Err(Error::invalid("a closing `)` is missing"))
}

fn trimmed(code: &str, range: Range<usize>) -> Range<usize> {
    let text = &code[range.clone()];
    let start = range.end - text.trim_start().len();
    start..start + text.trim().len()
}

fn take_word(tail: &mut &str, word: &str) -> bool {
    let split = tail.len().checked_sub(word.len()).and_then(|start| tail.split_at_checked(start));
    // A parameter's name may end in the word, but a number may stand right before it.
    let is_apart = |before: &str| !is_name(last_word(before)) || Expression::is_reserved(last_word(before));
    let before = split.filter(|(before, last)| last.eq_ignore_ascii_case(word) && is_apart(before));
    let before = before.map(|(before, _)| before.trim_end());
    before.inspect(|before| *tail = before).is_some()
}
