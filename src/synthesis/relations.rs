//! The relations that the geometry shows and a drawing leaves unsaid.

use super::alike::{Comparer, Likeness, by_importance};
use super::propose::{Candidate, Preference, Reference, centre_of, propose, tangent_neighbours};
pub(crate) use super::propose::{patches, same_surface};
use super::repair::deletions;
use crate::analysis::GroupKind;
use crate::analysis::{Diagnosis, Method};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, EntityId, Id};
use crate::base::progress::Progress;
use crate::brep::Face;
use crate::constraint::{Constraint, ConstraintType, ConstraintType::*, Link};
use crate::geometry::{Carrier, EntityType};
use crate::model::{Model, ModelData};
use crate::system::{Gain, RowSpace};

/// Every direction is compared with this many of the chief ones, and with its neighbours'.
const CHIEF_DIRECTIONS: usize = 6;
const MOST_ROUNDS: usize = 12;
const PASSES: usize = 3;

impl Model {
    /// Adds the relations that the geometry shows: split, coaxial, coplanar, tangent, parallel and
    /// perpendicular faces. Returns how many.
    ///
    /// They yield to the constraints that the model has, so add those first: none of those becomes
    /// removable or repeats a value because of them.
    pub fn add_relations(&mut self) -> Result<usize> {
        let before = self.0.links.len();
        let order = by_importance(&self.0);
        let candidates = candidates(&self.0, &order);
        let was_removable = if before == 0 {
            Vec::new()
        } else {
            Diagnosis::new(self.0.problem(), Method::Sparse, Progress::SILENT)?.removable
        };
        let mut draft = ModelData::clone(&self.0);
        let mut untried: Vec<&Candidate> = candidates.iter().collect();
        let mut is_complete = false;
        // Where a tangency has to yield, a weaker relation may say the rest of it.
        for _ in 0..PASSES {
            let mut next = with_relations(&draft, &order, &mut untried, true)?;
            let taken = next.links.len();
            if !yield_to_stated(&mut next, before, &was_removable)? {
                break;
            }
            is_complete = next.links.len() == taken || before == 0;
            draft = next;
            if is_complete {
                break;
            }
        }
        if !is_complete {
            // These repeat nothing, so none has to yield.
            draft = with_relations(&draft, &order, &mut candidates.iter().collect(), false)?;
        }
        let mut related = ModelData::clone(&self.0);
        draft.links.drain(before..).try_for_each(|link| related.push_inferred(link))?;
        *self = related.into();
        Ok(self.0.links.len() - before)
    }
}

impl ModelData {
    /// Adds a relation under the next unused `R<n>`.
    pub(super) fn push_inferred(&mut self, link: Link) -> Result<()> {
        let last = self.constraints.last().and_then(|last| last.id.strip_prefix('R')?.parse::<u32>().ok());
        let mut labels = (u64::from(last.unwrap_or(0)) + 1..).map(|number| format!("R{number}"));
        let id = labels.find(|label| !self.has_constraint(label)).unwrap_or_default();
        self.push_constraint(Constraint { id, inferred: true, ..self.describe(&link) }, link).map(drop)
    }
}

/// The strongest relations first. Each entity is tied to the first of its kind, never to all of them.
fn candidates(model: &ModelData, order: &[EntityId]) -> Vec<Candidate> {
    let comparer = Comparer::new(model);
    let surface_of = comparer.leaders(Likeness::Surface, &model.elements, order);
    let patch_of = patches(model, order, &surface_of);
    let mut found = Vec::new();
    let pieces = order.iter().map(|&entity| (patch_of[entity], entity));
    let patches: Vec<EntityId> = order.iter().copied().filter(|&entity| patch_of[entity] == entity).collect();
    let apart = patches.iter().map(|&patch| (surface_of[patch], patch));
    for (leader, entity) in pieces.chain(apart).filter(|(leader, entity)| leader != entity) {
        found.extend(same_surface(model, leader, entity));
    }

    let mut touching = std::collections::HashSet::new();
    for &entity in order {
        for other in tangent_neighbours(model, entity, &surface_of) {
            let pair = [patch_of[entity], patch_of[other]];
            if touching.insert([pair[0].min(pair[1]), pair[0].max(pair[1])]) {
                found.push(Candidate::pair(Preference::Tangency, Tangent, pair[0], pair[1]));
            }
        }
    }
    let direction_of = comparer.leaders(Likeness::Direction, &model.elements, &patches);
    let to_leaders = |likeness: Likeness, kind: ConstraintType| {
        let leaders = comparer.leaders(likeness, &model.elements, &patches);
        let pairs = patches.iter().map(move |&patch| (leaders[patch], patch)).filter(|pair| pair.0 != pair.1);
        pairs.map(move |(leader, patch)| Candidate::pair(Preference::Alignment, kind, leader, patch))
    };
    found.extend(to_leaders(Likeness::Axis, Coaxial).chain(to_leaders(Likeness::Centre, Concentric)));
    found.extend(construction_on_faces(model, &patches));
    found.extend(to_leaders(Likeness::Direction, Parallel));
    found.extend(right_angles(model, &patches, |entity| direction_of[patch_of[entity]]));
    found.extend(centres_on_axes(model, &patches, &comparer.leaders(Likeness::Axis, &model.elements, &patches)));
    found
}

/// A construction line or point lies in the plane that it is drawn on, and so does a circle's centre.
fn construction_on_faces(model: &ModelData, patches: &[EntityId]) -> Vec<Candidate> {
    let mut found = Vec::new();
    for &drawn in patches.iter().filter(|&&patch| model.is_construction(patch)) {
        let drawn = centre_of(model, drawn).unwrap_or_else(|| Reference::base(model, drawn));
        let is_under = |face: &Face| {
            face.surface.kind == EntityType::Plane && face.touches(&drawn.element.point, model.tolerance.length)
        };
        for plane in model.entities().filter(|&entity| model.face(entity).is_some_and(is_under)) {
            propose(model, &Reference::base(model, plane), &drawn, &mut found);
        }
    }
    found.retain(|candidate| candidate.link.kind == Coincident);
    found
}

/// What is left of being coaxial for a cone or torus whose direction is held already.
fn centres_on_axes(model: &ModelData, patches: &[EntityId], axis_of: &[EntityId]) -> Vec<Candidate> {
    let mut found = Vec::new();
    for &patch in patches.iter().filter(|&&patch| axis_of[patch] != patch) {
        if let Some(centre) = centre_of(model, patch) {
            propose(model, &Reference::base(model, axis_of[patch]), &centre, &mut found);
        }
    }
    found.retain(|candidate| candidate.link.kind == Coincident);
    found
}

/// Between directions; and, for a face that is held only in part, between it and the chief directions.
fn right_angles(
    model: &ModelData,
    patches: &[EntityId],
    direction_of: impl Fn(EntityId) -> EntityId,
) -> Vec<Candidate> {
    let element = |entity: EntityId| &model.elements[entity];
    let directed = || {
        patches
            .iter()
            .copied()
            .filter(|&patch| matches!(element(patch).carrier(), Some(Carrier::Plane | Carrier::Axis)))
    };
    let chief: Vec<EntityId> =
        directed().filter(|&patch| direction_of(patch) == patch).take(CHIEF_DIRECTIONS).collect();
    let mut found = Vec::new();
    for patch in directed() {
        let neighbours = model.neighbours(patch).filter(|&other| !model.is_ignored[other]);
        let beside = neighbours.map(&direction_of).take(2 * CHIEF_DIRECTIONS);
        for other in crate::base::lists::distinct(chief.iter().copied().chain(beside)) {
            let (a, b) = (element(other), element(patch));
            let is_mixed = a.carrier() != b.carrier();
            let rank = usize::from(direction_of(patch) != patch);
            if !matches!(a.carrier(), Some(Carrier::Plane | Carrier::Axis)) {
                continue;
            } else if a.direction.dot(&b.direction).abs() <= model.tolerance.angle {
                found.push((
                    2 * rank + 1,
                    Candidate::pair(
                        Preference::Alignment,
                        if is_mixed { Parallel } else { Perpendicular },
                        other,
                        patch,
                    ),
                ));
            } else if is_mixed && a.direction.cross(&b.direction).norm() <= model.tolerance.angle {
                found.push((2 * rank, Candidate::pair(Preference::Alignment, Perpendicular, other, patch)));
            }
        }
    }
    found.sort_by_key(|pair| pair.0);
    found.into_iter().map(|pair| pair.1).collect()
}

/// Takes out the candidates that repeat nothing. With `may_overlap`, an incidence or tangency that repeats
/// only in part is taken too, since no weaker constraint says the rest of it.
fn with_relations(
    model: &ModelData,
    order: &[EntityId],
    candidates: &mut Vec<&Candidate>,
    may_overlap: bool,
) -> Result<ModelData> {
    let (mut row_space, mut draft) =
        (RowSpace::new(model.problem(), order.iter().copied(), Progress::SILENT)?, model.clone());
    for candidate in std::mem::take(candidates) {
        let may_overlap = may_overlap && !matches!(candidate.link.kind, Parallel | Perpendicular);
        let is_wanted = |gain: Gain| gain.repeats_nothing() || may_overlap && gain.new > 0;
        let Some((link, form)) = candidate.measured(model) else { continue };
        match row_space.offer(&link, &form, is_wanted) {
            Some(_) => draft.push_inferred(link)?,
            None => candidates.push(candidate),
        }
    }
    Ok(draft)
}

/// Deletes relations, which start at `first`, until none is removable, and none makes a stated
/// constraint removable or takes part in repeating a value. False if that does not settle.
fn yield_to_stated(model: &mut ModelData, first: usize, was_removable: &[ConstraintId]) -> Result<bool> {
    let is_inferred = |constraint: ConstraintId| constraint.index() >= first;
    for _ in 0..MOST_ROUNDS {
        let diagnosis = Diagnosis::new(model.problem(), Method::Sparse, Progress::SILENT)?;
        let is_exposed = |constraint: &ConstraintId| {
            !is_inferred(*constraint)
                && diagnosis.removable.binary_search(constraint).is_ok()
                && was_removable.binary_search(constraint).is_err()
        };
        let mut doomed = vec![false; model.links.len()];
        for group in &diagnosis.groups {
            let is_harmful = group.kind != GroupKind::Relation || group.constraints.iter().any(is_exposed);
            let is_mended = group.constraints.iter().any(|&constraint| doomed[constraint]);
            if let Some(&last) = group.constraints.last().filter(|&&last| is_inferred(last) && is_harmful && !is_mended)
            {
                doomed[last] = true;
            }
        }
        let mut doomed: Vec<ConstraintId> =
            model.constraint_ids().skip(first).filter(|&constraint| doomed[constraint]).collect();
        if doomed.is_empty() {
            doomed = deletions(
                &diagnosis,
                diagnosis.removable.iter().rev().copied().filter(|&constraint| is_inferred(constraint)),
            );
        }
        if doomed.is_empty() {
            return Ok(true);
        }
        model.remove_constraints(&doomed);
    }
    Ok(false)
}
