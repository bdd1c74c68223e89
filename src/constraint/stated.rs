//! A constraint as it is stated: by the names of its entities.

use super::ConstraintType;
use crate::base::units::{Quantity, Unit, WRITTEN_PLACES, decimal, tidy};
use std::fmt;
use std::sync::Arc;

/// A constraint as callers describe it: a type, the names of the entities it is on, and a value.
///
/// ```
/// use flexion::{Constraint, ConstraintType};
/// let width = Constraint::new(ConstraintType::Distance, ["F1", "F3"]).with_value(10.0).with_id("width");
/// assert_eq!(width.to_string(), "Distance(F1, F3) = 10");
/// ```
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Constraint {
    pub(crate) id: String,
    #[serde(rename = "type")]
    pub(crate) kind: ConstraintType,
    /// Shared, since each step of a drag copies every constraint.
    pub(crate) on: Arc<[String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) value: Option<f64>,
    /// What the value comes from. A model keeps it only while it gives that value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) expression: Option<String>,
    /// A toleranced dimension's least and greatest value. The geometry meets it anywhere between them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) limits: Option<[f64; 2]>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) locked: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) inferred: bool,
}

impl Constraint {
    /// A constraint with no id yet, whose value is measured from the geometry.
    pub fn new(kind: ConstraintType, on: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let on = on.into_iter().map(Into::into).collect();
        Self {
            id: String::new(),
            kind,
            on,
            value: None,
            expression: None,
            limits: None,
            locked: false,
            inferred: false,
        }
    }

    /// States the value: a length in the model's unit, or an angle in degrees. A tolerance moves with it.
    #[must_use]
    pub fn with_value(self, value: f64) -> Self {
        let limits = match self.value.zip(self.limits) {
            Some((old, limits)) if old != value => Some(limits.map(|limit| tidy(limit - old + value))),
            _ => self.limits,
        };
        Self { value: Some(value), expression: None, limits, ..self }
    }

    pub(crate) fn without_value(self) -> Self {
        Self { value: None, expression: None, limits: None, ..self }
    }

    /// With its lengths in another unit.
    pub(crate) fn converted(self, from: Unit, to: Unit) -> Self {
        let convert = |number: f64| self.kind.quantity().map_or(number, |own| own.convert(number, from, to));
        Self { value: self.value.map(convert), limits: self.limits.map(|limits| limits.map(convert)), ..self }
    }

    /// Names the constraint. Without an id it gets the next unused `C<n>`.
    #[must_use]
    pub fn with_id(self, id: impl Into<String>) -> Self {
        Self { id: id.into(), ..self }
    }

    /// Marks the constraint as one that no suggestion or repair may delete or change.
    #[must_use]
    pub fn with_lock(self, locked: bool) -> Self {
        Self { locked, ..self }
    }

    /// The id; empty until one is given or the constraint is added to a model.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The type.
    pub fn kind(&self) -> ConstraintType {
        self.kind
    }

    /// The names of the entities that it is on.
    pub fn on(&self) -> &[String] {
        &self.on
    }

    /// The stated value, if there is one.
    pub fn value(&self) -> Option<f64> {
        self.value
    }

    /// The expression that gives the value, such as `width / 2 - wall`.
    pub fn expression(&self) -> Option<&str> {
        self.expression.as_deref()
    }

    /// The least and greatest value that meet it, if it has a tolerance.
    pub fn limits(&self) -> Option<[f64; 2]> {
        self.limits
    }

    /// Whether suggestions and repairs must leave it alone.
    pub fn is_locked(&self) -> bool {
        self.locked
    }

    /// Whether it was inferred from the geometry rather than stated.
    pub fn is_inferred(&self) -> bool {
        self.inferred
    }

    /// How an error names it.
    pub(crate) fn subject(&self) -> String {
        if self.id.is_empty() { self.to_string() } else { format!("constraint {}", self.id) }
    }

    /// The paper's notation, with a length converted between two units and so many decimals at most.
    pub(crate) fn notation(&self, from: Unit, to: Unit, places: usize) -> String {
        let call = self.call();
        match self.nominal() {
            None => call,
            Some(value) => {
                [&call, " = ", &self.number(value, from, to, places), &self.tolerance(from, to, places)].concat()
            }
        }
    }

    /// The type and the entities: `Distance(F1, F3)`.
    pub(crate) fn call(&self) -> String {
        [self.kind.title(), "(", &self.on.join(", "), ")"].concat()
    }

    /// The value; for limits alone, their middle.
    pub(crate) fn nominal(&self) -> Option<f64> {
        self.value.or(self.limits.map(|[low, high]| tidy(low.midpoint(high))))
    }

    /// A value of this constraint's quantity, as [`Constraint::notation`] writes it.
    pub(crate) fn number(&self, value: f64, from: Unit, to: Unit, places: usize) -> String {
        match self.kind.quantity() {
            Some(Quantity::Angle) => format!("{}°", decimal(value, places)),
            _ => decimal(from.convert(value, to), places),
        }
    }

    /// What follows the value: ` ±0.1`, ` +0.2/-0` or nothing.
    pub(crate) fn tolerance(&self, from: Unit, to: Unit, places: usize) -> String {
        let Some((value, [low, high])) = self.nominal().zip(self.limits) else { return String::new() };
        let [below, above] = [low, high].map(|limit| self.number((limit - value).abs(), from, to, places));
        match (low <= value, high >= value) {
            (true, true) if below == above => format!(" ±{above}"),
            (true, true) => format!(" +{above}/-{below}"),
            (true, false) => format!(" -{above}/-{below}"),
            (false, _) => format!(" +{above}/+{below}"),
        }
    }
}

impl fmt::Display for Constraint {
    /// The paper's notation, without the id.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.notation(Unit::default(), Unit::default(), WRITTEN_PLACES))
    }
}
