//! Suggestions, and the repair that applies the best of them until nothing is left to mend.

mod attach;
mod footing;
mod prune;
mod rounds;
mod suggest;
mod weaken;

pub(super) use prune::deletions;
pub use suggest::Suggestion;

use super::change::Change;
use super::refit::{Refit, refit};
use crate::analysis::Mobility;
use crate::base::error::{Error, Result};
use crate::base::ids::ConstraintId;
use crate::base::progress::Progress;
use crate::model::{Model, ModelData};
use crate::report::{Options, Report};
use attach::Attacher;
use footing::Footing;
use rounds::Rounds;
use weaken::Weakener;

/// Each round mends all that is independent, so real models need a handful.
const MOST_ROUNDS: i32 = 500;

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
    /// The geometry never changes, and locked constraints stay as they are.
    pub fn repair(&self) -> Result<Repair> {
        self.repair_with(Options::default())
    }

    /// As [`Model::repair`], with options.
    pub fn repair_with(&self, options: Options) -> Result<Repair> {
        let stage = |round: i32| options.progress().stage(1.0 - 0.6_f64.powi(round), 1.0 - 0.6_f64.powi(round + 1));
        let mut rounds = Rounds::new(self, corrections(&self.0), options.method, stage(0))?;
        let mut weakener = Weakener::new(&self.0);
        for round in 1..=MOST_ROUNDS {
            let steps = next_steps(&rounds.report, &mut weakener, rounds.most_deleted, stage(round).paused_at(0.0))?;
            if steps.is_empty() {
                break;
            }
            rounds.attempt(steps, stage(round))?;
        }
        options.progress().report(1.0)?;
        rounds.finish()
    }

    /// Makes a change that [`Report::suggestions`] offered. Returns the constraint's id.
    pub fn apply(&mut self, change: &Change) -> Result<String> {
        let mut changes = [change.clone()];
        self.transact(|model| model.apply(&mut changes))?;
        Ok(changes[0].id().to_owned())
    }
}

impl ModelData {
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
                (None, Some(after)) => {
                    let index = self.add_constraint(after)?;
                    *change = Change::new(
                        self,
                        None,
                        Some(self.constraints[index].clone()),
                        std::mem::take(&mut change.reason),
                    );
                }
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

/// Adding comes first: it can make more constraints removable, and so widen the choice of what to delete.
fn next_steps(
    report: &Report,
    weakener: &mut Weakener,
    most_deleted: usize,
    progress: Progress,
) -> Result<Vec<Change>> {
    let (model, diagnosis) = (&*report.model.0, &report.diagnosis);
    let mut steps = Vec::new();
    if report.flexion() > 0 {
        steps = Attacher::new(model, &Mobility::new(model.problem(), diagnosis)).attach_all(progress)?;
    }
    if !steps.is_empty() || diagnosis.groups.is_empty() {
        return Ok(steps);
    }
    let (footing, removable) = (Footing::new(model, progress), prune::by_expendability(model, diagnosis));
    let mut together = deletions(diagnosis, prune::most_urgent(model, &removable).into_iter());
    together.truncate(most_deleted);
    steps = footing.deletions(&together, &removable)?;
    if steps.is_empty() {
        steps = weakener.replacements(model, diagnosis, &footing, progress)?;
    }
    if steps.is_empty() {
        steps = footing.rehanging(diagnosis)?;
    }
    if steps.is_empty() {
        steps = footing.underpinning(&removable)?;
    }
    if let Some(&last_resort) = together.first().filter(|_| steps.is_empty()) {
        let reason = "a rigid constraint says the same, but only through the best fit of the faces that it follows";
        steps.push(Change::new(model, Some(model.constraints[last_resort].clone()), None, reason));
    }
    Ok(steps)
}
