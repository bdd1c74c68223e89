//! Gives a new value, as text, to a parameter, a label or a dimension.

use super::syntax::{self, Parsed};
use super::value::TypedValue;
use crate::base::error::{Error, Result};
use crate::base::ids::ConstraintId;
use crate::base::lists::distinct;
use crate::base::text::plain;
use crate::base::units::{Quantity, Unit, WRITTEN_PLACES, decimal};
use crate::constraint::{Constraint, ConstraintType, Form, Link};
use crate::model::expression::{DIAMETER_SIGNS, Expression, Suffix};
use crate::model::{Model, ModelData, ParameterId, suffix_for};

/// What [`Model::set_values`] did to the constraints.
#[derive(Debug, Default)]
pub(crate) struct Settings {
    /// Those that were named, and those whose values followed a parameter.
    pub changed: Vec<ConstraintId>,
    pub added: Vec<ConstraintId>,
}

impl Model {
    /// Gives a new value to a parameter, a constraint's label, or a dimension such as `Distance(F1, F6)`, which is
    /// added if the model does not have it. The geometry stays where it is.
    ///
    /// `value` is what would follow `=` in the model's constraint file, and so a bare length is in that file's unit.
    /// A label or dimension changes that one constraint, which keeps its tolerance. If its value is just a parameter
    /// that nothing else uses, the parameter takes the new value.
    ///
    /// ```
    /// # use flexion::{Entity, Model};
    /// # let mut model = Model::new();
    /// # model.add_entity("F1", Entity::plane([0.0, 0.0, 0.0], [0.0, 0.0, -1.0]))?;
    /// # model.add_entity("F2", Entity::plane([0.0, 0.0, 10.0], [0.0, 0.0, 1.0]))?;
    /// model.add_constraints("wall = 5 \n C1. Distance(F1, F2) = 2 * wall")?;
    /// model.set("wall", "0.5 in")?;
    /// assert_eq!(model.constraint("C1")?.value(), Some(25.4));
    /// # Ok::<(), flexion::Error>(())
    /// ```
    pub fn set(&mut self, what: &str, value: &str) -> Result<()> {
        self.set_all(&[(what, value)])
    }

    /// As [`Model::set`] for several values, all or none. Only their joint result has to make sense.
    pub fn set_all(&mut self, values: &[(&str, &str)]) -> Result<()> {
        self.set_values(values, self.0.text_unit()).map(drop)
    }

    /// As [`Model::set_all`], where a length that has no unit and names no parameter is in `bare_unit`.
    pub(crate) fn set_values(&mut self, values: &[(&str, &str)], bare_unit: Unit) -> Result<Settings> {
        self.transact(|model| {
            let (mut on_parameters, mut on_constraints) = (Vec::new(), Vec::new());
            for &(what, text) in values {
                let [what, text] = [what, text].map(|typed| typed.chars().filter_map(plain).collect::<String>());
                let what = what.trim();
                let about = |error: Error| error.about(what);
                let value = TypedValue::parse(&text).map_err(about)?;
                match Settable::named(model, what, &value)? {
                    Settable::Parameter(id) => on_parameters.push((id, value.without_tolerance().map_err(about)?)),
                    Settable::Constraints(found) => on_constraints.push((found, value)),
                }
            }
            let quantities = if on_parameters.is_empty() { Default::default() } else { model.parameter_quantities() };
            for (id, expression) in on_parameters {
                redefine(model, id, expression, quantities.get(&id).copied(), bare_unit)?;
            }
            model.parameters_mut().evaluate().map_err(|(_, error)| error)?;
            let mut settings = Settings::default();
            for (found, value) in on_constraints {
                found.set(model, value, bare_unit, &mut settings)?;
            }
            let changed = settings.changed.into_iter().chain(model.follow_parameters()?);
            Ok(Settings { changed: distinct(changed.filter(|index| !settings.added.contains(index))), ..settings })
        })
    }
}

enum Settable {
    Parameter(ParameterId),
    Constraints(Found),
}

enum Found {
    Label(ConstraintId),
    Dimension(Constraint),
}

impl Settable {
    fn named(model: &ModelData, what: &str, value: &TypedValue) -> Result<Self> {
        if let Some(index) = model.find_constraint(what) {
            return Ok(Self::Constraints(Found::Label(index)));
        }
        if let Some(id) = model.parameters.find(what) {
            return Ok(Self::Parameter(id));
        }
        let mut alike =
            model.shown_constraints().filter(|&index| model.constraints[index].id.eq_ignore_ascii_case(what));
        if let (Some(only), None) = (alike.next(), alike.next()) {
            return Ok(Self::Constraints(Found::Label(only)));
        }
        if what.contains('(')
            && let Parsed::Constraint(written, None) = syntax::parse(what).map_err(|error| error.about(what))?
        {
            return Ok(Self::Constraints(Found::Dimension(written.constraint)));
        }
        let names = model.parameters.names().chain(model.shown_constraints().map(|own| model.constraints[own].id()));
        let example = format!("name a dimension by its faces: `Distance(F1, F6)={}`", value.nominal.text);
        Err(Error::invalid(format!("`{what}` is no parameter, label or dimension"))
            .with_hint(example)
            .suggesting(what, names))
    }
}

impl Found {
    fn set(self, model: &mut ModelData, mut value: TypedValue, bare_unit: Unit, settings: &mut Settings) -> Result<()> {
        let asked = match &self {
            Self::Label(index) => model.constraints[*index].clone(),
            Self::Dimension(constraint) => constraint.clone(),
        };
        let subject = asked.subject();
        let about = |error: Error| error.about(&subject);
        let unit = model.text_unit();
        if asked.kind.quantity() == Some(Quantity::Length) && bare_unit != unit {
            value.nominal = with_unit(value.nominal, Suffix::Length(bare_unit))?;
        }
        let mut stated = value.stated_on(asked, model, unit).map_err(about)?;
        let (link, _) = model.link(&mut stated).map_err(about)?;
        let found = match self {
            Self::Label(index) => vec![index],
            Self::Dimension(_) => same_dimensions(model, &link),
        };
        if found.is_empty() {
            settings.added.push(model.push_constraint(stated, link)?);
            return Ok(());
        }
        for &index in &found {
            restate(model, index, &stated)?;
        }
        settings.changed.extend(found);
        Ok(())
    }
}

/// Gives a constraint the value of `stated`, which may be the radius for its diameter, or the reverse.
fn restate(model: &mut ModelData, index: ConstraintId, stated: &Constraint) -> Result<()> {
    let own = model.constraints[index].clone();
    let radii = |kind: ConstraintType| if kind == ConstraintType::Diameter { 2.0 } else { 1.0 };
    let factor = radii(own.kind) / radii(stated.kind);
    let expression = stated.expression.as_deref().map(Expression::parse).transpose()?;
    let only_use = lone_parameter(model, index).filter(|_| expression.as_ref().is_none_or(Expression::is_constant));
    let mut now = own.clone().with_value(stated.value.unwrap_or_default() * factor);
    now.inferred = false;
    now.limits = stated.limits.map(|limits| limits.map(|limit| limit * factor)).or(now.limits);
    now.expression = expression.map(|expression| match factor {
        2.0 => format!("2 * {}", expression.as_factor()),
        0.5 => format!("{} / 2", expression.as_factor()),
        _ => expression.text,
    });
    if let (Some(id), Some(quantity), Some(value)) = (only_use, own.kind.quantity(), now.value) {
        let unit = model.text_unit();
        let number = || decimal(quantity.convert(value, model.unit, unit), WRITTEN_PLACES);
        let text = now.expression.take().unwrap_or_else(number);
        redefine(model, id, Expression::parse(&text)?, Some(quantity), unit)?;
        model.parameters_mut().evaluate().map_err(|(_, error)| error)?;
        now.expression = own.expression;
    }
    model.restate(index, model.evaluated(&now)?)
}

/// The parameter that is this constraint's whole value, if nothing else uses it.
fn lone_parameter(model: &ModelData, index: ConstraintId) -> Option<ParameterId> {
    let parameters = &model.parameters;
    let id = parameters.find(Expression::parse(model.constraints[index].expression.as_ref()?).ok()?.lone_name()?)?;
    let names_it = |expression: &Expression| parameters.named_in(expression).contains(&id);
    let is_shared = model.expressions().any(|(other, expression)| other != index && names_it(&expression))
        || parameters.ids().any(|other| names_it(&parameters[other].expression));
    (!is_shared).then_some(id)
}

/// A parameter that had a unit or a diameter sign still has one.
fn redefine(
    model: &mut ModelData,
    id: ParameterId,
    mut expression: Expression,
    quantity: Option<Quantity>,
    bare_unit: Unit,
) -> Result<()> {
    let was = &model.parameters[id];
    let is_in_other_unit = quantity == Some(Quantity::Length) && bare_unit != model.text_unit();
    if let Some(quantity) = quantity.filter(|_| is_in_other_unit || !was.amount.is_bare()) {
        expression = with_unit(expression, suffix_for(quantity, bare_unit))?;
    }
    if let Some(sign) = was.expression.text.chars().next().filter(|first| DIAMETER_SIGNS.contains(first))
        && expression.literal().is_some()
    {
        expression = Expression::parse(&format!("{sign}{}", expression.text.trim_start_matches(DIAMETER_SIGNS)))?;
    }
    model.parameters_mut().redefine(id, expression);
    Ok(())
}

/// The expression with a unit after it, if it has none and names no parameter.
fn with_unit(expression: Expression, suffix: Suffix) -> Result<Expression> {
    let alone = expression.evaluate(Unit::default(), &|_| Err(Error::invalid("it names a parameter")));
    if alone.is_ok_and(|amount| amount.is_bare()) {
        Expression::parse(&format!("{}{}", expression.as_factor(), suffix.after_number()))
    } else {
        Ok(expression)
    }
}

/// The constraints that state the same dimension as `link`.
fn same_dimensions(model: &ModelData, link: &Link) -> Vec<ConstraintId> {
    use ConstraintType::{Diameter, MinorRadius, Radius};
    let is_on_same = |other: &Link| match (&link.on[..], &other.on[..]) {
        ([a, b, rest @ ..], [c, d, other_rest @ ..]) => ((a, b) == (c, d) || (a, b) == (d, c)) && rest == other_rest,
        (own, theirs) => own == theirs,
    };
    // A torus has two radii.
    let radius = |link: &Link| match (link.kind, link.read(&model.elements, &model.tolerance).ok()?.form) {
        (Radius | Diameter | MinorRadius, Form::Size { slot, .. }) => Some(slot),
        _ => None,
    };
    let on_same: Vec<_> = model.constraint_ids().filter(|&index| is_on_same(&model.links[index])).collect();
    let those = |is_meant: &dyn Fn(&Link) -> bool| -> Vec<_> {
        on_same.iter().copied().filter(|&index| is_meant(&model.links[index])).collect()
    };
    let of_same_radius = those(&|other| radius(link).is_some() && radius(other) == radius(link));
    if of_same_radius.is_empty() { those(&|other| other.kind == link.kind) } else { of_same_radius }
}
