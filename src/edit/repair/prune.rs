//! Which repeated constraints to delete.

use super::footing::follows_several;
use crate::analysis::Diagnosis;
use crate::constraint::ConstraintType;
use crate::edit::change::Change;
use crate::geometry::Operand;
use crate::lists::Lists;
use crate::model::ModelData;
use std::cmp::Reverse;
use std::collections::HashSet;

/// Sorts the constraints that are least missed first: inferred before stated, `rigid` before dimensions
/// before relations, those away from the datums before those on them, and later before earlier.
pub(super) fn expendability(model: &ModelData, diagnosis: &Diagnosis, constraint: u32) -> impl Ord + use<> {
    let (graph, own) = (&diagnosis.verdict.system().graph, &model.constraints[constraint as usize]);
    let (mut least, mut most) = (usize::MAX, 0);
    for operand in &model.links[constraint as usize].on {
        operand.for_each_base(|base| {
            let degree = graph.degree(graph.slot_of[base as usize]);
            (least, most) = (least.min(degree), most.max(degree));
        });
    }
    (!own.inferred, own.kind != ConstraintType::Rigid, own.kind.quantity().is_none(), least, most, Reverse(constraint))
}

/// The constraints that may be deleted, the least missed first.
pub(super) fn by_expendability(model: &ModelData, diagnosis: &Diagnosis) -> Vec<u32> {
    let is_needed = diagnosis.needed_at_second_order(model);
    let may_go = |&constraint: &u32| !model.constraints[constraint as usize].locked && !is_needed[constraint as usize];
    let mut removable: Vec<u32> = diagnosis.removable.iter().copied().filter(may_go).collect();
    removable.sort_by_cached_key(|&constraint| expendability(model, diagnosis, constraint));
    removable
}

/// Those that one round of a repair deletes from.
///
/// What repeats a `rigid` goes before anything that holds its other operands together: once those come
/// apart, it no longer says plainly which body it follows.
pub(super) fn most_urgent(model: &ModelData, removable: &[u32]) -> Vec<u32> {
    let shared = model.links.iter().filter(|link| follows_several(link));
    let followers: HashSet<u32> = shared.clone().filter_map(|link| link.on[0].base()).collect();
    let followed: HashSet<u32> = shared.flat_map(|link| &link.on[1..]).filter_map(Operand::base).collect();
    let urgency = |own: &u32| {
        let bases = model.links[*own as usize].on.iter().filter_map(Operand::base);
        bases.filter(|base| followers.contains(base)).map(|base| !followed.contains(&base)).max()
    };
    let most = removable.iter().map(urgency).max();
    removable.iter().copied().filter(|own| Some(urgency(own)) == most).collect()
}

/// Of these removable constraints, in order, as many as can all go together: one stays removable
/// while the groups that hold it are whole.
pub(in crate::edit) fn deletions(diagnosis: &Diagnosis, removable: impl Iterator<Item = u32>) -> Vec<usize> {
    let memberships = diagnosis
        .groups
        .iter()
        .zip(0..)
        .flat_map(|(group, index)| group.constraints.iter().map(move |&own| (own, index)));
    let groups_of = Lists::gather(diagnosis.verdict.system().graph.constraint_count(), memberships);
    let mut is_broken = vec![false; diagnosis.groups.len()];
    let mut can_go = |constraint: &u32| {
        let groups = &groups_of[*constraint as usize];
        let is_whole = groups.iter().all(|&group| !is_broken[group as usize]);
        groups.iter().for_each(|&group| is_broken[group as usize] |= is_whole);
        is_whole
    };
    removable.filter(|constraint| can_go(constraint)).map(|constraint| constraint as usize).collect()
}

pub(super) fn deletion(model: &ModelData, constraint: usize) -> Change {
    Change::new(model, Some(model.constraints[constraint].clone()), None, "other constraints say the same")
}
