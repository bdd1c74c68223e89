//! Which repeated constraints to delete.

use crate::analysis::{Diagnosis, FoundGroup};
use crate::base::error::Result;
use crate::base::ids::ConstraintId;
use crate::base::lists::{Lists, distinct};
use crate::base::progress::Progress;
use crate::constraint::{ConstraintType, Link};
use crate::model::{ModelData, Problem};
use crate::report::Report;
use crate::synthesis::change::Change;
use crate::system::RowSpace;
use std::cmp::Reverse;
use std::collections::HashSet;

/// Sorts the constraints that are least missed first: inferred before stated, `rigid` before dimensions
/// before relations, those away from the datums before those on them, and later before earlier.
pub(super) fn expendability(report: &Report, constraint: ConstraintId) -> impl Ord + use<> {
    let (model, own) = (&report.model.0, &report.model.0.constraints[constraint]);
    let (mut least, mut most) = (usize::MAX, 0);
    for operand in &model.links[constraint].on {
        operand.for_each_base(|base| {
            let degree = report.diagnosis.verdict.degree(base);
            (least, most) = (least.min(degree), most.max(degree));
        });
    }
    (!own.inferred, own.kind != ConstraintType::Rigid, own.kind.quantity().is_none(), least, most, Reverse(constraint))
}

/// The ids of the constraints that look repeated only at a singular position.
pub(super) fn in_singular_groups(report: &Report) -> HashSet<String> {
    let singular = report.diagnosis.groups.iter().filter(|group| group.is_singular);
    singular.flat_map(|group| &group.constraints).map(|&own| report.constraint_id(own).to_owned()).collect()
}

/// A group's `rigid` constraints that follow the best fit of several leaders.
fn best_fits<'a>(model: &'a ModelData, group: &'a FoundGroup) -> impl Iterator<Item = ConstraintId> + 'a {
    let follows_several = |link: &Link| link.kind == ConstraintType::Rigid && link.on.len() > 2;
    group.constraints.iter().copied().filter(move |&own| follows_several(&model.links[own]))
}

/// The constraints that may be deleted, the least missed first.
///
/// In a group with a best fit, what holds the leaders together looks removable only because the follower would show
/// the fit shifting. There, only constraints on the follower may go.
pub(super) fn by_expendability(report: &Report, singular: &HashSet<String>) -> Vec<ConstraintId> {
    let (model, mut holding_leaders) = (&*report.model.0, HashSet::<ConstraintId>::new());
    for group in &report.diagnosis.groups {
        for follower in best_fits(model, group).map(|rigid| &model.links[rigid].on[0]) {
            holding_leaders.extend(group.constraints.iter().filter(|&&own| !model.links[own].on.contains(follower)));
        }
    }
    let may_go = |own: &ConstraintId| {
        let constraint = &model.constraints[*own];
        !constraint.locked && !singular.contains(&constraint.id) && !holding_leaders.contains(own)
    };
    let mut removable: Vec<ConstraintId> = report.diagnosis.removable.iter().copied().filter(may_go).collect();
    removable.sort_by_cached_key(|&constraint| expendability(report, constraint));
    removable
}

/// Deletes a `rigid` from each group that runs through a best fit, so that its follower can be held anew. What an
/// inferred relation overlaps harmlessly is no reason to.
pub(super) fn rigids_to_give_up(report: &Report, singular: &HashSet<String>) -> Vec<Change> {
    let model = &*report.model.0;
    let is_inferred = |&own: &ConstraintId| model.constraints[own].inferred;
    let matters = |group: &&FoundGroup| !report.is_harmless(group) || !group.constraints.iter().any(is_inferred);
    let may_go = |&own: &ConstraintId| !model.constraints[own].locked && !singular.contains(report.constraint_id(own));
    let groups = report.diagnosis.groups.iter().filter(matters);
    let rigids = distinct(groups.filter_map(|group| best_fits(model, group).filter(may_go).last()));
    let reason = "other constraints hold its first entity too, in whole or in part";
    rigids.into_iter().map(|own| Change::new(model, Some(model.constraints[own].clone()), None, reason)).collect()
}

/// The row space of the model less some constraints. `others` gets the links that it borrows.
pub(super) fn row_space_without<'a>(
    model: &'a ModelData,
    left_out: &[ConstraintId],
    others: &'a mut Vec<Link>,
    progress: Progress,
) -> Result<RowSpace<'a>> {
    let mut is_left_out = vec![false; model.links.len()];
    left_out.iter().for_each(|&own| is_left_out[own] = true);
    others.extend(model.constraint_ids().filter(|&own| !is_left_out[own]).map(|own| model.links[own].clone()));
    RowSpace::new(Problem { links: others, ..model.problem() }, model.entities(), progress)
}

/// Of these removable constraints, in order, as many as can all go together: one stays removable
/// while the groups that hold it are whole.
pub(crate) fn deletions(diagnosis: &Diagnosis, removable: impl Iterator<Item = ConstraintId>) -> Vec<ConstraintId> {
    let memberships = diagnosis
        .groups
        .iter()
        .zip(0_usize..)
        .flat_map(|(group, index)| group.constraints.iter().map(move |&own| (own, index)));
    let groups_of = Lists::gather(diagnosis.verdict.constraint_count(), memberships);
    let mut is_broken = vec![false; diagnosis.groups.len()];
    let mut can_go = |constraint: &ConstraintId| {
        let groups = &groups_of[*constraint];
        let is_whole = groups.iter().all(|&group| !is_broken[group]);
        groups.iter().for_each(|&group| is_broken[group] |= is_whole);
        is_whole
    };
    removable.filter(|constraint| can_go(constraint)).collect()
}

pub(super) fn deletion(model: &ModelData, constraint: ConstraintId) -> Change {
    Change::new(model, Some(model.constraints[constraint].clone()), None, "other constraints say the same")
}
