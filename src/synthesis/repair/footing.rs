//! Keeps each `rigid` on a firm footing while a repair deletes.
//!
//! One that follows several faces follows their best fit. So a constraint that holds those together can look
//! removable, only because the follower is held some other way too and shows when the fit shifts.

use super::prune::deletion;
use crate::analysis::{Diagnosis, Method, Verdict};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, EntityId};
use crate::base::lists::distinct;
use crate::base::progress::Progress;
use crate::constraint::{ConstraintType, Link};
use crate::geometry::Operand;
use crate::model::ModelData;
use crate::synthesis::change::Change;
use crate::synthesis::propose::Candidate;
use std::cell::OnceCell;

/// Each try analyses the model again.
const MOST_TRIES: usize = 40;
/// A model with more constraints than this relies on the order of its deletions alone.
const MOST_CHECKED: usize = 300;

pub(super) fn follows_several(link: &Link) -> bool {
    link.kind == ConstraintType::Rigid && link.on.len() > 2
}

pub(super) struct Footing<'a> {
    model: &'a ModelData,
    progress: Progress<'a>,
    is_checked: bool,
    /// How many `rigid` constraints are unfounded already.
    unfounded: OnceCell<usize>,
}

impl<'a> Footing<'a> {
    pub fn new(model: &'a ModelData, progress: Progress<'a>) -> Self {
        let is_checked = model.links.len() <= MOST_CHECKED && model.links.iter().any(follows_several);
        Self { model, progress, is_checked, unfounded: OnceCell::new() }
    }

    /// Whether these changes leave the `rigid` constraints as well founded as they were.
    pub fn allows(&self, changes: &[Change]) -> Result<bool> {
        let after = if self.is_checked { unfounded(&self.changed(changes)?, self.progress)?.len() } else { 0 };
        if after > 0 && self.unfounded.get().is_none() {
            _ = self.unfounded.set(unfounded(self.model, self.progress)?.len());
        }
        Ok(after <= self.unfounded.get().copied().unwrap_or(0))
    }

    fn changed(&self, changes: &[Change]) -> Result<ModelData> {
        let mut changed = self.model.clone();
        changed.apply(&mut changes.to_vec()).map(|()| changed)
    }

    /// Deletes all of `together` if that is safe, or else one of `removable`; nothing if none is.
    pub fn deletions(&self, together: &[ConstraintId], removable: &[ConstraintId]) -> Result<Vec<Change>> {
        let singly = removable.iter().take(MOST_TRIES).map(|&own| vec![own]);
        for deleted in [together.to_vec()].into_iter().chain(singly) {
            let steps: Vec<Change> = deleted.iter().map(|&index| deletion(self.model, index)).collect();
            if steps.is_empty() || self.allows(&steps)? {
                return Ok(steps);
            }
        }
        Ok(Vec::new())
    }

    /// Deletes one of `removable`, and ties the faces that it held together to each other directly.
    pub fn underpinning(&self, removable: &[ConstraintId]) -> Result<Vec<Change>> {
        let model = self.model;
        for &deleted in removable.iter().take(MOST_TRIES) {
            let mut steps = vec![deletion(model, deleted)];
            let without = self.changed(&steps)?;
            for rigid in unfounded(&without, self.progress)? {
                let followed = &without.links[rigid].on[1..];
                for count in 1..followed.len() {
                    let on = [&followed[count]].into_iter().chain(&followed[..count]).cloned();
                    let tie = Link::new(ConstraintType::Rigid, on);
                    let reason = format!("{} follows these as one body", without.constraints[rigid].id);
                    let addition = Change::new(model, None, Some(model.describe(&tie)), reason);
                    let is_had = model.links.iter().any(|link| is_same_tie(link, &tie));
                    if !is_had && steps.iter().all(|step| step.after != addition.after) {
                        steps.push(addition);
                    }
                }
            }
            if self.allows(&steps)? {
                return Ok(steps);
            }
        }
        Ok(Vec::new())
    }

    /// Breaks a dependency that runs through a best fit: one of its entities gets a `rigid` in place of what
    /// held it twice over.
    pub fn rehanging(&self, diagnosis: &Diagnosis) -> Result<Vec<Change>> {
        let (model, counts) = (self.model, diagnosis.verdict.counts);
        let link = |constraint: &ConstraintId| &model.links[*constraint];
        let groups = diagnosis.groups.iter().map(|group| &group.constraints);
        let mut trials: Vec<(Vec<ConstraintId>, EntityId, Vec<EntityId>)> = Vec::new();
        for group in groups.filter(|group| self.is_checked && group.iter().map(link).any(follows_several)) {
            let entities = distinct(group.iter().flat_map(|own| &link(own).on).filter_map(Operand::base));
            for &entity in &entities {
                let is_on = |own: &ConstraintId| link(own).on.contains(&Operand::Base(entity));
                let all: Vec<ConstraintId> = model.constraint_ids().filter(is_on).collect();
                let rigids = model.links.iter().filter(|link| follows_several(link));
                let followed = rigids.map(|rigid| rigid.on[1..].iter().filter_map(Operand::base).collect::<Vec<_>>());
                let others = entities.iter().copied().filter(|&other| other != entity).collect();
                for holders in followed.chain([others]).filter(|holders| !holders.contains(&entity)) {
                    trials.push((group.iter().copied().filter(is_on).collect(), entity, holders.clone()));
                    trials.push((all.clone(), entity, holders));
                }
            }
        }
        trials.retain(|trial| trial.0.iter().all(|&own| !model.constraints[own].locked));
        trials.sort_by(|a, b| a.0.len().cmp(&b.0.len()).then(a.cmp(b)));
        trials.dedup();
        for (replaced, entity, holders) in trials.into_iter().take(MOST_TRIES) {
            let Some((rigid, _)) = Candidate::rigid(entity, &holders).measured(model) else { continue };
            let reason = format!("{} is then held once, and not twice over", model.id(entity));
            let delete = |&own: &ConstraintId| Change::new(model, Some(model.constraints[own].clone()), None, &reason);
            let addition = Change::new(model, None, Some(model.describe(&rigid)), &reason);
            let steps: Vec<Change> = [addition].into_iter().chain(replaced.iter().map(delete)).collect();
            let after = Verdict::new(self.changed(&steps)?.problem(), Method::Sparse, self.progress)?.counts;
            if after.dof == counts.dof && after.redundancy < counts.redundancy && self.allows(&steps)? {
                return Ok(steps);
            }
        }
        Ok(Vec::new())
    }
}

/// A `rigid` on two says the same in either order.
fn is_same_tie(a: &Link, b: &Link) -> bool {
    a.kind == b.kind && (a.on == b.on || a.on.len() == 2 && a.on.iter().rev().eq(&b.on))
}

/// The `rigid` constraints whose other operands would not be rigid together without them.
fn unfounded(model: &ModelData, progress: Progress) -> Result<Vec<ConstraintId>> {
    let mut open: Vec<ConstraintId> =
        model.constraint_ids().filter(|&index| follows_several(&model.links[index])).collect();
    let mut was_open = 0;
    while !open.is_empty() && std::mem::replace(&mut was_open, open.len()) != open.len() {
        let mut founded = model.clone();
        founded.remove_constraints(&open);
        // Construction geometry that only a `rigid` names must still be there to ask about.
        founded.is_ignored.clone_from(&model.is_ignored);
        let verdict = Verdict::new(founded.problem(), Method::Sparse, progress)?;
        open.retain(|&index| {
            let mut followed = Vec::new();
            model.links[index].on[1..].iter().for_each(|operand| operand.for_each_base(|base| followed.push(base)));
            !verdict.is_rigid(&followed)
        });
    }
    Ok(open)
}
