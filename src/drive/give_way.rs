//! Solves, and lets constraints that nobody stated give way to those that somebody did.
//!
//! Each conflict that holds an inferred constraint costs one: the dimension that most directly places what the new
//! value is about. So a face gets its new distance in place of its old one, and the rest of the part stays as it is.

use super::setup::Setup;
use super::surfaces::{self, Readings, Stuck, Task, name_torus_radii};
use super::{blends, refusal};
use crate::analysis::{Method, Verdict};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, EntityId, Id};
use crate::base::progress::Progress;
use crate::constraint::{Constraint, ConstraintType, Link};
use crate::features::{FeatureKind, Features};
use crate::geometry::Element;
use crate::model::{Model, ModelData, Problem};
use crate::synthesis::Change;
use std::cmp::Reverse;

pub(super) struct Solution {
    pub elements: Vec<Element>,
    pub changes: Vec<Change>,
    pub warnings: Vec<String>,
}

/// Leaves `model` without the constraints that gave way. Each round deletes a constraint or a blend's tie, so it ends.
/// `setup` is that of the model whose new values these are, if it has one.
pub(super) fn solve(model: &mut Model, setup: Option<&Setup>, progress: Progress) -> Result<Solution> {
    let (mut changes, mut ties) = (Vec::new(), None);
    loop {
        let data = &*model.0;
        let (mut links, elements) = (data.links.clone(), blends::with_new_spline_radii(data)?);
        let given = Problem { elements: &elements, ..data.problem() };
        name_torus_radii(given, &mut links)?;
        let mut readings = Readings::of(Problem { links: &links, ..given })?;
        // A new radius is meant to be met, though the file takes sizes as given. The others are held all the same.
        let sizes_are_free = data.sizes_are_free || readings.unmet.iter().any(|&own| states_size(links[own].kind));
        // Once something has given way, the constraints are no longer those that were set up for.
        let setup = setup.filter(|_| ties.is_none() && !readings.unmet.is_empty());
        if ties.is_none() && !readings.unmet.is_empty() {
            ties = Some(match setup {
                Some(setup) => setup.ties(data, sizes_are_free, progress.paused_at(0.0))?,
                None => blends::ties(data.clone(), sizes_are_free, progress.paused_at(0.0))?,
            });
        }
        links.extend(ties.iter().flatten().cloned());
        let problem = Problem { links: &links, sizes_are_free, ..given };
        readings.read_further(problem)?;
        let task = Task { problem, readings: &readings, steadiness: None };
        let linear = setup.map_or(Ok(None), |setup| setup.solve_linear(data, task, progress.paused_at(0.0)))?;
        let stuck = match linear.map_or_else(|| surfaces::solve(task, progress), |surfaces| Ok(Ok(surfaces)))? {
            Ok(surfaces) => {
                let jump =
                    "the values could not be reached without passing a flat position, so a part may have flipped";
                let warnings = surfaces.has_jumped.then(|| jump.to_owned()).into_iter().collect();
                return Ok(Solution { elements: surfaces.elements, changes, warnings });
            }
            Err(stuck) => stuck,
        };
        let tie = stuck.constraints.last().and_then(|last| last.index().checked_sub(data.links.len()));
        match (most_expendable_first(data, &stuck).first().copied(), tie.zip(ties.as_mut())) {
            (Some(yielding), _) if tie.is_none() || stuck.by_value.contains(&yielding) => {
                changes.push(withdraw(model, yielding, &stuck, progress.paused_at(0.0))?)
            }
            (_, Some((tie, ties))) if stuck.is_contradiction() => drop(ties.remove(tie)),
            _ => return Err(refusal::of_solver(data, &stuck)),
        }
    }
}

fn states_size(kind: ConstraintType) -> bool {
    kind.is_size() || kind == ConstraintType::Fillet
}

fn stated_cause(model: &ModelData, stuck: &Stuck) -> Option<ConstraintId> {
    let is_stated = |own: &&ConstraintId| !model.constraints[**own].inferred && stuck.constraints.contains(own);
    stuck.unmet.iter().find(is_stated).copied()
}

/// A dimension before a relation. Then one that locates what the new value is on, before one that sizes it: a lug
/// moves, and keeps its width. Then the one on the least connected of those entities, and then the latest.
pub(super) fn most_expendable_first(model: &ModelData, stuck: &Stuck) -> Vec<ConstraintId> {
    let Some(cause) = stated_cause(model, stuck).filter(|_| stuck.is_contradiction()) else { return Vec::new() };
    let bases = |link: &Link| {
        let mut bases = Vec::new();
        link.bases_into(&mut bases);
        bases
    };
    let mut degrees = vec![0_usize; model.elements.len()];
    model.links.iter().flat_map(bases).for_each(|entity| degrees[entity] += 1);
    let asked: Vec<EntityId> = bases(&model.links[cause]);
    // A value within one feature is a size of it, and can only take the place of another.
    let is_within = |feature: &Vec<EntityId>, entities: &[EntityId]| entities.iter().all(|own| feature.contains(own));
    let mut features = features_with(model, &asked);
    features.retain(|feature| !is_within(feature, &asked));
    let may_go = |own: &&ConstraintId| {
        let constraint = model.constraints.get(own.index());
        constraint.is_some_and(|constraint| constraint.inferred && !constraint.locked) && !stuck.unmet.contains(own)
    };
    let mut candidates: Vec<ConstraintId> = stuck.constraints.iter().filter(may_go).copied().collect();
    candidates.sort_by_cached_key(|&own| {
        let on = bases(&model.links[own]);
        let is_near = |entity: &&EntityId| asked.contains(entity) || features.iter().any(|own| own.contains(entity));
        let degree = on.iter().filter(is_near).map(|&entity| degrees[entity]).min();
        let is_size = features.iter().any(|feature| is_within(feature, &on));
        (!stuck.by_value.contains(&own), degree.is_none(), is_size, degree, Reverse(own))
    });
    candidates
}

/// The faces of each boss, pocket, slot and hole that has any of `faces`.
fn features_with(model: &ModelData, faces: &[EntityId]) -> Vec<Vec<EntityId>> {
    use FeatureKind::{Boss, Hole, Pocket, Slot};
    let groups = Features::recognise(&model.elements, model.brep.as_deref(), model.tolerance).groups;
    let placed = groups.into_iter().filter(|group| matches!(group.kind, Boss | Pocket | Slot | Hole));
    placed.flat_map(|group| group.instances).filter(|own| faces.iter().any(|face| own.contains(face))).collect()
}

/// Deletes a constraint. A distance stays as a `parallel` if the new value does not say that part of it.
pub(super) fn withdraw(model: &mut Model, yielding: ConstraintId, stuck: &Stuck, progress: Progress) -> Result<Change> {
    let (old, before) = (model.clone(), model.0.constraints[yielding].clone());
    let cause = stated_cause(&old.0, stuck).map_or("", |cause| &old.0.constraints[cause].id);
    let reason = format!("it was inferred, and gives way to {cause}");
    model.data_mut().remove_constraints(&[yielding]);
    let mut parallel = Constraint { inferred: true, ..Constraint::new(ConstraintType::Parallel, before.on()) };
    let holds_parallel = matches!(before.kind, ConstraintType::Distance | ConstraintType::Coincident);
    if let Ok((link, reading)) = model.0.link(&mut parallel)
        && holds_parallel
        && reading.miss.is_none()
        && stuck.by_value.contains(&yielding)
    {
        let measured: Vec<Link> = model.0.links.iter().map(|link| Link { value: None, ..link.clone() }).collect();
        let problem = Problem { links: &measured, ..model.0.problem() };
        if Verdict::new(problem, Method::Sparse, progress)?.gain(problem, &link).is_some_and(|gain| gain.new > 0) {
            *model = old.clone();
            model.data_mut().replace_constraint(yielding, parallel)?;
            return Ok(Change::new(&old.0, Some(before), Some(model.0.constraints[yielding].clone()), reason));
        }
    }
    Ok(Change::new(&old.0, Some(before), None, reason))
}
