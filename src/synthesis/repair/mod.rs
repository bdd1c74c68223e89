//! Suggestions, and the repair that applies the best of them until nothing is left to mend.

mod attach;
mod best_fit;
mod joints;
mod prune;
mod steps;
mod suggest;
mod tie;
mod weaken;

pub use suggest::Suggestion;

use super::change::Change;
use super::propose::Survey;
use super::refit::{Refit, refit};
use crate::base::error::{Error, Result};
use crate::base::ids::ConstraintId;
use crate::constraint::Constraint;
use crate::model::{Model, ModelData};
use crate::report::{Options, Report};
use steps::Repairer;

/// The outcome of [`Model::repair`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Repair {
    /// The mended model.
    pub model: Model,
    /// What was done, in order.
    pub changes: Vec<Change>,
    /// Its diagnosis. Locked constraints and singular groups can leave something unmended.
    pub report: Report,
}

impl Model {
    /// Mends the constraints until the geometry meets them, nothing moves and nothing can be deleted.
    ///
    /// The geometry never changes, and locked constraints and those of singular groups stay as they are.
    pub fn repair(&self) -> Result<Repair> {
        self.repair_with(Options::default())
    }

    /// As [`Model::repair`], with options.
    pub fn repair_with(&self, options: Options) -> Result<Repair> {
        Repairer::run(self, &Survey::new(&self.0), options)
    }

    /// Makes a change that [`Report::suggestions`] offered. Returns the constraint's id.
    pub fn apply(&mut self, change: &Change) -> Result<String> {
        let mut changes = [change.clone()];
        self.transact(|model| model.apply(&mut changes))?;
        Ok(changes[0].id().to_owned())
    }
}

impl ModelData {
    fn add_for(&mut self, constraint: Constraint, reason: String) -> Result<Change> {
        let index = self.add_constraint(constraint)?;
        Ok(Change::new(self, None, Some(self.constraints[index].clone()), reason))
    }

    /// Gives the additions their ids.
    fn apply(&mut self, changes: &mut [Change]) -> Result<()> {
        let mut deleted = Vec::new();
        for change in changes {
            let index = change.before.as_ref().map(|before| self.constraint_named(&before.id)).transpose()?;
            if index.is_some_and(|index| Some(&self.constraints[index]) != change.before.as_ref()) {
                return Err(Error::invalid(format!("{} has changed since this was suggested", change.id())));
            }
            match (index, change.after.clone()) {
                (Some(index), Some(after)) => self.replace_constraint(index, after)?,
                (Some(index), None) => deleted.push(index),
                (None, Some(after)) => *change = self.add_for(after, std::mem::take(&mut change.reason))?,
                (None, None) => {}
            }
        }
        if !deleted.is_empty() {
            self.remove_constraints(&deleted);
        }
        Ok(())
    }
}

/// The change that makes one constraint agree with the geometry.
fn correction(model: &ModelData, index: ConstraintId) -> Option<Change> {
    let constraint = Some(&model.constraints[index]).filter(|constraint| !constraint.locked)?;
    match refit(model, constraint, None) {
        Refit::Keep => None,
        Refit::Change(after, reason) => Some(Change::new(model, Some(constraint.clone()), Some(after), reason)),
        Refit::Drop(reason) => Some(Change::new(model, Some(constraint.clone()), None, reason)),
    }
}

fn corrections(model: &ModelData) -> Vec<Change> {
    let is_unmet = |&index: &ConstraintId| {
        model.links[index].read(&model.elements, &model.tolerance).is_ok_and(|read| read.miss.is_some())
    };
    model.constraint_ids().filter(is_unmet).filter_map(|index| correction(model, index)).collect()
}
