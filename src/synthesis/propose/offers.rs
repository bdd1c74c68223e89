//! The candidates that a [`Survey`] offers for a face, given the faces that it may be measured from.

use super::{Candidate, Preference, Reference, Survey, propose};
use super::{same_surface, sizes_of};
use crate::base::ids::EntityId;
use crate::base::tolerance::synthesis::NEAR_CENTRE;
use crate::constraint::ConstraintType;
use crate::features::Likeness;
use crate::geometry::{EntityType, Operand};

/// So many of the vertices, edges and centres that a model file names are looked at.
const NAMED_POINTS: usize = 200;
/// And so many of those are offered for one part.
const NAMED_FOR_A_PART: usize = 6;

impl Survey<'_> {
    /// The one constraint that makes a face a fillet, a chamfer or a full round between two others.
    pub fn defining(&self, face: EntityId) -> Option<Candidate> {
        let link = self.model.face(face).and_then(|_| self.features().defining_link(face))?;
        let is_there = |operand: &Operand| operand.base().is_some_and(|base| !self.model.is_ignored[base]);
        link.on.iter().all(is_there).then_some(Candidate { preference: Preference::Tangency, link })
    }

    /// What could give an entity's sizes: those of the face that it is a piece of, the fillet or chamfer that it
    /// is, or its own.
    pub fn sizes(&self, entity: EntityId) -> Vec<Candidate> {
        let whole = self.model.brep.as_ref().map(|_| self.patch(entity)).filter(|&whole| whole != entity);
        let mut sizes = whole.map_or_else(Vec::new, |whole| same_surface(self.model, whole, entity));
        sizes.retain(|candidate| candidate.link.kind != ConstraintType::Coaxial);
        sizes.extend(self.defining(entity));
        sizes.extend(sizes_of(self.model, entity, self.is_arc(entity)));
        sizes
    }

    /// Appends what makes `entity` one surface with a held face, or tangent to a held neighbour.
    pub fn offer_contacts(&self, entity: EntityId, is_held: impl Fn(EntityId) -> bool, out: &mut Vec<Candidate>) {
        if let Some(twin) = self.held_like(Likeness::Surface, entity, &is_held) {
            out.extend(same_surface(self.model, twin, entity));
        }
        let touched = self.tangent_neighbours(entity).into_iter().filter(|&other| is_held(other));
        out.extend(touched.map(|other| Candidate::pair(Preference::Tangency, ConstraintType::Tangent, other, entity)));
    }

    /// Appends what could be said of how `moving` lies to each of the `partners`.
    pub fn offer_from_faces(&self, moving: &Reference, partners: &[EntityId], out: &mut Vec<Candidate>) {
        partners.iter().for_each(|&held| propose(self.model, &Reference::base(self.model, held), moving, out));
    }

    /// Where no face is parallel to it, a face is located by its own centre and corners, or from others' centres,
    /// corners and edges. Centres of faces come first, since they outlast more edits than vertices do.
    pub fn offer_from_points(
        &self,
        entity: EntityId,
        partners: &[EntityId],
        is_held: impl Fn(EntityId) -> bool + Copy,
        out: &mut Vec<Candidate>,
    ) {
        let (model, own) = (self.model, Reference::base(self.model, entity));
        let from_held = |held: &Reference, out: &mut Vec<Candidate>| propose(model, held, &own, out);
        let (landmarks, reach) = (&self.landmarks, NEAR_CENTRE * self.comparer.extent);
        let near_centre =
            |face| landmarks.centre(face).filter(|own| (own.element.point - self.comparer.centre).norm() <= reach);
        near_centre(entity).iter().for_each(|centre| self.offer_from_faces(centre, partners, out));
        partners.iter().filter_map(|&partner| near_centre(partner)).for_each(|centre| from_held(centre, out));

        let is_usable = |base: EntityId| base == entity || is_held(base);
        self.offer_own_points(entity, partners, is_usable, out);
        for &partner in partners {
            let points = landmarks.corners(partner, is_held).take(2).chain(landmarks.rims(partner, is_held).take(1));
            points.for_each(|point| from_held(point, out));
        }
        let edges = partners.iter().take(3).flat_map(|&partner| landmarks.edges(partner, is_held).take(4));
        edges.for_each(|edge| from_held(edge, out));
    }

    /// Appends the distances from the partners to those of the entity's corners and rims that lie on usable faces.
    pub fn offer_own_points(
        &self,
        entity: EntityId,
        partners: &[EntityId],
        is_usable: impl Fn(EntityId) -> bool + Copy,
        out: &mut Vec<Candidate>,
    ) {
        let (model, landmarks) = (self.model, &self.landmarks);
        for point in landmarks.corners(entity, is_usable).take(2).chain(landmarks.rims(entity, is_usable).take(1)) {
            let is_apart = |&plane: &EntityId| {
                model.elements[plane].kind == EntityType::Plane && point.all_bases(|base| base != plane)
            };
            self.offer_from_faces(point, &partners.iter().copied().filter(is_apart).collect::<Vec<_>>(), out);
        }
    }

    /// Appends what could be said between two sets of entities by the vertices, edges and centres that the model
    /// names. Each set is given by its chief faces and a test for its members.
    pub fn offer_from_named(
        &self,
        (moving, is_moving): (&[EntityId], impl Fn(EntityId) -> bool),
        (held, is_held): (&[EntityId], impl Fn(EntityId) -> bool),
        out: &mut Vec<Candidate>,
    ) {
        let model = self.model;
        let operands = |faces: &[EntityId], is_member: &dyn Fn(EntityId) -> bool| -> Vec<Reference> {
            let named = model.derived.iter().take(NAMED_POINTS);
            let points = named.filter_map(|derived| Reference::new(model, Operand::Derived(derived.clone())));
            let points = points.filter(|point| point.all_bases(is_member)).take(NAMED_FOR_A_PART);
            faces.iter().map(|&face| Reference::base(model, face)).chain(points).collect()
        };
        let moving = operands(moving, &is_moving);
        for held in operands(held, &is_held) {
            let is_named = |own: &&Reference| own.operand.base().is_none() || held.operand.base().is_none();
            moving.iter().filter(is_named).for_each(|own| propose(model, &held, own, out));
        }
    }
}
