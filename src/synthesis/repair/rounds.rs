//! Keeps the rounds of a repair that help, and undoes those that would be made again and again.

use super::Repair;
use crate::analysis::Method;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::model::Model;
use crate::report::Report;
use crate::synthesis::change::{Change, ChangeKind};
use std::collections::HashSet;

pub(super) struct Rounds<'a> {
    original: &'a Model,
    method: Method,
    /// Of the model as mended so far.
    pub report: Report,
    /// How many constraints the next round may delete.
    pub most_deleted: usize,
    changes: Vec<Change>,
    /// Additions that only look removable. They are locked until the end.
    spared: Vec<String>,
}

impl<'a> Rounds<'a> {
    pub fn new(original: &'a Model, mut changes: Vec<Change>, method: Method, progress: Progress) -> Result<Self> {
        let mut model = original.clone();
        original.0.constraints.iter().for_each(|constraint| model.data_mut().retire_label(&constraint.id));
        model.data_mut().apply(&mut changes)?;
        let report = Report::new(&model, method, progress)?;
        Ok(Self { original, method, report, most_deleted: usize::MAX, changes, spared: Vec::new() })
    }

    /// Where a rank is a close call, deleting an addition can loosen the model, and the next round
    /// would add it again. Such a round is undone, and halved until the one that must stay is found.
    pub fn attempt(&mut self, mut steps: Vec<Change>, progress: Progress) -> Result<()> {
        let mut model = self.report.model.clone();
        model.data_mut().apply(&mut steps)?;
        let next = Report::new(&model, self.method, progress)?;
        let changed = steps.iter().filter_map(|step| step.before.as_ref());
        let added: Vec<String> =
            changed.filter(|own| !self.original.0.has_constraint(&own.id)).map(|own| own.id.clone()).collect();
        if next.flexion() <= self.report.flexion() || added.is_empty() {
            self.report = next;
            self.most_deleted = self.most_deleted.saturating_mul(2);
            self.changes.extend(steps);
        } else if (2..=self.most_deleted).contains(&steps.len()) {
            self.most_deleted = steps.len() / 2;
        } else {
            added.iter().try_for_each(|id| self.report.model.set_locked(id, true))?;
            self.spared.extend(added);
            self.most_deleted = usize::MAX;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Repair> {
        self.spared.iter().try_for_each(|id| self.report.model.set_locked(id, false))?;
        Ok(Repair { model: self.report.model.clone(), changes: without_detours(self.changes), report: self.report })
    }
}

/// A constraint that was added and later deleted was never needed.
fn without_detours(changes: Vec<Change>) -> Vec<Change> {
    let ids = |kind: ChangeKind| -> HashSet<String> {
        changes.iter().filter(|change| change.kind == kind).map(|change| change.id().to_owned()).collect()
    };
    let (added, deleted) = (ids(ChangeKind::Add), ids(ChangeKind::Delete));
    changes.into_iter().filter(|change| !(added.contains(change.id()) && deleted.contains(change.id()))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Constraint, ConstraintType, Entity, Options, State};

    #[test]
    fn a_round_that_would_loosen_the_model_again_is_undone_and_halved() {
        let mut corners = Model::new();
        for (id, point) in [("A", [0.0; 3]), ("B", [3.0, 0.0, 0.0]), ("C", [0.0, 4.0, 0.0])] {
            corners.add_entity(id, Entity::point(point)).unwrap();
        }
        let side = |ends| Change::new(&corners.0, None, Some(Constraint::new(ConstraintType::Distance, ends)), "");
        let sides = [["A", "B"], ["B", "C"], ["C", "A"]].map(side).into();
        let options = Options::default();
        let mut rounds = Rounds::new(&corners, sides, options.method, options.progress()).unwrap();
        let held = rounds.report.model.constraints().to_vec();
        let deletions = |count| held.iter().take(count).map(|own| Change::new(&corners.0, Some(own.clone()), None, ""));

        rounds.attempt(deletions(2).collect(), options.progress()).unwrap();
        assert_eq!((rounds.report.model.constraints(), rounds.most_deleted), (&held[..], 1));
        rounds.attempt(deletions(1).collect(), options.progress()).unwrap();
        assert!(rounds.report.model.constraints()[0].locked, "it is not offered again");

        let repair = rounds.finish().unwrap();
        assert_eq!((repair.model.constraints(), repair.changes.len()), (&held[..], 3));
        assert_eq!(repair.report.state(), State::WellConstrained);
    }
}
