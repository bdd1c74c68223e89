//! The order in which a designer would build a part, and so the order in which its faces are located.
//!
//! For each solid: its datums, the faces opposite them, the rest of its body, then its features from the largest down,
//! and last its chamfers, fillets and freeform faces, which follow the others.

use crate::base::ids::EntityId;
use crate::base::tolerance::features::{CLOSED_SWEEP, DATUM_AREA};
use crate::features::{FeatureKind, Features, Finish, Instance, Likeness, Step};
use crate::geometry::{EntityType::*, Vec3};
use crate::synthesis::propose::Survey;
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub(super) struct Solid {
    pub datums: Vec<EntityId>,
    /// The planes that bound its body, in the directions of its datums.
    pub outer: Vec<EntityId>,
    pub faces: Vec<EntityId>,
}

/// The largest first. Entities that are no faces of a shape count as one solid.
pub(super) fn solids(survey: &Survey, features: &Features) -> Vec<Solid> {
    if survey.model.brep.is_none() {
        let datums = survey.datums(&survey.order);
        let others = survey.order.iter().filter(|entity| !datums.contains(entity));
        let mut faces: Vec<EntityId> = datums.iter().chain(others).copied().collect();
        faces[datums.len()..].sort_by_key(|&entity| !survey.model.elements[entity].has_known_shape());
        return vec![Solid { datums, outer: Vec::new(), faces }];
    }
    let mut bodies = features.patches.bodies();
    bodies.sort_by_key(|body| -features.patches.rank(body[0]));
    let mut sequence = Sequence {
        survey,
        features,
        is_listed: survey.model.is_ignored.clone(),
        solid: Solid::default(),
        inner_bends: HashMap::new(),
    };
    bodies.iter().map(|body| sequence.solid(body)).collect()
}

struct Sequence<'a> {
    survey: &'a Survey<'a>,
    features: &'a Features,
    is_listed: Vec<bool>,
    solid: Solid,
    /// For each axis, a hollow fillet on it.
    inner_bends: HashMap<EntityId, EntityId>,
}

impl Sequence<'_> {
    /// `body` has its largest patches first.
    fn solid(&mut self, body: &[EntityId]) -> Solid {
        let (features, patches) = (self.features, &self.features.patches);
        let main = self.main_patches(body);
        self.choose_datums(&main);
        for patch in [self.solid.datums.clone(), self.solid.outer.clone()].concat() {
            self.list(patch);
        }
        self.list_in_tiers(&main);

        // A group goes where its largest patch stands.
        let (mut places, mut seen) = (HashMap::new(), HashSet::new());
        let is_new = |own: &&Instance| {
            (FeatureKind::Boss..=FeatureKind::Hole).contains(&own.kind) && seen.insert(own.patches[0])
        };
        let mut instances: Vec<&Instance> =
            body.iter().filter_map(|&id| features.instance_of(id)).filter(is_new).collect();
        instances.sort_by_cached_key(|own| {
            let place = places.len();
            (own.kind == FeatureKind::Hole, *places.entry(features.group_of(own.patches[0])).or_insert(place))
        });
        instances.into_iter().for_each(|own| self.list_in_tiers(&own.patches));

        let is_inner_bend = |id: &&EntityId| {
            features.kind_of(**id) == FeatureKind::Fillet && patches[**id].is_hollow && patches[**id].is(Cylinder)
        };
        self.inner_bends =
            body.iter().filter(is_inner_bend).map(|&id| (self.survey.leader(Likeness::Axis, id), id)).collect();
        let mut last = body.to_vec();
        last.sort_by_key(|&id| match features.finishes.get(&id) {
            _ if !patches[id].surface.has_known_shape() => 3,
            Some(Finish::Chamfer(_)) => 0,
            Some(Finish::Fillet(Some(_))) => 1,
            _ => 2,
        });
        last.into_iter().for_each(|patch| self.list(patch));
        std::mem::take(&mut self.solid)
    }

    /// The body's own patches. On a turned part, the bosses on its axis are steps of the body.
    fn main_patches(&self, body: &[EntityId]) -> Vec<EntityId> {
        let (features, patches) = (self.features, &self.features.patches);
        let is_own = |id: EntityId| features.kind_of(id) == FeatureKind::Body;
        let axis =
            body.iter().copied().find(|&id| is_own(id) && patches[id].is(Cylinder) && patches[id].sweep > CLOSED_SWEEP);
        let is_step = |boss: &Instance| {
            let is_turned = |axis: EntityId| boss.patches.iter().any(|&side| patches.are_coaxial(axis, side));
            boss.kind == FeatureKind::Boss && axis.is_some_and(is_turned)
        };
        let is_main = |&id: &EntityId| is_own(id) || features.instance_of(id).is_some_and(is_step);
        body.iter().copied().filter(|&id| !self.is_listed[id]).filter(is_main).collect()
    }

    fn choose_datums(&mut self, main: &[EntityId]) {
        let patches = &self.features.patches;
        let round = main.iter().find(|&&id| patches[id].is(Cylinder) && !patches[id].is_hollow);
        let is_fit = |&id: &EntityId| {
            // A small flat on a round part is measured from its axis, and not the axis from the flat.
            let is_flat = |&round: &EntityId| {
                patches[id].area < DATUM_AREA * patches[round].area && !patches.are_collinear(round, id)
            };
            patches[id].surface.has_known_shape() && !round.is_some_and(is_flat)
        };
        self.solid.datums = self.survey.datums(&main.iter().copied().filter(is_fit).collect::<Vec<_>>());
        for datum in self.solid.datums.iter_mut().filter(|datum| patches[**datum].is(Plane)) {
            let furthest = |outward: Vec3| {
                let end = main.iter().map(|&id| patches[id].range(&outward)[1]).fold(f64::MIN, f64::max);
                let is_at_end = |&id: &EntityId| {
                    let own = &patches[id].surface;
                    patches[id].is(Plane)
                        && patches.are_collinear(*datum, id)
                        && own.direction.dot(&outward) > 0.0
                        && outward.dot(&own.point) >= end - patches[id].slack()
                };
                main.iter().copied().find(is_at_end)
            };
            let outer: Vec<EntityId> =
                [1.0, -1.0].into_iter().filter_map(|side| furthest(patches[*datum].surface.direction * side)).collect();
            // Of two equal ends, the part was most likely sketched on the one at the origin.
            let is_at_origin = |id: EntityId| {
                let own = &patches[id].surface;
                own.direction.dot(&own.point).abs() <= self.survey.model.tolerance.length
            };
            let preference = |&id: &EntityId| (-patches.rank(id), !is_at_origin(id), id != *datum);
            *datum = outer.iter().copied().min_by_key(preference).unwrap_or(*datum);
            self.solid.outer.extend(outer);
        }
    }

    /// Slopes come after the faces that their edges are measured from, and a plane after the arcs that it spans.
    fn list_in_tiers(&mut self, own: &[EntityId]) {
        let (features, patches) = (self.features, &self.features.patches);
        let mut own: Vec<EntityId> = own.iter().copied().filter(|&id| patches[id].surface.has_known_shape()).collect();
        own.sort_by_cached_key(|&id| match patches[id].surface.kind {
            Cylinder if matches!(features.kind_of(id), FeatureKind::Hole | FeatureKind::Slot | FeatureKind::Boss) => 0,
            Cylinder => 1,
            Plane if self.solid.datums.iter().any(|&datum| patches.are_collinear(datum, id)) => 1,
            Plane => 2,
            _ => 3,
        });
        own.into_iter().for_each(|patch| self.list(patch));
    }

    /// Lists a patch's faces, after the patches that it is made from.
    fn list(&mut self, patch: EntityId) {
        let mut open = vec![(patch, false)];
        while let Some((patch, is_ready)) = open.pop() {
            let faces = &self.features.patches[patch].faces;
            if is_ready {
                self.solid.faces.extend(faces.iter().filter(|&&face| !self.survey.model.is_ignored[face]));
            } else if faces.iter().any(|&face| !self.is_listed[face]) {
                faces.iter().for_each(|&face| self.is_listed[face] = true);
                open.push((patch, true));
                open.extend(self.sources(patch).into_iter().map(|source| (source, false)));
            }
        }
    }

    fn sources(&self, patch: EntityId) -> Vec<EntityId> {
        let (mut sources, own) = (Vec::new(), &self.features.patches[patch]);
        sources.extend(self.features.hole_within_flats(patch));
        if let Some(repetition) = self.features.repetitions.get(&patch) {
            sources.push(repetition.previous);
            sources.extend(if let Step::Turn(axis) = repetition.step { axis } else { None });
        }
        if let Some(Finish::Fillet(Some(supports)) | Finish::Chamfer(supports)) = self.features.finishes.get(&patch) {
            // A bend is drawn by its inner radius.
            let inner = self.inner_bends.get(&self.survey.leader(Likeness::Axis, patch)).filter(|_| !own.is_hollow);
            sources.extend(inner.into_iter().chain(supports));
        }
        sources
    }
}
