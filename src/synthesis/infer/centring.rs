//! Offers that use the part's symmetry.

use super::cost::Directness;
use super::locate::Locator;
use super::offer::{Offer, candidate};
use crate::base::ids::EntityId;
use crate::constraint::{ConstraintType::*, Link, has_one_place};
use crate::features::{FeatureKind, Likeness};
use crate::geometry::{EntityType, Operand, Vec3, reject};
use crate::synthesis::propose::{Candidate, Preference};

/// A face's mirror image is looked for among so many like faces.
const MOST_MATES: usize = 64;

impl Locator<'_> {
    /// The face by itself, or with its mirror image, midway between two planes or about an axis.
    pub(super) fn centring_offers(&self, entity: EntityId, axes: &[EntityId]) -> Vec<Offer> {
        let (elements, tolerance) = (&self.model.elements, &self.model.tolerance);
        let (own, mut offers) = (&elements[entity], Vec::new());
        let mut middles: Vec<(Vec3, Vec3, &[EntityId])> = Vec::new();
        // Midway between two faces that it has nothing to do with, a face lies by chance.
        let is_about = |side: &EntityId| {
            let are_of_body = [entity, *side].iter().all(|&id| self.features.kind_of(id) == FeatureKind::Body);
            are_of_body || self.are_one_feature(entity, *side) || self.standing(entity, *side) <= Directness::FromDatum
        };
        let is_meant = |pair: &&[EntityId; 2]| {
            has_one_place(own, &elements[pair[0]].direction, tolerance) && pair.iter().all(is_about)
        };
        for pair @ &[a, b] in self.middles.iter().filter(is_meant) {
            middles.push((elements[a].direction, (elements[a].point + elements[b].point) / 2.0, pair));
        }
        let is_beside = |axis: &&EntityId| {
            own.kind == EntityType::Plane && has_one_place(&elements[**axis], &own.direction, tolerance)
        };
        middles.extend(
            axes.iter()
                .filter(is_beside)
                .map(|axis| (own.direction, elements[*axis].point, std::slice::from_ref(axis))),
        );
        for (normal, middle, about) in middles {
            let off = normal.dot(&(own.point - middle));
            let centered = |on: &[&[EntityId]]| Candidate {
                preference: Preference::FromPlane,
                link: Link::new(Centered, on.concat().into_iter().map(Operand::Base)),
            };
            if off.abs() <= tolerance.length {
                offers.extend(self.priced(entity, (about.len() == 2).then(|| centered(&[&[entity], about]))));
            } else if let Some(mate) = self.mate(entity, &normal, off) {
                let (link, apart) = match (about, own.kind) {
                    ([_], _) => (
                        centered(&[about, &[entity, mate]]),
                        candidate(Preference::FromPlane, Distance, [entity, mate]),
                    ),
                    (_, EntityType::Plane) => (
                        centered(&[&[entity, mate], about]),
                        candidate(Preference::FromPlane, Distance, [entity, mate]),
                    ),
                    _ => (
                        centered(&[&[entity, mate], about]),
                        candidate(Preference::FromPlane, DistanceAlong, [entity, mate, about[0]]),
                    ),
                };
                for (offer, mut apart) in self.priced(entity, [link]).into_iter().zip(self.priced(mate, [apart])) {
                    // A spacing about the middle is as direct as a margin from the edge.
                    if let Some(dimension) = &mut apart.dimension {
                        dimension.directness = dimension.directness.min(Directness::Spanned);
                        apart.cost = self.cost(dimension);
                    }
                    offers.push(Offer { cost: apart.cost, mate: Some(Box::new((mate, apart))), ..offer });
                }
            }
        }
        offers
    }

    /// The face's image across a middle that is `off` away along `normal`, if nothing else will locate that.
    fn mate(&self, entity: EntityId, normal: &Vec3, off: f64) -> Option<EntityId> {
        let (features, own) = (self.features, &self.features.patches[entity]);
        let is_plane = own.is(EntityType::Plane);
        let is_image = |&id: &EntityId| {
            let other = &features.patches[id];
            let is_opposite = reject(&(other.centre - own.centre), normal).norm() <= own.slack();
            other.is(own.surface.kind)
                && (normal.dot(&(own.surface.point - other.surface.point)) - 2.0 * off).abs()
                    <= self.model.tolerance.length
                && (!is_plane || own.surface.direction.dot(&other.surface.direction) < 0.0)
                && (is_opposite || is_plane && self.are_one_feature(entity, id))
        };
        let is_free = |&id: &EntityId| {
            let touches_held =
                features.patches[id].borders.iter().any(|border| border.is_smooth && self.is_held[border.other]);
            let is_on_held =
                [Likeness::Surface, Likeness::Axis].iter().any(|&likeness| !self.held_like(likeness, id).is_empty());
            !self.is_held[id]
                && !self.model.is_ignored[id]
                && !touches_held
                && !is_on_held
                && !features.repetitions.contains_key(&id)
        };
        let own_feature = features.instance_of(entity).into_iter().flat_map(|own| &own.patches).take(MOST_MATES);
        self.likes(entity).iter().take(MOST_MATES).chain(own_feature).copied().filter(is_image).find(is_free)
    }
}
