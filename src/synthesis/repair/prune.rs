//! Which repeated constraints to delete.

use super::footing::follows_several;
use crate::analysis::Diagnosis;
use crate::base::ids::{ConstraintId, EntityId};
use crate::base::lists::Lists;
use crate::constraint::ConstraintType;
use crate::geometry::Operand;
use crate::model::ModelData;
use crate::synthesis::change::Change;
use std::cmp::Reverse;
use std::collections::HashSet;

/// Sorts the constraints that are least missed first: inferred before stated, `rigid` before dimensions
/// before relations, those away from the datums before those on them, and later before earlier.
pub(super) fn expendability(model: &ModelData, diagnosis: &Diagnosis, constraint: ConstraintId) -> impl Ord + use<> {
    let own = &model.constraints[constraint];
    let (mut least, mut most) = (usize::MAX, 0);
    for operand in &model.links[constraint].on {
        operand.for_each_base(|base| {
            let degree = diagnosis.verdict.degree(base);
            (least, most) = (least.min(degree), most.max(degree));
        });
    }
    (!own.inferred, own.kind != ConstraintType::Rigid, own.kind.quantity().is_none(), least, most, Reverse(constraint))
}

/// The constraints that may be deleted, the least missed first.
pub(super) fn by_expendability(model: &ModelData, diagnosis: &Diagnosis) -> Vec<ConstraintId> {
    let is_needed = diagnosis.needed_at_second_order(model.links.len());
    let may_go = |&constraint: &ConstraintId| !model.constraints[constraint].locked && !is_needed[constraint];
    let mut removable: Vec<ConstraintId> = diagnosis.removable.iter().copied().filter(may_go).collect();
    removable.sort_by_cached_key(|&constraint| expendability(model, diagnosis, constraint));
    removable
}

/// Those that one round of a repair deletes from.
///
/// What repeats a `rigid` goes before anything that holds its other operands together: once those come
/// apart, it no longer says plainly which body it follows.
pub(super) fn most_urgent(model: &ModelData, removable: &[ConstraintId]) -> Vec<ConstraintId> {
    let shared = model.links.iter().filter(|link| follows_several(link));
    let followers: HashSet<EntityId> = shared.clone().filter_map(|link| link.on[0].base()).collect();
    let followed: HashSet<EntityId> = shared.flat_map(|link| &link.on[1..]).filter_map(Operand::base).collect();
    let urgency = |own: &ConstraintId| {
        let bases = model.links[*own].on.iter().filter_map(Operand::base);
        bases.filter(|base| followers.contains(base)).map(|base| !followed.contains(&base)).max()
    };
    let most = removable.iter().map(urgency).max();
    removable.iter().copied().filter(|own| Some(urgency(own)) == most).collect()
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
