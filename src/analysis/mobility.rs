//! How the rigid parts of a diagnosed model can move against each other.

use super::freedom::{Freedom, mode};
use super::graph::ABSENT;
use super::{Diagnosis, parts};
use crate::geometry::{Body, Fit, Site, Twist, Vec3};
use crate::linalg::LANES;
use crate::lists::Lists;
use crate::model::{GROUND, ModelData};
use arrayvec::ArrayVec;
use std::cell::OnceCell;

/// A part's rigid motion in each random free motion, told from its component's centre.
struct PartMotion {
    twists: [Twist; 2 * LANES],
    slack: ArrayVec<Twist, 3>,
    /// A few members that have no more symmetry than the whole part.
    holders: ArrayVec<u32, 4>,
}

/// Parts are numbered as in the diagnosis; the ground, if anything is fixed, is one more.
pub(crate) struct Mobility<'a> {
    pub model: &'a ModelData,
    pub diagnosis: &'a Diagnosis,
    /// For each part, the constraints that bridge it to others.
    bridges: Lists,
    motions: Vec<OnceCell<Box<PartMotion>>>,
    extent: f64,
}

impl<'a> Mobility<'a> {
    pub fn new(model: &'a ModelData, diagnosis: &'a Diagnosis) -> Self {
        let count = diagnosis.parts.len();
        let motions = (0..=count).map(|_| OnceCell::new()).collect();
        Self { model, diagnosis, bridges: diagnosis.bridged_parts.transposed(count), motions, extent: model.extent() }
    }

    pub fn ground(&self) -> Option<usize> {
        (self.slot(GROUND) != ABSENT).then_some(self.diagnosis.parts.len())
    }

    pub fn members(&self, part: usize) -> &'a [u32] {
        if part == self.diagnosis.parts.len() { &[GROUND] } else { &self.diagnosis.parts[part] }
    }

    pub fn holders(&self, part: usize) -> &[u32] {
        &self.motion(part).holders
    }

    /// Whether the main part would have less symmetry with this one fastened to it.
    pub fn narrows_main(&self, part: usize) -> bool {
        let (elements, slack) = (&self.model.elements, self.motion(0).slack.len());
        let site = |&entity: &u32| Site::new(&elements[entity as usize], &self.anchor(self.members(0)[0]), self.extent);
        slack > 0
            && Body::common_symmetry(self.holders(0).iter().chain(self.holders(part)).map(site), 0.05).len() < slack
    }

    /// The constraints that bridge `part` to others, each with the parts that it spans.
    pub fn bridges(&self, part: usize) -> impl Iterator<Item = (u32, &'a [u32])> + '_ {
        let diagnosis = self.diagnosis;
        let own = if part < self.bridges.len() { &self.bridges[part] } else { &[] };
        own.iter().map(move |&bridge| (diagnosis.bridging[bridge as usize], &diagnosis.bridged_parts[bridge as usize]))
    }

    /// The entities of the constraints between two parts.
    pub fn joint(&self, part: usize, other: usize) -> Vec<u32> {
        let mut entities = Vec::new();
        for (constraint, _) in self.bridges(part).filter(|(_, parts)| parts.contains(&(other as u32))).take(8) {
            self.model.links[constraint as usize]
                .on
                .iter()
                .for_each(|operand| operand.for_each_base(|base| entities.push(base)));
        }
        entities
    }

    /// How many constraints are on an entity.
    pub fn degree(&self, entity: u32) -> usize {
        self.diagnosis.verdict.system().graph.degree(self.slot(entity))
    }

    pub fn changes_size(&self, entity: u32) -> bool {
        let verdict = &self.diagnosis.verdict;
        parts::changes_size(verdict.system(), verdict.motions(0), self.slot(entity))
    }

    /// The motions of `part` while `still` is held, told from a point of the part.
    pub fn freedom(&self, part: usize, still: usize) -> Freedom {
        let system = self.diagnosis.verdict.system();
        let anchor = self.anchor(self.members(part)[0]);
        let [own, other] = [part, still].map(|part| self.slot(self.members(part)[0]));
        let is_joined = system.graph.component_of[own as usize] == system.graph.component_of[other as usize];
        let scale = if is_joined { system.frame(own).scale } else { self.extent };
        let told_from_anchor = |twist: &Twist, slot: u32| {
            let frame = system.frame(slot);
            let moved = twist.shifted(&((anchor - frame.centre) / frame.scale));
            Twist { slide: moved.slide * (frame.scale / scale), turn: moved.turn }
        };
        let (moving, held) = (self.motion(part), self.motion(still));
        let slack = moving.slack.iter().map(|twist| (twist, own)).chain(held.slack.iter().map(|twist| (twist, other)));
        let invariant = slack.map(|(twist, slot)| told_from_anchor(twist, slot));
        if !is_joined {
            return Freedom::unconstrained((anchor, scale), invariant, 0);
        }
        let relative = moving
            .twists
            .iter()
            .zip(&held.twists)
            .map(|(moving, held)| mode(&told_from_anchor(&(*moving - *held), own)));
        let size =
            moving.twists.iter().chain(&held.twists).fold(1.0, |max, twist| twist.norm_squared().max(max)).sqrt();
        Freedom::new((anchor, scale), invariant, relative, 10.0 * system.tolerance * size)
    }

    /// A point on or near an entity. A slender cone's apex is neither.
    fn anchor(&self, entity: u32) -> Vec3 {
        let element = &self.diagnosis.verdict.witness.elements(self.model)[entity as usize];
        match self.model.face(entity) {
            Some(face) if element.kind == crate::EntityType::Cone => {
                element.point + element.direction * element.direction.dot(&(face.centre - element.point))
            }
            _ => element.point,
        }
    }

    fn slot(&self, entity: u32) -> u32 {
        self.diagnosis.verdict.system().graph.slot_of[entity as usize]
    }

    fn motion(&self, part: usize) -> &PartMotion {
        self.motions[part].get_or_init(|| Box::new(self.fit(self.members(part))))
    }

    fn fit(&self, members: &[u32]) -> PartMotion {
        let (verdict, system) = (&self.diagnosis.verdict, self.diagnosis.verdict.system());
        let site = |entity: u32| &system.sites[self.slot(entity) as usize];
        let sampled = |entity: u32, pair: usize| {
            let twist = |lane: usize| system.twist(verdict.motions(lane / LANES), self.slot(entity), lane % LANES);
            [2 * pair, 2 * pair + 1].map(|lane| twist(lane).shifted(&-site(entity).point))
        };
        let mut holders = ArrayVec::from_iter([members[0]]);
        let mut body = Body::new(site(members[0]), &Default::default());
        // A face that is all but parallel to the first would be a poor one to take the motion from.
        for least in [0.2, 1e-3, system.tolerance] {
            for &entity in &members[1..] {
                if body.slack.is_empty() {
                    break;
                } else if let Fit::Tightens(tighter) = body.fit(site(entity), &Default::default(), least) {
                    body = tighter;
                    holders.extend((!holders.contains(&entity)).then_some(entity));
                }
            }
        }
        let mut twists = [Twist::default(); 2 * LANES];
        for (pair, twists) in twists.chunks_mut(2).enumerate() {
            let mut body = Body::new(site(holders[0]), &sampled(holders[0], pair));
            holders[1..]
                .iter()
                .for_each(|&entity| _ = body.admit(site(entity), &sampled(entity, pair), system.tolerance));
            twists.copy_from_slice(&body.motion);
        }
        PartMotion { twists, slack: body.slack, holders }
    }
}
