//! The constraints that could hold one face. The [`Survey`](crate::synthesis::propose::Survey) gives those between two
//! faces; the features add those on three and four.

use super::dimension::Callout;
use super::locate::Locator;
use crate::base::ids::EntityId;
use crate::base::tolerance::features::CLOSED_SWEEP;
use crate::constraint::{ConstraintType, ConstraintType::*, Link, has_one_place};
use crate::features::{FeatureKind, Likeness, Step};
use crate::geometry::{Carrier, EntityType, Operand};
use crate::synthesis::propose::{Candidate, Preference, Reference, centre_of, same_surface, sizes_of};

/// A face with more tangent neighbours than this is tried with only so many.
const MOST_TANGENTS: usize = 6;

#[derive(Clone, Debug)]
pub(super) struct Offer {
    /// With its value measured.
    pub candidate: Candidate,
    pub dimension: Option<Callout>,
    pub cost: f64,
    /// Where it centres this face and a *mate* that is not yet held: the mate, and the distance between the two.
    pub mate: Option<Box<(EntityId, Offer)>>,
}

pub(super) fn candidate<const N: usize>(preference: Preference, kind: ConstraintType, on: [EntityId; N]) -> Candidate {
    Candidate { preference, link: Link::new(kind, on.map(Operand::Base)) }
}

impl Locator<'_> {
    /// Those of the candidates that the geometry meets, with their costs.
    pub(super) fn priced(&self, entity: EntityId, candidates: impl IntoIterator<Item = Candidate>) -> Vec<Offer> {
        let offer = |candidate: Candidate| {
            let on = &candidate.link.on;
            (1..on.len()).all(|place| !on[..place].contains(&on[place])).then_some(())?;
            let (link, _) = candidate.measured(self.model)?;
            let dimension = self.dimension(entity, &link);
            let cost =
                dimension.as_ref().map_or_else(|| self.relation_cost(entity, &link), |dimension| self.cost(dimension));
            Some(Offer { candidate: Candidate { link, ..candidate }, dimension, cost, mate: None })
        };
        candidates.into_iter().filter_map(offer).collect()
    }

    /// What the face is by its nature, in order: a piece of another, a fillet, tangent, coaxial, a copy, of some size.
    pub(super) fn defining_offers(&self, entity: EntityId, is_in_one_solid: bool) -> Vec<Offer> {
        let (model, features) = (self.model, self.features);
        let (patch, kind) = (&features.patches[entity], features.kind_of(entity));
        let is_held = |id: &EntityId| self.is_held[*id];
        let held_like = |likeness: Likeness| {
            let outside =
                || self.survey.held_like(likeness, entity, |id| self.is_held[id]).filter(|_| !is_in_one_solid);
            self.held_like(likeness, entity).first().copied().or_else(outside)
        };
        let mut found: Vec<Candidate> =
            patch.faces.iter().copied().find(is_held).map_or_else(Vec::new, |piece| same_surface(model, piece, entity));
        if found.is_empty() {
            let is_ready =
                |link: &Link| link.on[1..].iter().filter_map(Operand::base).all(|support| self.is_held[support]);
            let defining = features.defining_link(entity).filter(is_ready);
            found.extend(defining.map(|link| Candidate { preference: Preference::Tangency, link }));
            // A hole has its own depth and diameter, even where it is level or in line with another.
            let twin = held_like(Likeness::Surface).filter(|_| kind != FeatureKind::Hole);
            found.extend(twin.into_iter().flat_map(|twin| same_surface(model, twin, entity)));
            self.offer_tangents(entity, &mut found);
            let hole = features.hole_within_flats(entity).filter(is_held);
            found.extend(hole.map(|hole| candidate(Preference::FromPlane, Distance, [hole, entity])));
        }
        found.extend(held_like(Likeness::Axis).map(|axis| candidate(Preference::Incidence, Coaxial, [axis, entity])));
        found.extend(
            held_like(Likeness::Centre).map(|centre| candidate(Preference::Incidence, Concentric, [centre, entity])),
        );
        self.offer_steps(entity, &mut found);
        let has_diameter = model.brep.is_none() || patch.sweep > CLOSED_SWEEP || kind == FeatureKind::Slot;
        let is_own_size = |size: &Candidate| size.link.kind != Radius || !patch.is(EntityType::Torus);
        found.extend(sizes_of(model, entity, !has_diameter).filter(is_own_size));
        self.promised.get(&entity).cloned().into_iter().chain(self.priced(entity, found)).collect()
    }

    fn offer_tangents(&self, entity: EntityId, out: &mut Vec<Candidate>) {
        let (features, patch) = (self.features, &self.features.patches[entity]);
        let smooth = patch.borders.iter().filter(|border| border.is_smooth).map(|border| border.other);
        let mut touched = crate::base::lists::distinct(smooth.filter(|&other| self.is_held[other]));
        touched.sort_by_key(|&other| (features.is_edge_finish(other), -features.patches.rank(other)));
        touched.truncate(MOST_TANGENTS);
        for (place, &second) in touched.iter().enumerate() {
            out.extend(
                touched[..place].iter().map(|&first| candidate(Preference::Tangency, Tangent, [entity, first, second])),
            );
        }
        // The corner where fillets meet touches their supports at a point only.
        let fillets = touched
            .iter()
            .filter_map(|&other| features.instance_of(other))
            .filter(|own| own.kind == FeatureKind::Fillet);
        let supports = fillets
            .flat_map(|own| &own.hosts)
            .filter(|&&support| self.is_held[support] && !patch.is(EntityType::Plane));
        out.extend(
            touched.iter().chain(supports).map(|&other| candidate(Preference::Tangency, Tangent, [other, entity])),
        );
    }

    /// From the copy before it in a pattern.
    fn offer_steps(&self, entity: EntityId, out: &mut Vec<Candidate>) {
        let Some(&crate::features::Repetition { previous, step, .. }) = self.features.repetitions.get(&entity) else {
            return;
        };
        let is_plane = self.model.elements[entity].kind == EntityType::Plane;
        match step {
            Step::Turn(Some(axis)) if self.is_held[axis] => {
                if self.features.patches.are_collinear(axis, entity) != is_plane {
                    out.push(candidate(Preference::BetweenAxes, Distance, [axis, entity]));
                }
                out.extend(
                    self.is_held[previous]
                        .then(|| candidate(Preference::FromPlane, AngleAbout, [previous, entity, axis])),
                );
            }
            Step::Shift if is_plane && self.is_one_surface(previous, entity) => {}
            Step::Shift if self.is_held[previous] && is_plane => {
                out.push(candidate(Preference::FromPlane, Distance, [previous, entity]))
            }
            Step::Shift if self.is_held[previous] => self.offer_along(entity, previous, &self.directions, out),
            _ => {}
        }
    }

    pub(super) fn offer_along(
        &self,
        entity: EntityId,
        from: EntityId,
        directions: &[EntityId],
        out: &mut Vec<Candidate>,
    ) {
        let [own, other] = [entity, from].map(|id| &self.model.elements[id]);
        for &reference in directions {
            let direction = &self.model.elements[reference].direction;
            if [own, other].iter().all(|end| has_one_place(end, direction, &self.model.tolerance)) {
                let is_apart = direction.dot(&(own.point - other.point)).abs() > self.model.tolerance.length;
                out.push(candidate(
                    Preference::FromPlane,
                    if is_apart { DistanceAlong } else { Aligned },
                    [from, entity, reference],
                ));
            }
        }
    }

    /// What could say where the face is and how it lies.
    pub(super) fn locating_offers(&self, entity: EntityId, partners: &[EntityId]) -> Vec<Offer> {
        let (model, features, own) = (self.model, self.features, &self.model.elements[entity]);
        let (mut found, is_plane) = (Vec::new(), |id: &EntityId| model.elements[*id].kind == EntityType::Plane);
        self.survey.offer_from_faces(&Reference::base(model, entity), partners, &mut found);
        if features.kind_of(entity) == FeatureKind::Hole && is_plane(&entity) {
            found.retain(|candidate| candidate.link.kind != Coincident);
        }
        if let Some(centre) = centre_of(model, entity) {
            self.survey.offer_from_faces(&centre, partners, &mut found);
            found
                .extend(sizes_of(model, entity, true).map(|size| Candidate { preference: Preference::Single, ..size }));
        }
        let axes: Vec<EntityId> =
            partners.iter().copied().filter(|&id| model.elements[id].carrier() == Some(Carrier::Axis)).collect();
        if !is_plane(&entity) {
            let own_planes = partners.iter().copied().filter(|&id| is_plane(&id) && self.are_one_feature(entity, id));
            let directions: Vec<EntityId> = self.directions.iter().copied().chain(own_planes).collect();
            axes.iter().for_each(|&axis| self.offer_along(entity, axis, &directions, &mut found));
            let is_pivot = |&&axis: &&EntityId| {
                let is_of_circle = features
                    .repetitions
                    .get(&entity)
                    .is_some_and(|own| matches!(own.step, Step::Turn(Some(id)) if id == axis));
                // An axis that leans by a dimension of its own would not stay parallel when that changes.
                let is_upright = || self.directions.iter().any(|&plane| features.patches.are_collinear(plane, axis));
                is_of_circle || self.solid.datums.contains(&axis) || self.are_one_feature(entity, axis) && is_upright()
            };
            for &pivot in axes.iter().filter(is_pivot) {
                let bearings =
                    partners.iter().filter(|id| self.own_frame.holders.contains(id) || self.are_like(entity, **id));
                found.extend(bearings.map(|&from| candidate(Preference::Angle, AngleAbout, [from, entity, pivot])));
            }
        }
        if own.kind == EntityType::Cone || is_plane(&entity) {
            let adjoining = features.adjoining(entity);
            let is_slanted =
                |&&met: &&EntityId| own.kind == EntityType::Cone || !features.patches.are_square(entity, met);
            for &met in partners.iter().filter(|id| adjoining.contains(id)).filter(is_slanted) {
                // Only what is square to the face that it meets gives a length along that face.
                let is_along = |&&from: &&EntityId| {
                    !is_plane(&from)
                        || !is_plane(&met)
                        || features.patches.are_square(met, from)
                        || self.solid.datums.contains(&from)
                };
                found.extend(
                    partners
                        .iter()
                        .filter(is_along)
                        .map(|&from| candidate(Preference::Single, EdgeDistance, [entity, met, from])),
                );
            }
        }
        let mut offers = self.centring_offers(entity, &axes);
        offers.extend(self.priced(entity, found));
        offers
    }
}
