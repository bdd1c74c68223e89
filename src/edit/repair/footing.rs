//! Keeps each `rigid` on a firm footing while a repair deletes.
//!
//! One that follows several faces follows their best fit. So a constraint that holds those together can look
//! removable, only because the follower is held some other way too and shows when the fit shifts.

use super::prune::deletion;
use crate::analysis::{Method, Verdict};
use crate::constraint::{Constraint, ConstraintType, Link};
use crate::edit::change::{Change, ChangeKind};
use crate::error::Result;
use crate::model::ModelData;
use crate::progress::Progress;

/// Each try analyses the model again.
const MOST_TRIES: usize = 40;
/// A model with more constraints than this relies on the order of its deletions alone.
const MOST_CHECKED: usize = 300;
const REASON: &str = "it then follows each face, and not their best fit";

pub(super) fn follows_several(link: &Link) -> bool {
    link.kind == ConstraintType::Rigid && link.on.len() > 2
}

fn is_checked(model: &ModelData) -> bool {
    model.links.len() <= MOST_CHECKED && model.links.iter().any(follows_several)
}

/// The `rigid` constraints whose other operands would not be rigid together without them, once `deleted` are gone.
fn unfounded(model: &ModelData, deleted: &[usize], progress: Progress) -> Result<Vec<usize>> {
    let is_left = |index: &usize| follows_several(&model.links[*index]) && !deleted.contains(index);
    let mut open: Vec<usize> = (0..model.links.len()).filter(is_left).collect();
    let mut was_open = 0;
    while !open.is_empty() && std::mem::replace(&mut was_open, open.len()) != open.len() {
        let mut founded = model.clone();
        founded.remove_constraints(&[deleted, &open].concat());
        let verdict = Verdict::new(&founded, Method::Sparse, progress)?;
        open.retain(|&index| {
            let mut followed = Vec::new();
            model.links[index].on[1..].iter().for_each(|operand| operand.for_each_base(|base| followed.push(base)));
            !verdict.is_rigid(&followed)
        });
    }
    Ok(open)
}

/// Whether a change leaves every `rigid` as well founded as it was.
pub(super) fn is_safe(model: &ModelData, change: &Change) -> bool {
    let count = |model: &ModelData| unfounded(model, &[], Progress::SILENT).map_or(0, |open| open.len());
    !is_checked(model) || {
        let mut changed = model.clone();
        changed.apply(&mut [change.clone()]).is_ok() && count(&changed) <= count(model)
    }
}

/// Deletes all of `together` if that is safe, or else one of `removable`; or else makes the way for one.
pub(super) fn safe_steps(
    model: &ModelData,
    together: &[usize],
    removable: &[u32],
    progress: Progress,
) -> Result<Vec<Change>> {
    let deleting = |deleted: &[usize]| deleted.iter().map(|&index| deletion(model, index)).collect();
    if together.is_empty() || !is_checked(model) || unfounded(model, together, progress)?.is_empty() {
        return Ok(deleting(together));
    }
    let (already, mut in_the_way) = (unfounded(model, &[], progress)?, Vec::new());
    let singly = removable.iter().take(MOST_TRIES).map(|&own| vec![own as usize]);
    for deleted in [together.to_vec()].into_iter().chain(singly) {
        let mut harmed = unfounded(model, &deleted, progress)?;
        harmed.retain(|index| !already.contains(index));
        if harmed.is_empty() {
            return Ok(deleting(&deleted));
        }
        in_the_way.extend(harmed);
    }
    in_the_way.sort_unstable();
    in_the_way.dedup();
    let flexion = Verdict::new(model, Method::Sparse, progress)?.flexion();
    for index in in_the_way.into_iter().filter(|&index| !model.constraints[index].locked).take(MOST_TRIES) {
        let (mut split, steps) = (model.clone(), into_pairs(model, index));
        split.apply(&mut steps.clone())?;
        if Verdict::new(&split, Method::Sparse, progress)?.flexion() == flexion {
            return Ok(steps);
        }
    }
    let reason = "a rigid constraint says the same, but only through the best fit of the faces that it follows";
    Ok(vec![Change::new(model, Some(model.constraints[together[0]].clone()), None, reason)])
}

fn into_pairs(model: &ModelData, index: usize) -> Vec<Change> {
    let whole = &model.constraints[index];
    let pair = |other: &String| Constraint::new(whole.kind, [&whole.on[0], other]);
    let first = Constraint { on: whole.on[..2].to_vec(), ..whole.clone() };
    let narrowed = Change { kind: ChangeKind::Replace, ..Change::new(model, Some(whole.clone()), Some(first), REASON) };
    let others = whole.on[2..].iter().map(|other| Change::new(model, None, Some(pair(other)), REASON));
    [narrowed].into_iter().chain(others).collect()
}
