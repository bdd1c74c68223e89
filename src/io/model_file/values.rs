//! Parameters and expressions in a model file.
//!
//! A `value` is always a number, so that any reader can use it. An `expression` beside it must give that number:
//! if it does not, one of the two was edited, and nothing says which.

use crate::base::error::{Error, Result};
use crate::base::text::plain;
use crate::base::tolerance::matching::WRITTEN_PARAMETER;
use crate::base::units::{Quantity, Unit, tidy};
use crate::constraint::Constraint;
use crate::io::json::Field;
use crate::model::ModelData;
use crate::model::expression::Expression;
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a parameter: an object with `name`, and `value` or `expression`")]
struct ParameterRecord {
    name: String,
    value: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expression: Option<String>,
}

/// The fields that a model with parameters has.
pub(super) fn fields(model: &ModelData) -> impl Iterator<Item = (&str, Field<'_>)> {
    let parameters = &*model.parameters;
    let unit = parameters.unit.filter(|&unit| unit != model.unit);
    let records = parameters.ids().map(|id| &parameters[id]).map(|own| {
        let value = own
            .expression
            .literal()
            .filter(|own| own.suffix.is_none())
            .map_or(tidy(own.amount.number), |own| own.number);
        let expression = Some(own.expression.text.clone()).filter(|text| *text != value.to_string());
        ParameterRecord { name: own.name.clone(), value: Some(value), expression }
    });
    let list = parameters.ids().next().map(|_| ("parameters", Field::list(records)));
    unit.map(|unit| ("parameter_units", Field::plain(unit.symbol()))).into_iter().chain(list)
}

/// `parameters` is a list of records, or an object that gives each name a number or an expression.
pub(super) fn define_parameters(model: &mut ModelData, unit: Option<&str>, parameters: Option<Value>) -> Result<()> {
    let record = |(name, value): (String, Value)| ParameterRecord {
        name,
        value: value.as_f64(),
        expression: value.as_str().map(str::to_owned),
    };
    let records: Vec<ParameterRecord> = match parameters {
        None => Vec::new(),
        Some(Value::Object(fields)) => fields.into_iter().map(record).collect(),
        Some(list) => serde_json::from_value(list).map_err(|error| Error::invalid(format!("`parameters`: {error}")))?,
    };
    if unit.is_some() || !records.is_empty() {
        model.use_expression_unit(unit.map_or(Ok(model.unit), Unit::named)?)?;
    }
    let mut stated = Vec::new();
    for ParameterRecord { name, value, expression } in records {
        let text = expression.or(value.map(|value| value.to_string()));
        let parsed =
            text.ok_or_else(|| Error::invalid("it needs a `value` or an `expression`")).and_then(|text| parse(&text));
        let expression = parsed.map_err(|error| error.about(format_args!("parameter {name}")))?;
        stated.push((model.define_parameter(name.trim(), expression)?, value));
    }
    model.parameters_mut().evaluate().map_err(|(_, error)| error)?;
    stated.into_iter().try_for_each(|(id, value)| {
        let own = &model.parameters[id];
        check_agrees(value, &own.expression, own.amount.number, WRITTEN_PARAMETER)
            .map_err(|error| error.about(format_args!("parameter {}", own.name)))
    })
}

/// The constraint with the value of its expression, or with the middle of its limits if it has only those.
pub(super) fn checked(model: &mut ModelData, stated: Constraint) -> Result<Constraint> {
    let Some(text) = &stated.expression else { return Ok(Constraint { value: stated.nominal(), ..stated }) };
    let quantity = stated.kind.quantity();
    let quantity = quantity.ok_or_else(|| Error::invalid(format!("{} takes no value", stated.kind.title())))?;
    let expression = parse(text)?;
    model.use_expression_unit(model.text_unit())?;
    let value = model.value_of(&expression, quantity, model.text_unit())?;
    let allowed = if quantity == Quantity::Angle { model.tolerance.angle.to_degrees() } else { model.tolerance.length };
    check_agrees(stated.value, &expression, value, allowed)?;
    Ok(Constraint { value: Some(value), expression: Some(expression.text), ..stated })
}

fn parse(text: &str) -> Result<Expression> {
    Expression::parse(&text.chars().filter_map(plain).collect::<String>())
}

fn check_agrees(stated: Option<f64>, expression: &Expression, value: f64, allowed: f64) -> Result<()> {
    match stated {
        Some(stated) if (tidy(stated) - tidy(value)).abs() > allowed => {
            Err(Error::invalid(format!("its value is {stated}, but `{}` gives {}", expression.text, tidy(value)))
                .with_hint("delete the one that is out of date, `value` or `expression`"))
        }
        _ => Ok(()),
    }
}
