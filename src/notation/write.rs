//! Writes a model's constraints. Lines that were read come back as they were, but for what has changed.

use super::components;
use super::syntax::{self, Parsed};
use super::tail::{ValueWriter, marks};
use crate::base::error::{Error, Result};
use crate::base::ids::EntityId;
use crate::base::units::Unit;
use crate::brep::Name;
use crate::constraint::Constraint;
use crate::model::expression::{DIAMETER_SIGNS, DecimalMarks};
use crate::model::{Line, ModelData, ParameterId, Statement, Written};
use std::collections::HashSet;

pub(crate) fn to_text(model: &ModelData) -> Result<String> {
    model.shown_constraints().try_for_each(|own| check_writable(&model.constraints[own]))?;
    let mut lines = Writer::new(model, true).lines();
    // A new 1.125 beside the author's 0,5 would not read back, so then every comma becomes a point.
    if has_ambiguous_marks(&lines) {
        lines = Writer::new(model, false).lines();
    }
    Ok(lines.iter().flat_map(|line| [line.as_str(), "\n"]).collect())
}

fn has_ambiguous_marks(lines: &[String]) -> bool {
    let has_comma = |line: &String| line.split_once('=').is_some_and(|(_, value)| value.contains(','));
    let marks = lines.iter().filter_map(|line| Some(syntax::parse(&syntax::split_comment(line).0).ok()?.marks()));
    lines.iter().any(has_comma) && marks.fold(DecimalMarks::default(), DecimalMarks::and).are_ambiguous()
}

/// An id from a model file or the API can hold anything; a line cannot.
pub(crate) fn check_writable(constraint: &Constraint) -> Result<()> {
    let line = format!("{}. {}", constraint.id, constraint.call());
    let reads_back = matches!(
        syntax::parse(&syntax::split_comment(&line).0),
        Ok(Parsed::Constraint(read, _)) if read.constraint.id == constraint.id && read.constraint.on == constraint.on
    );
    if reads_back && !line.contains(char::is_control) {
        return Ok(());
    }
    Err(Error::invalid("a constraint file cannot hold its id or its entities' ids").about(constraint.subject()))
}

fn ignore_line(model: &ModelData, elements: &[EntityId]) -> Option<String> {
    let names: Vec<&str> = elements.iter().map(|&element| model.id(element)).collect();
    (!names.is_empty()).then(|| format!("Ignore({})", names.join(", ")))
}

struct Writer<'a> {
    model: &'a ModelData,
    unit: Unit,
    values: ValueWriter,
    keeps_decimal_commas: bool,
    has_units: bool,
    has_sizes: bool,
    /// Whether a parameter or constraint has been written.
    has_values: bool,
    is_written: Vec<bool>,
    is_unlisted: Vec<bool>,
    written_parameters: HashSet<ParameterId>,
    /// Whether reading the text again would give its unlabelled constraints other labels.
    must_label: bool,
}

impl<'a> Writer<'a> {
    fn new(model: &'a ModelData, keeps_decimal_commas: bool) -> Self {
        let written = model.origin.script.iter().filter_map(|line| match &line.statement {
            Statement::Constraint(written) if model.has_constraint(&written.constraint.id) => Some(written),
            _ => None,
        });
        let unlabelled: Vec<&str> =
            written.filter(|line| !line.is_labelled).map(|line| line.constraint.id.as_str()).collect();
        let automatic: HashSet<&str> = unlabelled.iter().copied().collect();
        let labels = (1..).map(|number| format!("C{number}"));
        let free = labels.filter(|label| !model.has_constraint(label) || automatic.contains(label.as_str()));
        Self {
            model,
            unit: model.text_unit(),
            values: ValueWriter::new(model),
            keeps_decimal_commas,
            written_parameters: HashSet::new(),
            has_units: false,
            has_sizes: false,
            has_values: false,
            is_written: model.constraint_ids().map(|own| model.is_implied(own)).collect(),
            is_unlisted: model.is_ignored.clone(),
            must_label: unlabelled.iter().zip(free).any(|(own, label)| *own != label),
        }
    }

    fn lines(mut self) -> Vec<String> {
        let model = self.model;
        let body: Vec<String> = model.origin.script.iter().filter_map(|line| self.line(line)).collect();
        let mut lines = Vec::new();
        if !self.has_units && (self.unit != Unit::Millimetre || model.origin.script.is_empty()) {
            lines.push(format!("units {}", self.unit.symbol()));
        }
        if !self.has_sizes && model.sizes_are_free {
            lines.push("sizes free".to_owned());
        }
        lines.extend(components::unwritten_lines(model));
        lines.extend(body);
        let parameters = model.parameters.ids().filter(|id| !self.written_parameters.contains(id));
        lines.extend(
            parameters.map(|id| &model.parameters[id]).map(|own| format!("{} = {}", own.name, own.expression.text)),
        );
        let unlisted: Vec<EntityId> = model.ignored().filter(|&element| self.is_unlisted[element]).collect();
        lines.extend(ignore_line(model, &unlisted));
        let unwritten = model.constraints.iter().zip(&self.is_written).filter(|(_, written)| !**written);
        lines.extend(unwritten.map(|(constraint, _)| self.new_line(constraint)));
        lines
    }

    fn new_line(&self, constraint: &Constraint) -> String {
        format!("{}. {}{}", constraint.id, constraint.call(), self.values.tail(constraint, None))
    }

    /// `None` for a line of which nothing is left.
    fn line(&mut self, line: &Line) -> Option<String> {
        let (model, same) = (self.model, || line.code.trim_end().to_owned());
        let code = match &line.statement {
            Statement::Rigid(rigid) if line.code.trim().is_empty() => {
                model.assembly().and_then(|assembly| components::rigid_lines(assembly, rigid))
            }
            Statement::Blank | Statement::InstancesFollow | Statement::Rigid(_) => Some(same()),
            // Lengths of an earlier text may come before the line, so only a leading one is kept.
            Statement::Units(unit) => (*unit == self.unit
                && (*unit == Unit::Millimetre || !self.has_values)
                && !std::mem::replace(&mut self.has_units, true))
            .then(same),
            Statement::Sizes { are_free } => {
                (*are_free == model.sizes_are_free && !std::mem::replace(&mut self.has_sizes, true)).then(same)
            }
            Statement::Ignore(elements) => {
                elements.iter().for_each(|&element| self.is_unlisted[element] = false);
                if line.code.trim().is_empty() { ignore_line(model, elements) } else { Some(same()) }
            }
            Statement::Parameter { id, text, place } => {
                self.written_parameters.insert(*id);
                let (code, now) = (line.code.trim_end(), &model.parameters[*id].expression.text);
                let is_same = now == text && self.keeps_decimal_commas;
                Some(if is_same { same() } else { format!("{}{now}{}", &code[..place.start], &code[place.end..]) })
            }
            Statement::Constraint(written) => model
                .find_constraint(&written.constraint.id)
                .filter(|&index| !std::mem::replace(&mut self.is_written[index], true))
                .map(|index| self.constraint(line.code.trim_end(), written, &model.constraints[index])),
        };
        self.has_values |=
            code.is_some() && matches!(line.statement, Statement::Parameter { .. } | Statement::Constraint(_));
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
        let was = &written.constraint;
        let mut text = code[..written.kind.start].to_owned();
        if self.must_label && !written.is_labelled {
            text += &format!("{}. ", now.id);
        }
        text += if now.kind == was.kind { &code[written.kind.clone()] } else { now.kind.title() };
        if now.on.len() == was.on.len() {
            let mut copied = written.kind.end;
            for ((span, was), now) in written.operands.iter().zip(was.on()).zip(now.on()) {
                text += &code[copied..span.start];
                text += &respelled(&code[span.clone()], was, now);
                copied = span.end;
            }
            text += &code[copied..written.call_end];
        } else {
            text += &format!("({})", now.on.join(", "));
        }
        let (unit, is_spelled) = written.unit;
        let spelled = is_spelled.then_some(unit);
        let (typed_tail, typed_nominal) = (&code[written.call_end..], &code[written.nominal.clone()]);
        let frame = |own: &Constraint| {
            let has_unit = own.limits.is_some() && own.expression.is_none();
            (own.kind.quantity(), own.value.is_some(), self.values.tolerance(own, spelled), has_unit, marks(own))
        };
        let keeps_frame = frame(now) == frame(was)
            && (is_spelled || unit == self.unit)
            && (self.keeps_decimal_commas || !typed_tail.contains(','));
        match self.values.nominal(now, spelled) {
            _ if !keeps_frame => text + &self.values.tail(now, spelled),
            Some(nominal) if Some(&nominal) != self.values.nominal(was, spelled).as_ref() => {
                let sign =
                    &typed_nominal[..typed_nominal.len() - typed_nominal.trim_start_matches(DIAMETER_SIGNS).len()];
                let sign = if now.expression.is_none() && now.kind == was.kind { sign } else { "" };
                format!(
                    "{text}{}{sign}{nominal}{}",
                    &code[written.call_end..written.nominal.start],
                    &code[written.nominal.end..]
                )
            }
            _ => text + typed_tail,
        }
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
