//! Keeps the constraints' values equal to their expressions, and lists the parameters with their uses.

use super::expression::{Expression, Suffix};
use super::{Model, ModelData, ParameterId, Parameters};
use crate::base::error::{Error, Result};
use crate::base::ids::ConstraintId;
use crate::base::units::{Quantity, Unit, tidy};
use crate::constraint::Constraint;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::sync::Arc;

/// A named value.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name. Letter case does not matter.
    pub name: String,
    /// What follows `=` on its line.
    pub expression: String,
    /// What that comes to, in `unit`. Given to [`Model::set`], it changes nothing.
    pub value: f64,
    /// The constraint file's unit of length, or `°`. `None` for a plain number, or if no use says which it is.
    pub unit: Option<&'static str>,
    /// The constraints whose values name it.
    pub used_by: Vec<String>,
}

impl Model {
    /// The parameters, in the order in which they were defined. [`Model::add_constraints`] defines them.
    pub fn parameters(&self) -> Vec<Parameter> {
        let (model, parameters) = (&*self.0, &*self.0.parameters);
        let (quantities, mut users) = (model.parameter_quantities(), HashMap::<_, Vec<_>>::new());
        for (index, expression) in model.expressions() {
            for id in parameters.named_in(&expression) {
                users.entry(id).or_default().push(model.constraints[index].id.clone());
            }
        }
        let listed = |id: ParameterId| Parameter {
            name: parameters[id].name.clone(),
            expression: parameters[id].expression.text.clone(),
            value: tidy(parameters[id].amount.number),
            unit: quantities.get(&id).map(|&quantity| suffix_for(quantity, model.text_unit()).symbol()),
            used_by: users.remove(&id).unwrap_or_default(),
        };
        parameters.ids().map(listed).collect()
    }
}

pub(crate) fn suffix_for(quantity: Quantity, unit: Unit) -> Suffix {
    if quantity == Quantity::Length { Suffix::Length(unit) } else { Suffix::Degrees }
}

impl ModelData {
    /// The unit of bare lengths in the model's constraint file.
    pub fn text_unit(&self) -> Unit {
        self.parameters.unit.unwrap_or(self.shown_unit)
    }

    pub fn parameters_mut(&mut self) -> &mut Parameters {
        Arc::make_mut(&mut self.parameters)
    }

    /// For before an expression is added whose bare lengths are in `unit`.
    pub fn use_expression_unit(&mut self, unit: Unit) -> Result<()> {
        match self.parameters.unit {
            None => (self.parameters_mut().unit, self.shown_unit) = (Some(unit), unit),
            Some(own) if own == unit => {}
            Some(own) => {
                return Err(Error::invalid(format!("the model's expressions are in `units {}` already", own.symbol()))
                    .with_hint(format!("keep to that, and write a unit after a number: `2 {}`", unit.symbol())));
            }
        }
        Ok(())
    }

    pub fn define_parameter(&mut self, name: &str, expression: Expression) -> Result<ParameterId> {
        let taken = |by: &str| Err(Error::invalid(format!("`{name}` cannot name a parameter: it is {by}")));
        if self.has_constraint(name) {
            return taken("a constraint's label");
        }
        if self.names.operands.contains_key(name) {
            return taken("an entity's id");
        }
        self.parameters_mut().define(name, expression)
    }

    /// An angle in degrees, or a length in the model's unit. A number alone is in `bare_unit` unless it has its own.
    pub fn value_of(&self, expression: &Expression, quantity: Quantity, bare_unit: Unit) -> Result<f64> {
        let subject = format!("`{}`", expression.text);
        let (number, unit) = match expression.literal() {
            Some(literal) => {
                let unit = if let Some(Suffix::Length(own)) = literal.suffix { own } else { bare_unit };
                (literal.amount(unit)?.as_quantity(quantity, &subject)?, unit)
            }
            None => {
                let number = self.parameters.amount_of(expression)?.as_quantity(quantity, &subject)?;
                (if self.text_unit() == self.unit { tidy(number) } else { number }, self.text_unit())
            }
        };
        Ok(quantity.convert(number, unit, self.unit))
    }

    /// The constraints that have an expression, each with it. Many say the same, which is parsed once.
    pub fn expressions(&self) -> impl Iterator<Item = (ConstraintId, Rc<Expression>)> + '_ {
        let mut parsed = HashMap::new();
        self.constraint_ids().filter_map(move |index| {
            let text = self.constraints[index].expression.as_ref()?;
            let expression = parsed.entry(text).or_insert_with(|| Expression::parse(text).ok().map(Rc::new));
            Some((index, expression.clone()?))
        })
    }

    /// The constraint with the value that its expression now has.
    pub fn evaluated(&self, constraint: &Constraint) -> Result<Constraint> {
        let Some((text, quantity)) = constraint.expression.as_ref().zip(constraint.kind.quantity()) else {
            return Ok(constraint.clone());
        };
        let value = Expression::parse(text).and_then(|own| self.value_of(&own, quantity, self.text_unit()));
        let value = value.map_err(|error| error.about(constraint.subject()))?;
        Ok(Constraint { expression: Some(text.clone()), ..constraint.clone().with_value(value) })
    }

    /// Where a constraint was given another value or type, or comes from another model, its number counts.
    pub(super) fn drop_stale_expression(&self, constraint: &mut Constraint) {
        let is_current = |now: Constraint| now.value.is_some() && now.value == constraint.value;
        if constraint.expression.is_some()
            && !(self.parameters.unit.is_some() && self.evaluated(constraint).is_ok_and(is_current))
        {
            constraint.expression = None;
        }
    }

    /// Brings the values up to the parameters, and returns the constraints that changed.
    pub fn follow_parameters(&mut self) -> Result<Vec<ConstraintId>> {
        // Many say the same, which is evaluated once.
        let mut values = HashMap::new();
        let is_stale = |&index: &ConstraintId| {
            let constraint = &self.constraints[index];
            constraint.expression.as_ref().is_some_and(|text| {
                let evaluated = || self.evaluated(constraint).ok().map(|now| now.value);
                *values.entry((text, constraint.kind as u8)).or_insert_with(evaluated) != Some(constraint.value)
            })
        };
        let stale: Vec<ConstraintId> = self.constraint_ids().filter(is_stale).collect();
        for &index in &stale {
            self.restate(index, self.evaluated(&self.constraints[index])?)?;
        }
        Ok(stale)
    }

    /// What each parameter measures, where its own units or its uses say so.
    pub fn parameter_quantities(&self) -> HashMap<ParameterId, Quantity> {
        self.quantities_given(self.constraints.iter())
    }

    /// As [`ModelData::parameter_quantities`], with these as the uses.
    pub fn quantities_given<'a>(&self, uses: impl Iterator<Item = &'a Constraint>) -> HashMap<ParameterId, Quantity> {
        let parameters = &*self.parameters;
        let mut known: HashMap<_, _> =
            parameters.ids().filter_map(|id| Some((id, parameters[id].amount.quantity()?))).collect();
        let pass_on =
            |known: &mut HashMap<ParameterId, Quantity>, expression: &Expression, quantity: Option<Quantity>| {
                let named = expression.names_of_same_dimension().into_iter().filter_map(|name| parameters.find(name));
                for (id, quantity) in
                    named.filter(|&id| parameters[id].amount.is_bare()).filter_map(|id| Some((id, quantity?)))
                {
                    known.entry(id).or_insert(quantity);
                }
            };
        let mut seen = HashSet::new();
        for constraint in uses.filter(|own| own.expression.is_some() && seen.insert((&own.expression, own.kind as u8)))
        {
            if let Some(Ok(expression)) = constraint.expression.as_deref().map(Expression::parse) {
                pass_on(&mut known, &expression, constraint.kind.quantity());
            }
        }
        let mut users_first: Vec<ParameterId> = parameters.ids().collect();
        users_first.sort_by_key(|&id| std::cmp::Reverse(parameters[id].rank));
        for id in users_first {
            let quantity = known.get(&id).copied();
            pass_on(&mut known, &parameters[id].expression, quantity);
        }
        known
    }
}
