//! Holds the faces one at a time, each by constraints to those held before it.
//!
//! Each face takes exactly as many equations as it has freedoms, so the whole is well-constrained by
//! construction, and no rank larger than eight is ever taken.

use super::datums;
use crate::analysis::Freedom;
use crate::base::error::Result;
use crate::base::ids::EntityId;
use crate::base::progress::Progress;
use crate::constraint::{ConstraintType, Link};
use crate::geometry::{Body, Carrier, EntityType, Fit, Site};
use crate::model::ModelData;
use crate::synthesis::alike::{Comparer, Likeness, by_importance};
use crate::synthesis::propose::{
    Candidate, Plan, Planner, Preference, Reference, Repeats, centre_of, corners_of, edges_of, propose, rims_of,
    sizes_of, tangent_neighbours,
};
use crate::synthesis::relations::same_surface;
use std::collections::HashMap;

const MOST_NEIGHBOURS: usize = 8;
const MOST_LEADS: usize = 24;
const MOST_LANDMARKS: usize = 6;

pub(super) struct Located {
    pub datums: Vec<EntityId>,
    pub links: Vec<Link>,
}

pub(super) struct Locator<'a> {
    model: &'a ModelData,
    comparer: Comparer,
    planner: Planner<'a>,
    order: Vec<EntityId>,
    datums: Vec<EntityId>,
    /// By [`Likeness`]: each entity's class, and each class's first held member.
    classes: [Vec<EntityId>; 4],
    first_held: HashMap<(u8, EntityId), EntityId>,
    tangents: Vec<Vec<EntityId>>,
    is_held: Vec<bool>,
    /// For each solid, held faces of different directions.
    landmarks: HashMap<u32, Vec<EntityId>>,
    /// Held points that any face may be measured from.
    points: Vec<Reference>,
    /// The symmetry that the held faces still have, and those that narrowed it.
    frame: Option<Body>,
    holders: Vec<EntityId>,
    links: Vec<Link>,
}

impl<'a> Locator<'a> {
    pub fn new(model: &'a ModelData, firmness: f64) -> Self {
        let (comparer, order) = (Comparer::new(model), by_importance(model));
        let likenesses = [Likeness::Direction, Likeness::Axis, Likeness::Centre, Likeness::Surface];
        let classes = likenesses.map(|likeness| comparer.leaders(likeness, &model.elements, &order));
        let mut tangents = vec![Vec::new(); model.elements.len()];
        for &entity in &order {
            tangents[entity] = tangent_neighbours(model, entity, &classes[Likeness::Surface as usize]);
        }
        Self {
            model,
            datums: datums::choose(model, &order, &comparer),
            comparer,
            planner: Planner::new(model, firmness, None),
            order,
            classes,
            first_held: HashMap::new(),
            tangents,
            is_held: vec![false; model.elements.len()],
            landmarks: HashMap::new(),
            points: Vec::new(),
            frame: None,
            holders: Vec::new(),
            links: Vec::new(),
        }
    }

    pub fn locate_all(mut self, progress: Progress) -> Result<Located> {
        let mut waiting = std::mem::take(&mut self.order);
        waiting.sort_by_cached_key(|&entity| self.tier(entity));
        let (total, mut done) = (waiting.len(), 0);
        // A face that has nothing to be measured from yet may have once others are held.
        for is_last in [false, false, true] {
            for entity in std::mem::take(&mut waiting) {
                progress.step(done, total)?;
                match self.plan(entity).or_else(|| is_last.then(|| self.rigid_plan(entity))) {
                    Some(plan) => {
                        self.hold(entity, plan);
                        done += 1;
                    }
                    None => waiting.push(entity),
                }
            }
        }
        Ok(Located { datums: self.datums, links: self.links })
    }

    /// Datums, then the faces that give the part its shape, then the blends that follow those.
    fn tier(&self, entity: EntityId) -> usize {
        if let Some(place) = self.datums.iter().position(|&datum| datum == entity) {
            return place;
        }
        let is_square = || {
            self.datums
                .iter()
                .any(|&datum| self.class(Likeness::Direction, datum) == self.class(Likeness::Direction, entity))
        };
        let tangents = self.tangents[entity].len();
        10 + match self.model.elements[entity].kind {
            EntityType::Plane if is_square() => 0,
            EntityType::Plane if tangents == 0 => 1,
            EntityType::Plane => 3,
            EntityType::Cylinder if tangents < 2 => 2,
            EntityType::Cylinder => 5,
            EntityType::Cone => 4,
            EntityType::Torus => 6,
            _ => 7,
        }
    }

    fn class(&self, likeness: Likeness, entity: EntityId) -> (u8, EntityId) {
        (likeness as u8, self.classes[likeness as usize][entity])
    }

    fn held_like(&self, likeness: Likeness, entity: EntityId) -> Option<EntityId> {
        self.first_held.get(&self.class(likeness, entity)).copied()
    }

    fn body_of(&self, entity: EntityId) -> u32 {
        self.model.face(entity).map_or(0, |face| face.body)
    }

    fn site(&self, entity: EntityId) -> Site {
        Site::new(&self.model.elements[entity], &self.comparer.centre, self.comparer.extent)
    }

    fn freedom(&self, entity: EntityId) -> Freedom {
        let (element, site) = (&self.model.elements[entity], self.site(entity));
        let slack = self.frame.iter().flat_map(|frame| &frame.slack).map(|twist| twist.shifted(&site.point));
        let own = site.symmetry.invariant_motions(&site.direction);
        let mut freedom = Freedom::unconstrained(
            (element.point, self.comparer.extent),
            own.into_iter().chain(slack),
            element.kind.size_names().len(),
        );
        if self.frame.is_none() {
            freedom.modes.0.retain(|mode| mode.fixed_rows::<6>(0).norm() < 0.5);
        }
        freedom
    }

    /// Held faces to measure from, the best first.
    fn partners(&self, entity: EntityId) -> Vec<EntityId> {
        let neighbours: Vec<EntityId> = self.neighbours(entity).collect();
        let alike = [Likeness::Axis, Likeness::Centre].map(|likeness| self.held_like(likeness, entity));
        let parallel =
            [entity].into_iter().chain(neighbours.clone()).filter_map(|face| self.held_like(Likeness::Direction, face));
        let landmarks = self.landmarks.get(&self.body_of(entity)).into_iter().flatten();
        let all = alike.into_iter().flatten().chain(self.datums.iter().chain(&self.holders).copied());
        let mut partners = Vec::new();
        for partner in all.chain(parallel).chain(landmarks.copied()).chain(neighbours) {
            if self.is_held[partner] && !partners.contains(&partner) {
                partners.push(partner);
            }
        }
        partners
    }

    fn neighbours(&self, entity: EntityId) -> impl Iterator<Item = EntityId> + '_ {
        self.model.neighbours(entity).filter(|&other| self.is_held[other]).take(MOST_NEIGHBOURS)
    }

    fn plan(&mut self, entity: EntityId) -> Option<Plan> {
        let (model, own) = (self.model, Reference::base(self.model, entity));
        let mut candidates =
            self.held_like(Likeness::Surface, entity).map_or_else(Vec::new, |twin| same_surface(model, twin, entity));
        let touched = self.tangents[entity].iter().filter(|&&other| self.is_held[other]);
        candidates.extend(
            touched.map(|&other| Candidate::pair(Preference::Tangency, ConstraintType::Tangent, other, entity)),
        );
        candidates.extend(sizes_of(model, entity, !self.tangents[entity].is_empty()));
        let partners: Vec<Reference> =
            self.partners(entity).into_iter().map(|partner| Reference::base(model, partner)).collect();
        for moving in [own.clone()].into_iter().chain(centre_of(model, entity)) {
            partners.iter().for_each(|held| propose(model, held, &moving, &mut candidates));
        }
        let freedom = self.freedom(entity);
        candidates.sort_by_key(|candidate| candidate.preference);
        self.complete(entity, &freedom, &candidates).or_else(|| {
            self.propose_from_points(&own, &partners, &mut candidates);
            candidates.sort_by_key(|candidate| candidate.preference);
            self.shortest(entity, &freedom, &candidates)
        })
    }

    /// The plan that takes the candidates in order, if it leaves nothing free.
    fn complete<'c>(
        &mut self,
        entity: EntityId,
        freedom: &Freedom,
        candidates: impl IntoIterator<Item = &'c Candidate>,
    ) -> Option<Plan> {
        let plan = self.planner.plan(freedom, |base| base == entity, candidates, Repeats::Never);
        (plan.left.count() == 0).then_some(plan)
    }

    /// An early choice can leave freedoms that only dimensions from points would take, or none at all.
    /// So each plain candidate gets a turn at going first, and each sort is left out in turn.
    fn shortest(&mut self, entity: EntityId, freedom: &Freedom, candidates: &[Candidate]) -> Option<Plan> {
        let mut plans = Vec::new();
        for lead in candidates.iter().filter(|lead| lead.preference < Preference::Single).take(MOST_LEADS) {
            plans.extend(self.complete(entity, freedom, [lead].into_iter().chain(candidates)));
        }
        plans.extend(self.complete(entity, freedom, candidates));
        for without in [Preference::Tangency, Preference::BetweenAxes, Preference::FromPlane] {
            plans.extend(self.complete(entity, freedom, candidates.iter().filter(|own| own.preference != without)));
        }
        plans.into_iter().min_by_key(|plan| plan.links.len())
    }

    /// Where no face is parallel to it, a face is located by its own corners, or from others' edges and points.
    fn propose_from_points(&self, own: &Reference, partners: &[Reference], out: &mut Vec<Candidate>) {
        let (model, is_held) = (self.model, |base: EntityId| self.is_held[base]);
        let Some(entity) = own.operand.base() else { return };
        let is_usable = |base: EntityId| base == entity || is_held(base);
        let planes = || partners.iter().filter(|partner| partner.element.carrier() == Some(Carrier::Plane));
        for corner in corners_of(model, entity, is_usable).take(2).chain(rims_of(model, entity, is_usable).take(1)) {
            let is_apart = |plane: &&Reference| corner.all_bases(|base| Some(base) != plane.operand.base());
            planes().filter(is_apart).for_each(|plane| propose(model, plane, &corner, out));
        }
        let near = self.neighbours(entity).take(3).flat_map(|face| corners_of(model, face, is_held).take(2));
        let edges = self.datums.iter().flat_map(|&datum| edges_of(model, datum, is_held).take(4));
        let centres = partners.iter().filter_map(|partner| centre_of(model, partner.operand.base()?));
        for held in near.chain(self.points.iter().cloned()).chain(centres).chain(edges) {
            propose(model, &held, own, out);
        }
    }

    fn rigid_plan(&mut self, entity: EntityId) -> Plan {
        let rigid = Candidate::rigid(entity, &self.holders);
        let candidates: Vec<_> = sizes_of(self.model, entity, false).chain([rigid]).collect();
        let (freedom, firmness) = (self.freedom(entity), std::mem::replace(&mut self.planner.firmness, 1e-6));
        let plan = self.planner.plan(&freedom, |base| base == entity, &candidates, Repeats::Allowed);
        self.planner.firmness = firmness;
        plan
    }

    fn hold(&mut self, entity: EntityId, plan: Plan) {
        self.links.extend(plan.links.into_iter().map(|(link, _)| link));
        self.is_held[entity] = true;
        for likeness in [Likeness::Direction, Likeness::Axis, Likeness::Centre, Likeness::Surface] {
            self.first_held.entry(self.class(likeness, entity)).or_insert(entity);
        }
        let (site, still) = (self.site(entity), Default::default());
        let tighter = match self.frame.as_ref().map(|frame| frame.fit(&site, &still, 1e-5)) {
            None => Some(Body::new(&site, &still)),
            Some(Fit::Tightens(tighter)) => Some(tighter),
            Some(_) => None,
        };
        if tighter.is_some() {
            self.frame = tighter;
            self.holders.push(entity);
        }
        let (directions, body) = (&self.classes[Likeness::Direction as usize], self.body_of(entity));
        let landmarks = self.landmarks.entry(body).or_default();
        if landmarks.len() < MOST_LANDMARKS && landmarks.iter().all(|&other| directions[other] != directions[entity]) {
            landmarks.push(entity);
        }
        if self.points.len() < 2 * MOST_LANDMARKS {
            let is_held = |base: EntityId| self.is_held[base];
            let is_apart = |point: &Reference| {
                self.points
                    .iter()
                    .all(|known| (known.element.point - point.element.point).norm() > 0.1 * self.comparer.extent)
            };
            let is_point = self.model.elements[entity].carrier() == Some(Carrier::Point);
            let own = is_point.then(|| Reference::base(self.model, entity)).into_iter();
            let point = own
                .chain(corners_of(self.model, entity, is_held))
                .chain(rims_of(self.model, entity, is_held))
                .find(is_apart);
            self.points.extend(point);
        }
    }
}
