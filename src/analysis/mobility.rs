//! How the rigid parts of a diagnosed model can move against each other.
//!
//! Each part's rigid motion is fitted in each of the verdict's random free motions. The differences between two parts
//! span their relative motions, since there are more samples than a body has freedoms.

use super::Diagnosis;
use super::connected::SAMPLES;
use super::freedom::{Freedom, mode};
use crate::base::ids::{ConstraintId, EntityId, Id, PartId};
use crate::base::lists::Lists;
use crate::base::tolerance::motion::{CLEARLY_APART, DISTINCT};
use crate::base::tolerance::rank::{GROWTH, at_noise};
use crate::geometry::{Body, EntityType, Frame, Site, Twist, Vec3};
use crate::model::Problem;
use arrayvec::ArrayVec;
use std::cell::OnceCell;

/// So many of the constraints between two parts are enough to name their motions by.
const JOINT_CONSTRAINTS: usize = 8;

/// A part's rigid motion in each random free motion, told from its component's centre.
struct PartMotion {
    twists: [Twist; SAMPLES],
    slack: ArrayVec<Twist, 3>,
    /// A few members that have no more symmetry than the whole part.
    holders: ArrayVec<EntityId, 4>,
}

/// Parts are numbered as in the diagnosis; the ground, if anything is fixed, is one more.
pub(crate) struct Mobility<'a> {
    pub problem: Problem<'a>,
    pub diagnosis: &'a Diagnosis,
    /// For each part, the places in the diagnosis of the constraints that bridge it to others.
    bridges: Lists<u32>,
    motions: Vec<OnceCell<Box<PartMotion>>>,
    extent: f64,
}

impl<'a> Mobility<'a> {
    pub fn new(problem: Problem<'a>, diagnosis: &'a Diagnosis) -> Self {
        let count = diagnosis.parts.len();
        let (bridges, motions) = (diagnosis.bridged_parts.transposed(count), (0..=count).map(|_| OnceCell::new()));
        Self { problem, diagnosis, bridges, motions: motions.collect(), extent: problem.extent() }
    }

    pub fn ground(&self) -> Option<PartId> {
        self.diagnosis.verdict.component_of(EntityId::GROUND).map(|_| PartId::new(self.diagnosis.parts.len()))
    }

    pub fn members(&self, part: PartId) -> &'a [EntityId] {
        if part.index() == self.diagnosis.parts.len() { &[EntityId::GROUND] } else { &self.diagnosis.parts[part] }
    }

    /// A few members that have no more symmetry than the whole part.
    pub fn holders(&self, part: PartId) -> &[EntityId] {
        &self.motion(part).holders
    }

    /// Whether the main part would have less symmetry with this one fastened to it.
    pub fn narrows_main(&self, part: PartId) -> bool {
        let slack = self.motion(PartId::MAIN).slack.len();
        if slack == 0 {
            return false;
        }
        let frame = Frame { centre: self.anchor(self.members(PartId::MAIN)[0]), scale: self.extent };
        let both = self.holders(PartId::MAIN).iter().chain(self.holders(part));
        let sites = both.map(|&entity| frame.site(&self.problem.elements[entity]));
        Body::common_symmetry(sites, DISTINCT).len() < slack
    }

    /// The constraints that bridge `part` to others, each with the parts that it spans.
    pub fn bridges(&self, part: PartId) -> impl Iterator<Item = (ConstraintId, &'a [PartId])> + '_ {
        let diagnosis = self.diagnosis;
        let own = if part.index() < self.bridges.len() { &self.bridges[part] } else { &[] };
        own.iter().map(move |&bridge| (diagnosis.bridging[bridge as usize], &diagnosis.bridged_parts[bridge]))
    }

    /// Whether the part is a whole connected component.
    pub fn is_unjoined(&self, part: PartId) -> bool {
        self.diagnosis.verdict.component(self.members(part)[0]).loose().is_none()
    }

    /// The entities of the constraints between two parts.
    pub fn joint(&self, part: PartId, other: PartId) -> Vec<EntityId> {
        let mut entities = Vec::new();
        let between = self.bridges(part).filter(|(_, parts)| parts.contains(&other)).take(JOINT_CONSTRAINTS);
        for operand in between.flat_map(|(constraint, _)| &self.problem.links[constraint].on) {
            operand.for_each_base(|base| entities.push(base));
        }
        entities
    }

    pub fn changes_size(&self, entity: EntityId) -> bool {
        self.diagnosis.verdict.changes_size(entity)
    }

    /// The motions of `part` while `still` is held, told from a point of the part.
    pub fn freedom(&self, part: PartId, still: PartId) -> Freedom {
        let verdict = &self.diagnosis.verdict;
        let [own, other] = [part, still].map(|part| self.members(part)[0]);
        let (anchor, is_joined) = (self.anchor(own), verdict.component_of(own) == verdict.component_of(other));
        let scale = if is_joined { verdict.component(own).frame.scale } else { self.extent };
        let told_from_anchor = |twist: &Twist, entity: EntityId| {
            let frame = verdict.component(entity).frame;
            let moved = twist.shifted(&((anchor - frame.centre) / frame.scale));
            Twist { slide: moved.slide * (frame.scale / scale), turn: moved.turn }
        };
        let (moving, held) = (self.motion(part), self.motion(still));
        let slack = moving.slack.iter().map(|twist| (twist, own)).chain(held.slack.iter().map(|twist| (twist, other)));
        let invariant = slack.map(|(twist, entity)| told_from_anchor(twist, entity));
        if !is_joined {
            return Freedom::unconstrained((anchor, scale), invariant, 0);
        }
        let pairs = moving.twists.iter().zip(&held.twists);
        let relative = pairs.map(|(moving, held)| mode(&told_from_anchor(&(*moving - *held), own)));
        let size = moving.twists.iter().chain(&held.twists).fold(1.0, |max, twist| twist.norm_squared().max(max));
        Freedom::new(
            (anchor, scale),
            invariant,
            relative,
            GROWTH * at_noise(verdict.component(own).noise) * size.sqrt(),
        )
    }

    /// A point on or near an entity. A slender cone's apex is neither.
    fn anchor(&self, entity: EntityId) -> Vec3 {
        let element = &self.diagnosis.verdict.elements(self.problem)[entity];
        match self.problem.face(entity) {
            Some(face) if element.kind == EntityType::Cone => {
                element.point + element.direction * element.direction.dot(&(face.centre - element.point))
            }
            _ => element.point,
        }
    }

    fn motion(&self, part: PartId) -> &PartMotion {
        self.motions[part].get_or_init(|| Box::new(self.fit(self.members(part))))
    }

    fn fit(&self, members: &[EntityId]) -> PartMotion {
        let verdict = &self.diagnosis.verdict;
        let (component, elements) = (verdict.component(members[0]), verdict.elements(self.problem));
        let (site, tolerance) =
            (|entity: EntityId| -> Site { component.frame.site(&elements[entity]) }, at_noise(component.noise));
        let sampled = |entity: EntityId, pair: usize| {
            [2 * pair, 2 * pair + 1].map(|sample| verdict.twist(entity, sample).shifted(&-site(entity).point))
        };
        let margins = CLEARLY_APART.into_iter().chain([tolerance]);
        let (holders, body) = Body::holders(members[0], &members[1..], site, margins);
        let mut twists = [Twist::default(); SAMPLES];
        for (pair, twists) in twists.chunks_mut(2).enumerate() {
            let mut body = Body::new(&site(holders[0]), &sampled(holders[0], pair));
            holders[1..].iter().for_each(|&entity| _ = body.admit(&site(entity), &sampled(entity, pair), tolerance));
            twists.copy_from_slice(&body.motion);
        }
        PartMotion { twists, slack: body.slack, holders }
    }
}
