//! The verdict as a designer reads it: is the model complete, and if not, what is most wrong?
//!
//! The paper's state counts every repeated equation. Most of those on a real part do no harm: a pitch between two
//! holes says again that they are parallel, and nobody can leave that out. The headline counts only what the user
//! can and should mend.

use super::{Report, State};
use crate::analysis::{FoundGroup, GroupKind};
use crate::base::error::Inert;
use crate::base::ids::ConstraintId;
use crate::base::words::{counted, listed};

/// What is most wrong with a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Headline {
    Complete,
    /// The paper's state, with harmless groups left out.
    Incomplete(State),
    NotMet,
    Contradictory,
}

impl Headline {
    pub fn badge(self) -> String {
        match self {
            Self::Complete => "complete".to_owned(),
            Self::Incomplete(state) => state.to_string(),
            Self::NotMet => "not met by the geometry".to_owned(),
            Self::Contradictory => "contradictory".to_owned(),
        }
    }

    /// Whether something stated is wrong, and not merely missing.
    pub fn is_fault(self) -> bool {
        !matches!(self, Self::Complete | Self::Incomplete(State::UnderConstrained))
    }
}

impl Report {
    /// Whether nothing can move, the geometry meets every constraint, and every group is
    /// [harmless](super::Group::harmless).
    pub fn is_complete(&self) -> bool {
        self.headline() == Headline::Complete
    }

    /// The verdict in a sentence or two. What the geometry does not meet comes first.
    pub fn summary(&self) -> String {
        let (state, findings) = (self.state_of_harm(), self.findings());
        match (self.unmet(), state) {
            (None, State::WellConstrained) if self.redundancy() == 0 => {
                "The model is well-constrained and complete: nothing can move and nothing is said twice.".to_owned()
            }
            (None, State::WellConstrained) => {
                "The model is complete: nothing can move and no value is given twice.".to_owned()
            }
            (None, _) => format!("The model is {state}: {findings}."),
            (Some(unmet), _) if !self.has_converged() => {
                format!("{unmet} The solver did not converge, so it is not known whether any geometry does.")
            }
            (Some(unmet), State::WellConstrained) => unmet,
            (Some(unmet), _) => format!("{unmet} The model is {state}: {findings}."),
        }
    }

    pub(crate) fn headline(&self) -> Headline {
        match self.state_of_harm() {
            _ if !self.is_consistent() && self.has_converged() => Headline::Contradictory,
            _ if !self.diagnosis.verdict.violated.is_empty() => Headline::NotMet,
            State::WellConstrained => Headline::Complete,
            state => Headline::Incomplete(state),
        }
    }

    /// Whether a group repeats no value, and holds no constraint of the user's that could be deleted.
    pub(crate) fn is_harmless(&self, group: &FoundGroup) -> bool {
        self.kind_of(group) == GroupKind::Relation && !group.constraints.iter().any(|&own| self.is_superfluous(own))
    }

    /// The sizes of a rigid component are no values that anybody gave.
    pub(crate) fn kind_of(&self, group: &FoundGroup) -> GroupKind {
        let shown = self.shown(&group.constraints);
        let has_value = || shown.iter().any(|&own| self.model.0.links[own].kind.quantity().is_some());
        let is_implied = group.kind == GroupKind::Dimension && shown.len() < group.constraints.len() && !has_value();
        if is_implied { GroupKind::Relation } else { group.kind }
    }

    fn is_superfluous(&self, constraint: ConstraintId) -> bool {
        !self.model.0.constraints[constraint].inferred && self.diagnosis.removable.binary_search(&constraint).is_ok()
    }

    fn harmful_groups(&self) -> impl Iterator<Item = &FoundGroup> {
        self.diagnosis.groups.iter().filter(|group| !self.is_harmless(group))
    }

    /// A singular group is no fault either: all its members are needed.
    fn state_of_harm(&self) -> State {
        State::new(self.flexion() > 0, self.harmful_groups().any(|group| !group.is_singular) || !self.is_consistent())
    }

    fn unmet(&self) -> Option<String> {
        let (model, violated) = (&self.model.0, &self.diagnosis.verdict.violated);
        let (constraint, miss) = violated.first()?;
        let [stated, measured] = [miss.stated, miss.measured].map(|value| model.show(value, miss.quantity));
        let (count, id) = (counted(violated.len(), "constraint"), Inert(self.constraint_id(*constraint)));
        let others = if violated.len() > 1 { ", for one," } else { "" };
        Some(format!("The geometry does not meet {count}: {id}{others} measures {measured}, not {stated}."))
    }

    /// All that is wrong, as a phrase.
    pub(crate) fn faults(&self) -> String {
        let unmet = Some(self.diagnosis.verdict.violated.len()).filter(|&count| count > 0);
        let unmet = unmet.map(|count| format!("the geometry does not meet {}", counted(count, "constraint")));
        unmet.into_iter().chain(Some(self.findings()).filter(|own| !own.is_empty())).collect::<Vec<_>>().join("; ")
    }

    fn findings(&self) -> String {
        let mut findings = Vec::new();
        if self.lacks_all_dimensions() {
            findings.push("it has no dimensions".to_owned());
        }
        if let Some(assembly) = self.model.0.assembly_in_use().filter(|_| self.flexion() > 0) {
            let name = if assembly.name.is_empty() { "the assembly" } else { &assembly.name };
            findings.push(format!("{} has {}", Inert(name), counted(self.flexion(), "freedom")));
        } else if self.flexion() > 0 {
            findings.push(format!("the shape can still change in {}", counted(self.flexion(), "way")));
        }
        if !self.is_consistent() {
            findings.push("some constraints contradict each other".to_owned());
        }
        for (kind, noun) in [(GroupKind::Dimension, "value"), (GroupKind::Relation, "relation")] {
            let count = self.harmful_groups().filter(|group| self.kind_of(group) == kind && !group.is_singular).count();
            if count > 0 {
                findings.push(format!(
                    "{} {} given twice",
                    counted(count, noun),
                    if count == 1 { "is" } else { "are" }
                ));
            }
        }
        listed(&findings)
    }

    /// Whether this is a shape that needs dimensions and has not one.
    pub(crate) fn lacks_all_dimensions(&self) -> bool {
        let model = &self.model.0;
        model.brep.is_some()
            && model.assembled.is_none()
            && self.flexion() > 0
            && model.links.iter().all(|link| link.kind.quantity().is_none())
    }
}
