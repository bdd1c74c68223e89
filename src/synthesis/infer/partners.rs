//! The held faces that a face might be measured from, and how it stands to them.

use super::locate::Locator;
use crate::base::ids::EntityId;
use crate::base::tolerance::features::PLATE;
use crate::constraint::has_one_place;
use crate::features::{FeatureKind, Likeness};
use crate::geometry::{Carrier, EntityType};

// These bound the work for one face. The datums, from which any face can be held, are always tried.
const OF_ONE_SORT: usize = 12;
const NEAREST: usize = 6;
/// The nearest faces are looked for among so many of the last that were held.
const SEARCHED: usize = 1000;

impl Locator<'_> {
    /// The best first. Chamfers and fillets are no references, so that their sizes move nothing else.
    pub(super) fn partners(&self, entity: EntityId) -> Vec<EntityId> {
        let (features, patches) = (self.features, &self.features.patches);
        let is_usable = |id: &EntityId| self.is_held[*id] && !features.is_edge_finish(*id);
        let instance = features.instance_of(entity).filter(|own| own.kind != FeatureKind::Body);
        let adjoining = features.adjoining(entity);

        let mut found: Vec<EntityId> = Vec::new();
        found.extend(instance.iter().flat_map(|own| &own.hosts).copied().filter(is_usable).take(OF_ONE_SORT));
        found.extend(self.nearest(entity, instance.iter().flat_map(|own| &own.patches).copied().filter(is_usable)));
        found.extend(self.solid.datums.iter().chain(&self.solid.outer).chain(&self.own_frame.holders));
        found.extend(adjoining.iter().copied().filter(is_usable).take(OF_ONE_SORT));
        let is_measurable = |id: &EntityId| is_usable(id) && self.is_measurable(entity, *id);
        let beyond = adjoining.iter().filter(|&&side| patches[side].borders.len() <= 4 * OF_ONE_SORT);
        found.extend(
            self.nearest(entity, beyond.flat_map(|&side| features.adjoining(side)).copied().filter(is_measurable)),
        );
        let recent = || self.held.iter().rev().take(SEARCHED).copied();
        let like = |other: EntityId| recent().filter(move |&id| self.are_like(other, id));
        found.extend(self.nearest(entity, like(entity).filter(is_usable)));
        // What like faces were measured from, or the nearest face like that, lets a parameter serve again.
        for &used in self.used_by.get(&self.likes(entity)[0]).into_iter().flatten().rev().take(NEAREST) {
            found.extend(self.nearest(entity, like(used).chain([used]).filter(is_measurable)).take(2));
        }
        found.extend(self.nearest(entity, recent().filter(is_measurable)));
        found.extend(&self.directions);

        let mut partners = Vec::new();
        for partner in found {
            if self.is_held[partner] && !partners.contains(&partner) {
                partners.push(partner);
            }
        }
        partners
    }

    /// Also those of other solids, for the faces that place a solid among them.
    pub(super) fn all_partners(&self, entity: EntityId) -> Vec<EntityId> {
        let references = [&self.partners(entity)[..], &self.frame.holders].concat();
        self.survey.partners(entity, &references, |id| self.is_held[id])
    }

    fn nearest(&self, entity: EntityId, among: impl Iterator<Item = EntityId>) -> impl Iterator<Item = EntityId> {
        let patches = &self.features.patches;
        let mut near: Vec<(f64, EntityId)> = Vec::with_capacity(NEAREST + 1);
        for own in among.map(|id| ((patches[id].centre - patches[entity].centre).norm(), id)) {
            if near.get(NEAREST - 1).is_none_or(|last| own < *last) && !near.contains(&own) {
                near.insert(near.partition_point(|known| *known < own), own);
                near.truncate(NEAREST);
            }
        }
        near.into_iter().map(|own| own.1)
    }

    /// Whether the two are parallel, so that they have a plain distance.
    fn is_measurable(&self, a: EntityId, b: EntityId) -> bool {
        let [a, b] = [a, b].map(|id| &self.model.elements[id]);
        match (a.carrier(), b.carrier()) {
            (Some(Carrier::Plane), _) => has_one_place(b, &a.direction, &self.model.tolerance),
            (_, Some(Carrier::Plane)) => has_one_place(a, &b.direction, &self.model.tolerance),
            _ => self.survey.comparer.are_alike(Likeness::Direction, a, b),
        }
    }

    pub(super) fn are_one_feature(&self, a: EntityId, b: EntityId) -> bool {
        let [a, b] = [a, b].map(|id| self.features.instance_of(id));
        a.zip(b).is_some_and(|(a, b)| a.kind != FeatureKind::Body && std::ptr::eq(a, b))
    }

    pub(super) fn is_one_surface(&self, a: EntityId, b: EntityId) -> bool {
        self.survey.leader(Likeness::Surface, a) == self.survey.leader(Likeness::Surface, b)
    }

    /// Whether a face runs from one of two parallel planes to the other, and no further.
    pub(super) fn is_spanned(&self, plane: EntityId, other: EntityId) -> bool {
        let (patches, normal) = (&self.features.patches, self.model.elements[plane].direction);
        let [a, b] = [plane, other].map(|id| normal.dot(&self.model.elements[id].point));
        let is_between = |side: EntityId| {
            let ([low, high], slack) = (patches[side].range(&normal), patches[side].slack());
            low >= a.min(b) - slack && high <= a.max(b) + slack
        };
        let beside_other = self.features.adjoining(other);
        self.features
            .adjoining(plane)
            .iter()
            .copied()
            .any(|side| beside_other.binary_search(&side).is_ok() && is_between(side))
    }

    /// What the solid's size along an outer plane's normal is called, beside its other two.
    pub(super) fn overall_word(&self, plane: EntityId) -> &'static str {
        let (patches, normal) = (&self.features.patches, self.model.elements[plane].direction);
        let size = |direction: &crate::geometry::Vec3| {
            let ranges = self.solid.faces.iter().map(|&face| patches[face].range(direction));
            let [low, high] = ranges.fold([f64::MAX, f64::MIN], |[low, high], own| [low.min(own[0]), high.max(own[1])]);
            high - low
        };
        let is_beside = |id: &&EntityId| patches[**id].is(EntityType::Plane) && patches.are_square(plane, **id);
        let first = self
            .solid
            .datums
            .iter()
            .find(is_beside)
            .map_or(crate::geometry::across(&normal)[0], |&id| patches[id].surface.direction);
        let (own, others) = (size(&normal), [first, normal.cross(&first)].map(|direction| size(&direction)));
        match others.iter().filter(|&&other| other > own + self.model.tolerance.length).count() {
            0 => "length",
            1 => "width",
            _ if own < PLATE * others[0].min(others[1]) => "thickness",
            _ => "height",
        }
    }
}
