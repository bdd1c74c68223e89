//! A constraint as it is stated: by the names of its entities.

use super::ConstraintType;
use crate::base::units::{Quantity, Unit, WRITTEN_PLACES, decimal};
use std::fmt;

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
    pub(crate) on: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) value: Option<f64>,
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
        Self { id: String::new(), kind, on, value: None, limits: None, locked: false, inferred: false }
    }

    /// States the value: a length in the model's unit, or an angle in degrees.
    #[must_use]
    pub fn with_value(self, value: f64) -> Self {
        Self { value: Some(value), ..self }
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
        let call = format!("{}({})", self.kind.title(), self.on.join(", "));
        match (self.value, self.kind.quantity()) {
            (None, _) => call,
            (Some(value), Some(Quantity::Angle)) => format!("{call} = {}°", decimal(value, places)),
            (Some(value), _) => format!("{call} = {}", decimal(from.convert(value, to), places)),
        }
    }
}

impl fmt::Display for Constraint {
    /// The paper's notation, without the id.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.notation(Unit::default(), Unit::default(), WRITTEN_PLACES))
    }
}
