//! Adds the lines of a constraint file to a model.

use super::components;
use super::syntax::{self, Parsed};
use super::value::TypedValue;
use crate::base::error::{Error, Result};
use crate::base::ids::EntityId;
use crate::base::text::lines;
use crate::base::units::{Quantity, Unit};
use crate::brep::Name;
use crate::model::{Line, ModelData, Statement, Written};
use std::collections::{HashMap, HashSet};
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

    // Settings, parameters and ignored faces hold for the whole file, so they go first.
    let mut settings = FileSettings::new(&parsed, model);
    let (mut ignored, mut line_of_parameter) = (Vec::new(), HashMap::new());
    let used = model.constraints_on_elements();
    for (index, line) in parsed.iter().enumerate() {
        settings.take_in(&line.parsed).map_err(at_line(index))?;
        if let Parsed::Ignore(names) = &line.parsed {
            let elements = ignored_elements(model, names).map_err(at_line(index))?;
            model.ignore_unless_used(&elements, &used).map_err(at_line(index))?;
            ignored.push(elements);
        }
    }
    for (index, line) in parsed.iter().enumerate() {
        if let Parsed::Parameter { name, expression, .. } = &line.parsed {
            model.use_expression_unit(settings.bare_unit()).map_err(at_line(index))?;
            line_of_parameter.insert(model.define_parameter(name, expression.clone()).map_err(at_line(index))?, index);
        }
    }
    if !line_of_parameter.is_empty() {
        let evaluated = model.parameters_mut().evaluate();
        evaluated.map_err(|(id, error)| at_line(line_of_parameter.get(&id).copied().unwrap_or_default())(error))?;
    }
    model.sizes_are_free = settings.sizes_are_free.unwrap_or(model.sizes_are_free);
    model.shown_unit = model.parameters.unit.or(settings.unit).unwrap_or(model.shown_unit);

    let (mut about_components, mut assembled) = (HashMap::new(), None);
    for (index, line) in parsed.iter().enumerate() {
        if let Some(statement) = components::statement(model, &line.parsed).map_err(at_line(index))? {
            let mut settings = assembled.map_or_else(|| model.assembly_settings(), Ok).map_err(at_line(index))?;
            settings.take_in(&statement);
            assembled = Some(settings);
            about_components.insert(index, statement);
        }
    }
    match assembled {
        Some(settings) => model.assemble(settings)?,
        None if !ignored.is_empty() => model.reassemble()?,
        None => {}
    }

    let mut ignored = ignored.into_iter();
    for (index, ParsedLine { code, comment, parsed }) in parsed.into_iter().enumerate() {
        if let Some(statement) = about_components.remove(&index) {
            model.origin.script.push(Arc::new(Line { code, comment, statement }));
            continue;
        }
        let statement = match parsed {
            Parsed::Blank | Parsed::InstancesFollow | Parsed::ComponentsRigid => Statement::Blank,
            Parsed::Units(unit) => Statement::Units(unit),
            Parsed::Sizes { are_free } => Statement::Sizes { are_free },
            Parsed::Ignore(_) => Statement::Ignore(ignored.next().unwrap_or_default()),
            Parsed::Parameter { name, expression, place } => {
                Statement::Parameter { id: model.parameters.named(&name)?, text: expression.text, place }
            }
            Parsed::Constraint(mut written, value) => {
                settings.add(model, &mut written, value.as_deref()).map_err(at_line(index))?;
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
struct FileSettings {
    unit: Option<Unit>,
    /// For a text with no `units` line.
    default_unit: Unit,
    sizes_are_free: Option<bool>,
    labels: HashSet<String>,
    has_decimal_comma: bool,
    has_bare_length: bool,
    has_warned_of_unit: bool,
}

impl FileSettings {
    fn new(lines: &[ParsedLine], model: &ModelData) -> Self {
        let mut settings = Self { default_unit: model.parameters.unit.unwrap_or(model.unit), ..Self::default() };
        for line in lines {
            settings.has_decimal_comma |= line.parsed.marks().has_comma;
            if let Parsed::Constraint(written, _) = &line.parsed {
                settings.labels.insert(written.constraint.id.clone());
            }
        }
        settings
    }

    fn bare_unit(&self) -> Unit {
        self.unit.unwrap_or(self.default_unit)
    }

    fn take_in(&mut self, parsed: &Parsed) -> Result<()> {
        if parsed.marks().may_group_by_point && self.has_decimal_comma {
            return Err(Error::invalid("the point is ambiguous, for other values here have decimal commas")
                .with_hint("use one decimal mark throughout, and none for thousands"));
        }
        let default = self.default_unit;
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
                    value.own_unit().is_none() && written.constraint.kind.quantity() == Some(Quantity::Length);
            }
            Parsed::Parameter { expression, .. } => {
                self.has_bare_length |= expression.literal().is_none_or(|literal| literal.suffix.is_none());
            }
            _ => {}
        }
        Ok(())
    }

    fn add(&mut self, model: &mut ModelData, written: &mut Written, value: Option<&TypedValue>) -> Result<()> {
        let typed_unit = value.and_then(TypedValue::own_unit);
        written.unit = (typed_unit.unwrap_or(self.bare_unit()), typed_unit.is_some());
        let constraint = &mut written.constraint;
        let is_length = constraint.kind.quantity() == Some(Quantity::Length);
        if let Some(value) = value {
            *constraint = value.stated_on(constraint.clone(), model, self.bare_unit())?;
        }
        if !written.is_labelled {
            constraint.id = model.unused_label(|label| self.labels.contains(label));
        }
        let (link, reading) = model.link(constraint).map_err(|error| error.about(constraint.subject()))?;
        if let (Some(miss), Some(brep), None) = (reading.miss, &model.brep, typed_unit.or(self.unit))
            && is_length
            && self.default_unit == model.unit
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
