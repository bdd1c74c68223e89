//! Which repeated constraints to delete.

use super::best_fit::FittedRigid;
use crate::analysis::Diagnosis;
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

/// The constraints that must stay as they are: the locked, the singular, and those that support a best fit.
pub(super) fn protected(
    report: &Report,
    singular: &HashSet<String>,
    progress: Progress,
) -> Result<HashSet<ConstraintId>> {
    let (model, fits) = (&*report.model.0, FittedRigid::all(report, progress)?);
    let in_groups = report.diagnosis.groups.iter().flat_map(|group| group.constraints.iter().copied());
    let kept = in_groups.filter(|&own| must_stay(report, singular, own));
    Ok(kept.chain(fits.iter().flat_map(|fit| fit.supports(&model.links))).collect())
}

pub(super) fn must_stay(report: &Report, singular: &HashSet<String>, constraint: ConstraintId) -> bool {
    report.model.0.constraints[constraint].locked || singular.contains(report.constraint_id(constraint))
}

/// The constraints that may be deleted, the least missed first.
pub(super) fn by_expendability(report: &Report, protected: &HashSet<ConstraintId>) -> Vec<ConstraintId> {
    let mut removable = report.diagnosis.removable.clone();
    removable.retain(|own| !protected.contains(own));
    removable.sort_by_cached_key(|&constraint| expendability(report, constraint));
    removable
}

/// Deletes one `rigid` from each group with a best fit that `is_in_the_way`, so that its follower can be held anew.
pub(super) fn rigids_to_give_up(
    report: &Report,
    singular: &HashSet<String>,
    is_in_the_way: impl Fn(&FittedRigid) -> bool,
    progress: Progress,
) -> Result<Vec<Change>> {
    let (model, mut fits) = (&*report.model.0, FittedRigid::all(report, progress)?);
    fits.retain(|fit| is_in_the_way(fit) && !must_stay(report, singular, fit.rigid));
    let lasts =
        fits.chunk_by(|a, b| std::ptr::eq(a.group, b.group)).filter_map(|of_group| Some(of_group.last()?.rigid));
    let reason = "other constraints hold its first entity too, in whole or in part";
    Ok(distinct(lasts)
        .into_iter()
        .map(|own| Change::new(model, Some(model.constraints[own].clone()), None, reason))
        .collect())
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
pub(super) fn deletions(diagnosis: &Diagnosis, removable: impl Iterator<Item = ConstraintId>) -> Vec<ConstraintId> {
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
