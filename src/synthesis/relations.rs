//! The relations that the geometry shows and a drawing leaves unsaid.
//!
//! The candidates are offered to the row space, the strongest first, and each that adds rank is taken. An analysis
//! then finds those that make a stated constraint removable or help to repeat a value. They are deleted, and the
//! weaker candidates get another turn. Each turn uses up a candidate, so this ends. A relation that later ones have
//! made removable is deleted too.

use super::alike::Likeness;
use super::propose::{Candidate, Preference, Reference, Survey, centre_of, same_surface};
use crate::analysis::{Diagnosis, GroupKind, Method, spare_constraints};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, EntityId, Id};
use crate::base::lists::distinct;
use crate::base::progress::Progress;
use crate::brep::Face;
use crate::constraint::{Constraint, ConstraintType, ConstraintType::*, Link};
use crate::geometry::{Carrier, EntityType};
use crate::model::{Model, ModelData};
use crate::report::Options;
use crate::system::{Gain, RowSpace};
use std::collections::HashSet;

/// A face is compared with so many of its neighbours' directions, beside those of the reference faces.
const NEIGHBOURS: usize = 12;

impl Model {
    /// Adds the relations that the geometry shows: split, coaxial, coplanar, tangent, parallel and
    /// perpendicular faces. Returns how many.
    ///
    /// They yield to the constraints that the model has, so add those first: none of those becomes
    /// removable or repeats a value because of them.
    ///
    /// In an assembly, a component that you have not constrained counts as rigid, and the only relations between
    /// components are the mates that their contacts give. Those yield only to constraints on the same two components.
    pub fn add_relations(&mut self) -> Result<usize> {
        self.add_relations_with(Options::default())
    }

    /// As [`Model::add_relations`], with progress.
    pub fn add_relations_with(&mut self, options: Options) -> Result<usize> {
        let (model, progress) = (self.clone(), options.progress());
        let Some(assembly) = model.0.assembly() else { return self.relate_faces(progress) };
        progress.report(0.0)?;
        self.transact(|draft| draft.relate_components(assembly, progress).and_then(|()| progress.report(1.0)))?;
        Ok(self.constraints().len() - model.constraints().len())
    }

    pub(super) fn relate_faces(&mut self, progress: Progress) -> Result<usize> {
        let before = self.0.links.len();
        progress.report(0.0)?;
        let survey = Survey::new(&self.0);
        let candidates = candidates(&survey);
        let was_removable = match before {
            0 => Vec::new(),
            _ => Diagnosis::new(self.0.problem(), Method::Sparse, progress.stage(0.1, 0.3))?.removable,
        };
        let (mut draft, mut untried) = (ModelData::clone(&self.0), candidates.iter().collect());
        for turn in 0.. {
            let progress = if turn == 0 { progress.stage(0.3, 0.9) } else { progress.paused_at(0.9) };
            let had = draft.links.len();
            draft = with_relations(&draft, &survey.order, &mut untried, progress.stage(0.0, 0.5))?;
            if draft.links.len() == had {
                break;
            }
            let has_yielded =
                before > 0 && yield_to_stated(&mut draft, before, &was_removable, progress.paused_at(0.5))?;
            draft.remove_constraints(&spare_constraints(draft.problem(), before, progress.stage(0.5, 1.0))?);
            // Where a tangency had to yield, a weaker relation may say the rest of it.
            if !has_yielded {
                break;
            }
        }
        let mut related = ModelData::clone(&self.0);
        draft.links.drain(before..).try_for_each(|link| related.push_inferred(link))?;
        progress.report(1.0)?;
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
fn candidates(survey: &Survey) -> Vec<Candidate> {
    let (model, order, mut found) = (survey.model, &survey.order, Vec::new());
    let patches: Vec<EntityId> = order.iter().copied().filter(|&entity| survey.patch(entity) == entity).collect();
    let to_leaders = |likeness: Likeness| {
        let pairs = patches.iter().map(move |&patch| (survey.patch(survey.leader(likeness, patch)), patch));
        pairs.filter(|(leader, patch)| leader != patch)
    };
    let pieces = order.iter().map(|&entity| (survey.patch(entity), entity)).filter(|(patch, piece)| patch != piece);
    for (leader, entity) in pieces.chain(to_leaders(Likeness::Surface)) {
        found.extend(same_surface(model, leader, entity));
    }

    let mut touching = HashSet::new();
    for &entity in order {
        for other in survey.tangent_neighbours(entity) {
            let pair = [entity, other].map(|face| survey.patch(face));
            if touching.insert([pair[0].min(pair[1]), pair[0].max(pair[1])]) {
                found.push(Candidate::pair(Preference::Tangency, Tangent, pair[0], pair[1]));
            }
        }
    }
    let relating = |likeness: Likeness, kind: ConstraintType| {
        to_leaders(likeness).map(move |(leader, patch)| Candidate::pair(Preference::Alignment, kind, leader, patch))
    };
    found.extend(relating(Likeness::Axis, Coaxial).chain(relating(Likeness::Centre, Concentric)));
    found.extend(construction_on_faces(survey, &patches));
    found.extend(relating(Likeness::Direction, Parallel));
    found.extend(right_angles(survey, &patches));
    found.extend(centres_on_axes(survey, to_leaders(Likeness::Axis)));
    found
}

/// A construction line or point lies in the plane that it is drawn on, and so does a circle's centre.
fn construction_on_faces(survey: &Survey, patches: &[EntityId]) -> Vec<Candidate> {
    let (model, mut found) = (survey.model, Vec::new());
    for &drawn in patches.iter().filter(|&&patch| model.is_construction(patch)) {
        let drawn = centre_of(model, drawn).unwrap_or_else(|| Reference::base(model, drawn));
        let is_under = |face: &Face| {
            face.surface.kind == EntityType::Plane && face.touches(&drawn.element.point, model.tolerance.length)
        };
        let planes: Vec<EntityId> =
            model.entities().filter(|&entity| model.face(entity).is_some_and(is_under)).collect();
        survey.offer_from_faces(&drawn, &planes, &mut found);
    }
    found.retain(|candidate| candidate.link.kind == Coincident);
    found
}

/// What is left of being coaxial for a cone or torus whose direction is held already.
fn centres_on_axes(survey: &Survey, coaxial: impl Iterator<Item = (EntityId, EntityId)>) -> Vec<Candidate> {
    let mut found = Vec::new();
    for (axis, patch) in coaxial {
        centre_of(survey.model, patch).iter().for_each(|centre| survey.offer_from_faces(centre, &[axis], &mut found));
    }
    found.retain(|candidate| candidate.link.kind == Coincident);
    found
}

/// Between each direction and those of the reference faces and of its neighbours. The first face of a direction comes
/// before the others, which need one only if they are held in part, and two equations come before one.
fn right_angles(survey: &Survey, patches: &[EntityId]) -> Vec<Candidate> {
    let (model, angle) = (survey.model, survey.model.tolerance.angle);
    let direction_of = |entity: EntityId| survey.patch(survey.leader(Likeness::Direction, entity));
    let has_direction =
        |&entity: &EntityId| matches!(model.elements[entity].carrier(), Some(Carrier::Plane | Carrier::Axis));
    let (references, mut found) = (survey.references(patches), Vec::new());
    for patch in patches.iter().copied().filter(has_direction) {
        let neighbours = model.neighbours(patch).filter(|&other| !model.is_ignored[other]).take(NEIGHBOURS);
        let is_later = direction_of(patch) != patch;
        for other in distinct(references.iter().copied().chain(neighbours).filter(has_direction).map(direction_of)) {
            let (a, b) = (&model.elements[other], &model.elements[patch]);
            let is_mixed = a.carrier() != b.carrier();
            let relation = |kind: ConstraintType| Candidate::pair(Preference::Alignment, kind, other, patch);
            if a.direction.dot(&b.direction).abs() <= angle {
                found.push(((is_later, 1), relation(if is_mixed { Parallel } else { Perpendicular })));
            } else if is_mixed && a.direction.cross(&b.direction).norm() <= angle {
                found.push(((is_later, 0), relation(Perpendicular)));
            }
        }
    }
    found.sort_by_key(|pair| pair.0);
    found.into_iter().map(|pair| pair.1).collect()
}

/// Takes out the candidates that repeat nothing. An incidence or tangency that repeats only in part is taken too,
/// since no weaker constraint says the rest of it.
fn with_relations(
    model: &ModelData,
    order: &[EntityId],
    candidates: &mut Vec<&Candidate>,
    progress: Progress,
) -> Result<ModelData> {
    let mut row_space = RowSpace::new(model.problem(), order.iter().copied(), progress.paused_at(0.0))?;
    let (mut draft, count) = (model.clone(), candidates.len());
    for (done, candidate) in std::mem::take(candidates).into_iter().enumerate() {
        progress.step(done, count)?;
        let may_overlap = !matches!(candidate.link.kind, Parallel | Perpendicular);
        let is_wanted = |gain: Gain| gain.repeats_nothing() || may_overlap && gain.new > 0;
        let Some((link, form)) = candidate.measured(model) else { continue };
        match row_space.offer(&link, &form, is_wanted) {
            Some(_) => draft.push_inferred(link)?,
            None => candidates.push(candidate),
        }
    }
    Ok(draft)
}

/// Deletes relations, which start at `first`, until none makes a stated constraint removable or takes part in repeating
/// a value. Returns whether any had to yield, and so may have left something loose.
fn yield_to_stated(
    model: &mut ModelData,
    first: usize,
    was_removable: &[ConstraintId],
    progress: Progress,
) -> Result<bool> {
    let is_inferred = |constraint: ConstraintId| constraint.index() >= first;
    let mut has_yielded = false;
    loop {
        let diagnosis = Diagnosis::new(model.problem(), Method::Sparse, progress)?;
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
        let doomed: Vec<ConstraintId> = model.constraint_ids().filter(|&constraint| doomed[constraint]).collect();
        if doomed.is_empty() {
            return Ok(has_yielded);
        }
        model.remove_constraints(&doomed);
        has_yielded = true;
    }
}
