//! Writes a model's constraints. Lines that were read come back as they were, but for what has changed.

use super::syntax::{self, Parsed};
use crate::base::error::{Error, Result};
use crate::base::ids::EntityId;
use crate::base::units::WRITTEN_PLACES;
use crate::base::units::{Quantity, Unit, decimal};
use crate::brep::Name;
use crate::constraint::Constraint;
use crate::model::{Line, ModelData, Statement, Written};

pub(crate) fn to_text(model: &ModelData) -> Result<String> {
    model.constraints.iter().try_for_each(check_writable)?;
    let mut writer = Writer::new(model);
    let body: Vec<String> = model.origin.script.iter().filter_map(|line| writer.line(line)).collect();

    let mut lines = Vec::new();
    if !writer.has_units && (model.shown_unit != Unit::Millimetre || model.origin.script.is_empty()) {
        lines.push(format!("units {}", model.shown_unit.symbol()));
    }
    if !writer.has_sizes && model.sizes_are_free {
        lines.push("sizes free".to_owned());
    }
    lines.extend(body);
    let unlisted: Vec<EntityId> = model.ignored().filter(|&element| writer.is_unlisted[element]).collect();
    lines.extend(ignore_line(model, &unlisted));
    for (constraint, _) in model.constraints.iter().zip(&writer.is_written).filter(|(_, written)| !**written) {
        let notation = constraint.notation(model.unit, model.shown_unit, WRITTEN_PLACES);
        lines.push(format!("{}. {notation}{}", constraint.id, marks(constraint)));
    }
    Ok(lines.iter().flat_map(|line| [line.as_str(), "\n"]).collect())
}

/// An id from a model file or the API can hold anything; a line cannot.
pub(crate) fn check_writable(constraint: &Constraint) -> Result<()> {
    let line = format!("{}. {}({})", constraint.id, constraint.kind.title(), constraint.on.join(", "));
    let reads_back = matches!(
        syntax::parse(&syntax::split_comment(&line).0),
        Ok(Parsed::Constraint(read, _)) if read.constraint.id == constraint.id && read.constraint.on == constraint.on
    );
    if reads_back && !line.contains(char::is_control) {
        return Ok(());
    }
    Err(Error::invalid("a constraint file cannot hold its id or its entities' ids").about(constraint.subject()))
}

fn marks(constraint: &Constraint) -> String {
    [(constraint.inferred, " inferred"), (constraint.locked, " locked")]
        .map(|(is, word)| if is { word } else { "" })
        .concat()
}

fn ignore_line(model: &ModelData, elements: &[EntityId]) -> Option<String> {
    let names: Vec<&str> = elements.iter().map(|&element| model.id(element)).collect();
    (!names.is_empty()).then(|| format!("Ignore({})", names.join(", ")))
}

struct Writer<'a> {
    model: &'a ModelData,
    has_units: bool,
    has_sizes: bool,
    is_written: Vec<bool>,
    is_unlisted: Vec<bool>,
    /// Whether reading the text again would give its unlabelled constraints other labels.
    must_label: bool,
}

impl<'a> Writer<'a> {
    fn new(model: &'a ModelData) -> Self {
        let written = model.origin.script.iter().filter_map(|line| match &line.statement {
            Statement::Constraint(written) if model.has_constraint(&written.constraint.id) => Some(written),
            _ => None,
        });
        let unlabelled: Vec<&str> =
            written.filter(|line| !line.is_labelled).map(|line| line.constraint.id.as_str()).collect();
        let automatic: std::collections::HashSet<&str> = unlabelled.iter().copied().collect();
        let labels = (1..).map(|number| format!("C{number}"));
        let free = labels.filter(|label| !model.has_constraint(label) || automatic.contains(label.as_str()));
        Self {
            model,
            has_units: false,
            has_sizes: false,
            is_written: vec![false; model.constraints.len()],
            is_unlisted: model.is_ignored.clone(),
            must_label: unlabelled.iter().zip(free).any(|(own, label)| *own != label),
        }
    }

    /// `None` for a line of which nothing is left.
    fn line(&mut self, line: &Line) -> Option<String> {
        let (model, same) = (self.model, || line.code.trim_end().to_owned());
        let code = match &line.statement {
            Statement::Blank => Some(same()),
            // Lengths of an earlier text may come before the line, so only a leading one is kept.
            Statement::Units(unit) => (*unit == model.shown_unit
                && (*unit == Unit::Millimetre || !self.is_written.contains(&true))
                && !std::mem::replace(&mut self.has_units, true))
            .then(same),
            Statement::Sizes { are_free } => {
                (*are_free == model.sizes_are_free && !std::mem::replace(&mut self.has_sizes, true)).then(same)
            }
            Statement::Ignore(elements) => {
                elements.iter().for_each(|&element| self.is_unlisted[element] = false);
                if line.code.trim().is_empty() { ignore_line(model, elements) } else { Some(same()) }
            }
            Statement::Constraint(written) => model
                .find_constraint(&written.constraint.id)
                .filter(|&index| !std::mem::replace(&mut self.is_written[index], true))
                .map(|index| self.constraint(line.code.trim_end(), written, &model.constraints[index])),
        };
        match code {
            Some(code) if line.comment.is_empty() => Some(code),
            Some(code) => {
                let gap = &line.code[line.code.trim_end().len()..];
                Some(format!("{code}{gap}{}", line.comment))
            }
            None => Some(line.comment.clone()).filter(|comment| !comment.is_empty()),
        }
    }

    fn constraint(&self, code: &str, written: &Written, now: &Constraint) -> String {
        let (was, model) = (&written.constraint, self.model);
        let mut text = code[..written.kind.start].to_owned();
        if self.must_label && !written.is_labelled {
            text += &format!("{}. ", now.id);
        }
        text += if now.kind == was.kind { &code[written.kind.clone()] } else { now.kind.title() };
        if now.on.len() == was.on.len() {
            let mut copied = written.kind.end;
            for ((span, was), now) in written.operands.iter().zip(&was.on).zip(&now.on) {
                text += &code[copied..span.start];
                text += &respelled(&code[span.clone()], was, now);
                copied = span.end;
            }
            text += &code[copied..written.call_end];
        } else {
            text += &format!("({})", now.on.join(", "));
        }
        let (unit, is_spelled) = written.unit;
        let tail = |constraint: &Constraint| (constraint.value, constraint.kind.quantity(), marks(constraint));
        if tail(now) == tail(was) && (is_spelled || unit == model.shown_unit) && !code[written.call_end..].contains(',')
        {
            return text + &code[written.call_end..];
        }
        text += &match (now.value, now.kind.quantity()) {
            (None, _) => String::new(),
            (Some(value), Some(Quantity::Angle)) => format!(" = {}°", decimal(value, WRITTEN_PLACES)),
            (Some(value), _) if is_spelled => {
                format!(" = {} {}", decimal(model.unit.convert(value, unit), WRITTEN_PLACES), unit.symbol())
            }
            (Some(value), _) => format!(" = {}", decimal(model.unit.convert(value, model.shown_unit), WRITTEN_PLACES)),
        };
        text + &marks(now)
    }
}

/// `now` in the spelling of `typed`, which was `was`: `Face3` for `F3` becomes `Face7` for `F7`.
fn respelled(typed: &str, was: &str, now: &str) -> String {
    let is_digit = |c: char| c.is_ascii_digit();
    let is_numbered = Name::parse(Name::centred(now).unwrap_or(now)).is_some();
    match (typed.find(is_digit), typed.rfind(is_digit)) {
        _ if was == now => typed.to_owned(),
        (Some(first), Some(last)) if is_numbered && was.replace(is_digit, "") == now.replace(is_digit, "") => {
            format!("{}{}{}", &typed[..first], now.replace(|c| !is_digit(c), ""), &typed[last + 1..])
        }
        _ => now.to_owned(),
    }
}
