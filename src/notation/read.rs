//! Adds the lines of a constraint file to a model.

use super::syntax::{self, Parsed};
use super::value::Value;
use crate::base::error::{Error, Result};
use crate::base::ids::EntityId;
use crate::base::text::lines;
use crate::base::units::{Quantity, Unit};
use crate::brep::Name;
use crate::model::{Line, ModelData, Statement, Written};
use std::collections::HashSet;
use std::sync::Arc;

struct ParsedLine {
    code: String,
    comment: String,
    parsed: Parsed,
}

/// Leaves the model half changed if it fails.
pub(crate) fn add_text(model: &mut ModelData, text: &str) -> Result<()> {
    let at_line =
        |index: usize| move |error: Error| error.at_line(index + 1, lines(text).nth(index).unwrap_or_default());
    let mut parsed = Vec::new();
    for (index, line) in lines(text).enumerate() {
        let (code, comment) = syntax::split_comment(line);
        parsed.push(ParsedLine { parsed: syntax::parse(&code).map_err(at_line(index))?, code, comment });
    }

    // Settings and ignored faces hold for the whole file, so they go first.
    let mut settings = Settings::new(&parsed);
    let mut ignored = Vec::new();
    for (index, line) in parsed.iter().enumerate() {
        settings.take_in(&line.parsed, model.unit).map_err(at_line(index))?;
        if let Parsed::Ignore(names) = &line.parsed {
            let elements = ignored_elements(model, names).map_err(at_line(index))?;
            model.ignore(&elements).map_err(at_line(index))?;
            ignored.push(elements);
        }
    }
    model.sizes_are_free = settings.sizes_are_free.unwrap_or(model.sizes_are_free);
    model.shown_unit = settings.unit.unwrap_or(model.shown_unit);

    let mut ignored = ignored.into_iter();
    for (index, ParsedLine { code, comment, parsed }) in parsed.into_iter().enumerate() {
        let statement = match parsed {
            Parsed::Blank => Statement::Blank,
            Parsed::Units(unit) => Statement::Units(unit),
            Parsed::Sizes { are_free } => Statement::Sizes { are_free },
            Parsed::Ignore(_) => Statement::Ignore(ignored.next().unwrap_or_default()),
            Parsed::Constraint(mut written, value) => {
                settings.add(model, &mut written, value).map_err(at_line(index))?;
                Statement::Constraint(written)
            }
        };
        model.origin.script.push(Arc::new(Line { code, comment, statement }));
    }
    Ok(())
}

/// `F12` and `F12-F20` alike.
fn ignored_elements(model: &ModelData, names: &[String]) -> Result<Vec<EntityId>> {
    let mut elements = Vec::new();
    for name in names {
        let ends = name
            .split_once('-')
            .and_then(|(first, last)| Some((Name::parse(first.trim())?, Name::parse(last.trim())?)));
        let Some((first, last)) = ends else {
            elements.push(model.base_named(name)?);
            continue;
        };
        if first.topology != last.topology || first.number > last.number {
            return Err(Error::invalid(format!("`{name}` is not a range of faces")));
        }
        for number in first.number..=last.number {
            elements.push(model.base_named(&Name { number, ..first }.to_string())?);
        }
        if elements.len() > 2 * model.elements.len() {
            elements = crate::base::lists::distinct(elements.into_iter());
        }
    }
    Ok(elements)
}

/// What holds for all lines of one text.
#[derive(Default)]
struct Settings {
    unit: Option<Unit>,
    sizes_are_free: Option<bool>,
    labels: HashSet<String>,
    has_decimal_comma: bool,
    has_bare_length: bool,
    has_warned_of_unit: bool,
}

impl Settings {
    fn new(lines: &[ParsedLine]) -> Self {
        let mut settings = Self::default();
        for line in lines {
            if let Parsed::Constraint(written, value) = &line.parsed {
                settings.labels.insert(written.constraint.id.clone());
                settings.has_decimal_comma |= value.as_ref().is_some_and(|value| value.has_decimal_comma);
            }
        }
        settings
    }

    fn take_in(&mut self, parsed: &Parsed, default: Unit) -> Result<()> {
        match parsed {
            Parsed::Units(unit) if self.unit.map_or(self.has_bare_length && *unit != default, |set| set != *unit) => {
                return Err(Error::invalid("a file has one unit, and this line comes after lengths or another unit")
                    .with_hint("put `units` first, or write a unit after a value: `= 0.5 in`"));
            }
            Parsed::Units(unit) => self.unit = Some(*unit),
            Parsed::Sizes { are_free } if self.sizes_are_free == Some(!are_free) => {
                return Err(Error::invalid("an earlier `sizes` line says the opposite"));
            }
            Parsed::Sizes { are_free } => self.sizes_are_free = Some(*are_free),
            Parsed::Constraint(written, Some(value)) => {
                self.has_bare_length |=
                    value.unit.is_none() && written.constraint.kind.quantity() == Some(Quantity::Length);
                if value.may_group_by_point && self.has_decimal_comma {
                    return Err(Error::invalid("the point is ambiguous, for other values here have decimal commas")
                        .with_hint("use one decimal mark throughout, and none for thousands"));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn add(&mut self, model: &mut ModelData, written: &mut Written, value: Option<Value>) -> Result<()> {
        let typed_unit = value.as_ref().and_then(|value| value.unit);
        written.unit = (typed_unit.or(self.unit).unwrap_or(model.unit), typed_unit.is_some());
        let constraint = &mut written.constraint;
        let is_length = constraint.kind.quantity() == Some(Quantity::Length);
        constraint.value =
            value.map(|value| if is_length { written.unit.0.convert(value.number, model.unit) } else { value.number });
        if !written.is_labelled {
            constraint.id = model.unused_label(|label| self.labels.contains(label));
        }
        let (link, reading) = model.link(constraint).map_err(|error| error.about(constraint.subject()))?;
        if let (Some(miss), Some(brep), None) = (reading.miss, &model.brep, typed_unit.or(self.unit))
            && is_length
            && (brep.file_unit.convert(miss.stated, model.unit) - miss.measured).abs() < 0.01 * miss.measured
            && brep.file_unit != model.unit
            && !std::mem::replace(&mut self.has_warned_of_unit, true)
        {
            let (id, unit) = (&constraint.id, brep.file_unit.symbol());
            model
                .origin
                .warnings
                .push(format!("{id} was read in mm, but fits in the CAD file's unit: add the line `units {unit}`"));
        }
        model.push_constraint(constraint.clone(), link).map(drop)
    }
}
