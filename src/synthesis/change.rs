//! One change to a model's constraints.

use crate::base::error::Inert;
use crate::base::units::SHOWN_PLACES;
use crate::constraint::Constraint;
use crate::model::ModelData;
use std::fmt;

/// What a [`Change`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ChangeKind {
    /// A new constraint.
    Add,
    /// A constraint goes.
    Delete,
    /// Another constraint takes its place and its id.
    Replace,
    /// Only its value changes.
    Revalue,
    /// Only the numbers of its faces, edges or vertices change.
    Renumber,
}

/// A change to one constraint, with its reason.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Change {
    /// What it does.
    pub kind: ChangeKind,
    /// The constraint as it was; `None` for a new one.
    pub before: Option<Constraint>,
    /// The constraint as it becomes; `None` for a deleted one.
    pub after: Option<Constraint>,
    /// Why.
    pub reason: String,
    /// The change in a line, without the reason.
    pub description: String,
}

impl Change {
    pub(crate) fn new(
        model: &ModelData,
        before: Option<Constraint>,
        after: Option<Constraint>,
        reason: impl Into<String>,
    ) -> Self {
        let notation = |constraint: &Constraint| constraint.notation(model.unit, model.shown_unit, SHOWN_PLACES);
        let labelled = |constraint: &Constraint| match constraint.id.as_str() {
            "" => notation(constraint),
            id => [id, ". ", &notation(constraint)].concat(),
        };
        let (kind, description) = match (&before, &after) {
            (Some(was), Some(now)) => {
                let kind = match (was.kind == now.kind && was.on.len() == now.on.len(), was.value == now.value) {
                    (false, _) => ChangeKind::Replace,
                    (true, false) => ChangeKind::Revalue,
                    (true, true) => ChangeKind::Renumber,
                };
                (kind, format!("change {} to {}", labelled(was), notation(now)))
            }
            (Some(was), None) => (ChangeKind::Delete, format!("delete {}", labelled(was))),
            (None, now) => (ChangeKind::Add, ["add ", &now.as_ref().map(labelled).unwrap_or_default()].concat()),
        };
        Self { kind, before, after, reason: reason.into(), description }
    }

    /// The id of the constraint; empty for one that is only suggested.
    pub fn id(&self) -> &str {
        self.before.as_ref().or(self.after.as_ref()).map_or("", Constraint::id)
    }
}

impl fmt::Display for Change {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", Inert(&self.description), Inert(&self.reason))
    }
}
