//! The one source of reference faces, and of the constraints that could tie a face to them.
//!
//! A [`Survey`] reads the geometry once: which faces share a direction, an axis, a centre or a surface. Relations,
//! PMI, inference and repair then ask it the same three questions: which faces are the datums, which held faces is
//! this one best measured from, and what holds between them. It only offers; a [`Planner`](super::Planner) or a
//! [`RowSpace`](crate::system::RowSpace) decides what is taken.

use super::{Candidate, Preference, Reference, centre_of, corners_of, edges_of, propose, rims_of};
use super::{same_surface, sizes_of, tangent_neighbours};
use crate::base::ids::EntityId;
use crate::base::lists::Lists;
use crate::base::tolerance::synthesis::NARROWS_FRAME;
use crate::constraint::ConstraintType;
use crate::geometry::{Body, Carrier, EntityType, Fit, Operand, Site};
use crate::model::ModelData;
use crate::synthesis::alike::{Comparer, Likeness, by_importance};
use std::cell::OnceCell;

// These bound how many alternatives are offered for one face. The datums, which can hold any face, always are.
const NEIGHBOURS: usize = 8;
const LANDMARKS: usize = 6;
/// A held face of a class is looked for among so many of its most important members.
const CLASS_MEMBERS: usize = 32;
/// So many of the vertices, edges and centres that a model file names are looked at.
const NAMED_POINTS: usize = 200;

/// The entities that are alike in one respect.
struct Classes {
    /// For each entity, the most important of its class.
    leaders: Vec<EntityId>,
    /// For each leader, its class in order of importance.
    members: OnceCell<Lists<EntityId>>,
}

pub(crate) struct Survey<'a> {
    pub model: &'a ModelData,
    pub comparer: Comparer,
    /// The entities, those that make the best datums first.
    pub order: Vec<EntityId>,
    /// By [`Likeness`].
    classes: [OnceCell<Classes>; 4],
    patches: OnceCell<Vec<EntityId>>,
}

impl<'a> Survey<'a> {
    pub fn new(model: &'a ModelData) -> Self {
        let (classes, patches) = Default::default();
        Self { model, comparer: Comparer::new(model), order: by_importance(model), classes, patches }
    }

    fn classes(&self, likeness: Likeness) -> &Classes {
        self.classes[likeness as usize].get_or_init(|| Classes {
            leaders: self.comparer.leaders(likeness, &self.model.elements, &self.order),
            members: OnceCell::new(),
        })
    }

    /// The most important entity that is like this one; itself if there is none.
    pub fn leader(&self, likeness: Likeness, entity: EntityId) -> EntityId {
        self.classes(likeness).leaders[entity]
    }

    /// The most important held entity that is like this one.
    pub fn held_like(
        &self,
        likeness: Likeness,
        entity: EntityId,
        is_held: impl Fn(EntityId) -> bool,
    ) -> Option<EntityId> {
        let Classes { leaders, members } = self.classes(likeness);
        let members =
            members.get_or_init(|| Lists::gather(leaders.len(), self.order.iter().map(|&own| (leaders[own], own))));
        members[leaders[entity]].iter().copied().take(CLASS_MEMBERS).find(|&other| is_held(other))
    }

    /// The most important of the adjoining faces that make up one piece of surface with this one.
    pub fn patch(&self, entity: EntityId) -> EntityId {
        let find = || super::patches(self.model, &self.order, &self.classes(Likeness::Surface).leaders);
        self.patches.get_or_init(find)[entity]
    }

    /// The faces on other surfaces that run smoothly into this one.
    pub fn tangent_neighbours(&self, entity: EntityId) -> Vec<EntityId> {
        if self.model.brep.is_none() {
            return Vec::new();
        }
        tangent_neighbours(self.model, entity, &self.classes(Likeness::Surface).leaders)
    }

    pub fn site(&self, entity: EntityId) -> Site {
        Site::new(&self.model.elements[entity], &self.comparer.centre, self.comparer.extent)
    }

    /// Of `faces`, the best first: up to three planes at right angles, then whatever else it takes to fix a frame.
    pub fn datums(&self, faces: &[EntityId]) -> Vec<EntityId> {
        let element = |entity: EntityId| &self.model.elements[entity];
        let mut datums: Vec<EntityId> = Vec::new();
        for &plane in faces.iter().filter(|&&face| element(face).kind == EntityType::Plane) {
            let cosine = |datum: EntityId| element(datum).direction.dot(&element(plane).direction);
            if datums.iter().all(|&datum| cosine(datum).abs() <= self.model.tolerance.angle) {
                datums.push(plane);
            }
        }
        let axes = faces.iter().filter(|&&face| element(face).carrier() == Some(Carrier::Axis));
        let mut others = axes.chain(faces).copied();
        if datums.is_empty() {
            datums.extend(others.next());
        }
        let (Some(&first), still) = (datums.first(), Default::default()) else { return datums };
        let mut frame = Body::new(&self.site(first), &still);
        datums.iter().for_each(|&datum| _ = frame.admit(&self.site(datum), &still, NARROWS_FRAME));
        for entity in others.filter(|&entity| element(entity).carrier().is_some()) {
            if frame.slack.is_empty() {
                break;
            } else if let Fit::Tightens(tighter) = frame.fit(&self.site(entity), &still, NARROWS_FRAME) {
                frame = tighter;
                datums.push(entity);
            }
        }
        datums
    }

    /// Of `faces`, the best first: the datums, and then a few more, each of a direction that those before it lack.
    pub fn references(&self, faces: &[EntityId]) -> Vec<EntityId> {
        let (elements, mut references) = (&self.model.elements, self.datums(faces));
        let most = references.len() + LANDMARKS;
        for &face in faces.iter().filter(|&&face| elements[face].carrier().is_some()) {
            let is_like = |&known: &EntityId| {
                let has_direction = elements[face].kind.has_direction();
                known == face
                    || has_direction && self.comparer.are_alike(Likeness::Direction, &elements[known], &elements[face])
            };
            if references.len() == most {
                break;
            } else if !references.iter().any(is_like) {
                references.push(face);
            }
        }
        references
    }

    /// The held faces to measure `entity` from, the best first: those on its axis or centre, the `references`, those
    /// parallel to it or to a neighbour, and its neighbours.
    pub fn partners(
        &self,
        entity: EntityId,
        references: &[EntityId],
        is_held: impl Fn(EntityId) -> bool + Copy,
    ) -> Vec<EntityId> {
        let neighbours = || self.model.neighbours(entity).filter(|&other| is_held(other)).take(NEIGHBOURS);
        let centred = [Likeness::Axis, Likeness::Centre].map(|likeness| self.held_like(likeness, entity, is_held));
        let directed = [entity].into_iter().chain(neighbours());
        let parallel = directed.filter_map(|face| self.held_like(Likeness::Direction, face, is_held));
        let all = centred.into_iter().flatten().chain(references.iter().copied()).chain(parallel).chain(neighbours());
        let mut partners = Vec::new();
        for partner in all {
            if is_held(partner) && !partners.contains(&partner) {
                partners.push(partner);
            }
        }
        partners
    }

    /// What could give an entity's sizes: those of the face that it is a piece of, or its own.
    pub fn sizes(&self, entity: EntityId) -> Vec<Candidate> {
        let whole = self.model.brep.as_ref().map(|_| self.patch(entity)).filter(|&whole| whole != entity);
        let mut sizes = whole.map_or_else(Vec::new, |whole| same_surface(self.model, whole, entity));
        sizes.retain(|candidate| candidate.link.kind != ConstraintType::Coaxial);
        sizes.extend(sizes_of(self.model, entity, !self.tangent_neighbours(entity).is_empty()));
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
        let from_held = |held: Reference, out: &mut Vec<Candidate>| propose(model, &held, &own, out);
        centre_of(model, entity).iter().for_each(|centre| self.offer_from_faces(centre, partners, out));
        partners.iter().filter_map(|&partner| centre_of(model, partner)).for_each(|centre| from_held(centre, out));

        let is_usable = |base: EntityId| base == entity || is_held(base);
        self.offer_own_points(entity, partners, is_usable, out);
        for &partner in partners {
            let points = corners_of(model, partner, is_held).take(2).chain(rims_of(model, partner, is_held).take(1));
            points.for_each(|point| from_held(point, out));
        }
        let edges = partners.iter().take(3).flat_map(|&partner| edges_of(model, partner, is_held).take(4));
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
        let model = self.model;
        for point in corners_of(model, entity, is_usable).take(2).chain(rims_of(model, entity, is_usable).take(1)) {
            let is_apart = |&plane: &EntityId| {
                model.elements[plane].kind == EntityType::Plane && point.all_bases(|base| base != plane)
            };
            self.offer_from_faces(&point, &partners.iter().copied().filter(is_apart).collect::<Vec<_>>(), out);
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
            let points = points.filter(|point| point.all_bases(is_member)).take(LANDMARKS);
            faces.iter().map(|&face| Reference::base(model, face)).chain(points).collect()
        };
        let moving = operands(moving, &is_moving);
        for held in operands(held, &is_held) {
            let is_named = |own: &&Reference| own.operand.base().is_none() || held.operand.base().is_none();
            moving.iter().filter(is_named).for_each(|own| propose(model, &held, own, out));
        }
    }
}
