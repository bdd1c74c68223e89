//! The one source of reference faces, and of the constraints that could tie a face to them.
//!
//! A [`Survey`] reads the geometry once: which faces share a direction, an axis, a centre or a surface, and which
//! features they make. Relations,
//! PMI, inference and repair then ask it the same three questions: which faces are the datums, which held faces is
//! this one best measured from, and what holds between them. It only offers; a [`Planner`](super::Planner) or a
//! [`RowSpace`](crate::system::RowSpace) decides what is taken.

use super::{Landmarks, tangent_neighbours};
use crate::base::ids::EntityId;
use crate::base::lists::Lists;
use crate::base::tolerance::synthesis::{LONGEST_ARC, NARROWS_FRAME};
use crate::features::{Comparer, FeatureKind, Features, Likeness};
use crate::geometry::{Body, Carrier, EntityType, Fit, Site};
use crate::model::ModelData;
use crate::report::Report;
use crate::synthesis::alike::by_importance;
use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

// These bound how many alternatives are offered for one face. The datums, which can hold any face, always are.
const NEIGHBOURS: usize = 8;
const LANDMARKS: usize = 6;
/// A held face of a class is looked for among so many of its most important members.
const CLASS_MEMBERS: usize = 32;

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
    pub(super) landmarks: Landmarks<'a>,
    /// By [`Likeness`].
    classes: [OnceCell<Classes>; 4],
    patches: OnceCell<Vec<EntityId>>,
    features: Arc<OnceLock<Features>>,
    /// For each entity, how many stated constraints are on it.
    degrees: OnceCell<Vec<u32>>,
    solid_datums: OnceCell<HashMap<u32, Vec<EntityId>>>,
}

impl<'a> Survey<'a> {
    pub fn new(model: &'a ModelData) -> Self {
        let (classes, patches, features, degrees, solid_datums) = Default::default();
        Self {
            model,
            comparer: Comparer::new(model),
            order: by_importance(model),
            landmarks: Landmarks::new(model),
            classes,
            patches,
            features,
            degrees,
            solid_datums,
        }
    }

    pub fn of_report(report: &'a Report) -> Self {
        Self { features: report.recognised.clone(), ..Self::new(&report.model.0) }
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

    /// What a designer sees in the shape; nothing without one.
    pub fn features(&self) -> &Features {
        let model = self.model;
        self.features.get_or_init(|| Features::recognise(&model.elements, model.brep.as_deref(), model.tolerance))
    }

    /// The entities that make the best datums first: planes, those that the user has put most constraints on, and
    /// the largest.
    pub fn by_connection(&self, entities: &[EntityId]) -> Vec<EntityId> {
        let model = self.model;
        let degrees = self.degrees.get_or_init(|| {
            let mut degrees = vec![0; model.elements.len()];
            let stated = model.constraint_ids().filter(|&own| !model.constraints[own].inferred);
            stated
                .flat_map(|own| &model.links[own].on)
                .for_each(|operand| operand.for_each_base(|base| degrees[base] += 1));
            degrees
        });
        let mut entities = entities.to_vec();
        entities.sort_by_cached_key(|&entity| {
            (model.elements[entity].kind != EntityType::Plane, Reverse((degrees[entity], model.area_rank(entity))))
        });
        entities
    }

    /// The datums of the solid that a face is on; none for an entity that is not a face.
    pub fn solid_datums(&self, entity: EntityId) -> &[EntityId] {
        let Some(face) = self.model.face(entity) else { return &[] };
        let by_solid = self.solid_datums.get_or_init(|| {
            let mut faces: HashMap<u32, Vec<EntityId>> = HashMap::new();
            for own in self.by_connection(&self.order) {
                self.model.face(own).into_iter().for_each(|face| faces.entry(face.body).or_default().push(own));
            }
            // A pocket's wall or a chamfer is no datum, though a hole can be where the body is round.
            let is_fit = |&own: &EntityId| match self.features().kind_of(own) {
                FeatureKind::Body => true,
                kind => kind <= FeatureKind::Hole && self.model.elements[own].kind == EntityType::Cylinder,
            };
            for faces in faces.values_mut() {
                faces.retain(is_fit);
                faces.sort_by_key(|&own| self.features().kind_of(own) != FeatureKind::Body);
            }
            faces.into_iter().map(|(solid, faces)| (solid, self.datums(&faces))).collect()
        });
        by_solid.get(&face.body).map_or(&[], Vec::as_slice)
    }

    /// Sorts a shape's faces as one would dimension them: datums, the body, its features, then chamfers and fillets.
    pub fn turn(&self, face: EntityId) -> impl Ord + use<> {
        let place = self.solid_datums(face).iter().position(|&datum| datum == face);
        let is_construction = self.model.is_construction(face);
        (is_construction, place.map_or((usize::MAX, self.features().kind_of(face)), |place| (place, FeatureKind::Body)))
    }

    /// What a designer measures a face from: the face that its feature is cut into, the rest of that feature, and the
    /// datums of its solid.
    pub fn preferred(&self, face: EntityId) -> Vec<EntityId> {
        let mut preferred = Vec::new();
        let instance = self.model.brep.as_ref().and_then(|_| self.features().instance_of(face));
        if let Some(instance) = instance.filter(|instance| instance.kind != FeatureKind::Body) {
            // A hole is located from the datums, and not from the flat of its own counterbore or a wall beside it.
            let is_plane = |entity: EntityId| self.model.elements[entity].kind == EntityType::Plane;
            let others = instance.patches.iter().copied().filter(|&other| is_plane(face) && is_plane(other));
            preferred.extend(self.features().entry(instance, face).into_iter().chain(others.take(NEIGHBOURS)));
        }
        preferred.extend(self.solid_datums(face));
        preferred
    }

    /// Whether a drawing would give a round face a radius and not a diameter.
    pub fn is_arc(&self, face: EntityId) -> bool {
        self.model.face(face).is_some() && self.features().patches[face].sweep <= LONGEST_ARC
    }
}
