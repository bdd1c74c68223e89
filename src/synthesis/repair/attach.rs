//! Constraints that fasten a loose part to a larger one.

use crate::analysis::{Freedom, Mobility};
use crate::base::error::Result;
use crate::base::ids::{EntityId, Id, PartId};
use crate::base::progress::Progress;
use crate::base::words::counted;
use crate::constraint::{ConstraintType, Link};
use crate::geometry::{Element, Operand};
use crate::model::ModelData;
use crate::synthesis::change::Change;
use crate::synthesis::propose::{
    Candidate, Plan, Planner, Preference, Reference, Repeats, centre_of, corners_of, propose, rims_of, sizes_of,
};
use crate::system::{Gain, RowSpace};
use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const FIRMNESS: f64 = 0.02;
/// How many faces of a part are tried, and how many of its best connected ones they are picked from.
const LANDMARKS: usize = 7;
const CONSIDERED: usize = 200;

pub(super) struct Attacher<'a> {
    mobility: &'a Mobility<'a>,
    pub model: &'a ModelData,
    landmarks: Vec<OnceCell<Vec<EntityId>>>,
    points: Vec<OnceCell<Vec<Reference>>>,
}

impl<'a> Attacher<'a> {
    pub fn new(model: &'a ModelData, mobility: &'a Mobility<'a>) -> Self {
        let count = mobility.diagnosis.parts.len();
        Self { mobility, model, landmarks: vec![OnceCell::new(); count], points: vec![OnceCell::new(); count] }
    }

    /// Each part but the main one, with the part that it hangs on; that one always comes earlier.
    /// The tightest joints are taken first, so a link hangs on its hinge and not on the table under it.
    pub fn tree(&self) -> Vec<(PartId, PartId)> {
        let mobility = self.mobility;
        let count = mobility.diagnosis.parts.len();
        let neighbours = |part: PartId| {
            mobility.bridges(part).flat_map(|(_, parts)| parts).copied().filter(move |&other| other != part)
        };
        let (mut tree, mut is_reached, mut offered_by) =
            (Vec::with_capacity(count), vec![false; count], vec![None; count]);
        let mut joints = BinaryHeap::new();
        for root in PartId::below(count) {
            joints.push(Reverse((0, root, PartId::MAIN)));
            while let Some(Reverse((_, part, still))) = joints.pop() {
                if std::mem::replace(&mut is_reached[part], true) {
                    continue;
                }
                tree.push((part, still));
                for other in neighbours(part).filter(|&other| !is_reached[other]) {
                    if std::mem::replace(&mut offered_by[other], Some(part)) != Some(part) {
                        let has_choice = neighbours(other).any(|third| third != part);
                        let play = if has_choice { mobility.freedom(other, part).count() } else { 0 };
                        joints.push(Reverse((play, other, part)));
                    }
                }
            }
        }
        tree.split_off(1)
    }

    pub fn sizes(&self, part: PartId) -> Vec<Candidate> {
        match self.mobility.members(part) {
            &[only] if self.mobility.changes_size(only) => sizes_of(self.model, only, false).collect(),
            _ => Vec::new(),
        }
    }

    /// One round of additions. Sizes come first and alone, since a face that can grow is rigid with nothing.
    pub fn attach_all(&self, progress: Progress) -> Result<Vec<Change>> {
        let mut row_space = RowSpace::new(self.model.problem(), self.model.entities(), progress)?;
        let sizes = PartId::below(self.landmarks.len())
            .flat_map(|part| self.sizes(part))
            .filter_map(|size| size.measured(self.model));
        let mut added: Vec<(Link, Gain)> = sizes
            .filter_map(|(link, form)| row_space.offer(&link, &form, Gain::repeats_nothing).map(|gain| (link, gain)))
            .collect();
        let mut planner = Planner::new(self.model, FIRMNESS, Some(row_space));
        let tree = self.tree();
        // While the main part can spin or slide into itself, it is a poor thing to measure from.
        for &(part, _) in tree
            .iter()
            .filter(|&&(part, still)| still == PartId::MAIN && self.mobility.narrows_main(part))
            .take(LANDMARKS)
        {
            if added.is_empty() {
                added = self.plan(&mut planner, part, PartId::MAIN).links;
            }
        }
        if added.is_empty() {
            for (done, &(part, still)) in tree.iter().enumerate() {
                progress.step(done, tree.len())?;
                added.extend(self.plan(&mut planner, part, still).links);
            }
        }
        if added.is_empty() {
            added.extend(self.last_resort(&tree));
        }
        Ok(added.into_iter().map(|(link, gain)| self.addition(&link, gain.new)).collect())
    }

    pub fn addition(&self, link: &Link, freedoms: usize) -> Change {
        Change::new(
            self.model,
            None,
            Some(self.model.describe(link)),
            format!("it takes away {}", counted(freedoms, "freedom")),
        )
    }

    /// Plain constraints that repeat nothing, if they do the whole job; or else whatever does.
    fn plan(&self, planner: &mut Planner, part: PartId, still: PartId) -> Plan {
        let (freedom, mark) = (self.mobility.freedom(part, still), planner.row_space.as_ref().map(RowSpace::mark));
        let attempt = |planner: &mut Planner, candidates: &[Candidate], repeats: Repeats| {
            planner.rewind(mark);
            planner.plan(&freedom, self.is_in(part), candidates, repeats)
        };
        let plain = attempt(planner, &self.candidates(part, still, false), Repeats::Never);
        if plain.left.count() == 0 {
            return plain;
        }
        // Other additions may have taken some of the freedoms already; tying it rigidly tells how many are left.
        planner.firmness = 1e-6;
        let rigid = self.rigid(part, still);
        let needed = attempt(planner, &rigid, Repeats::Allowed).gained();
        planner.firmness = FIRMNESS;
        let candidates = self.candidates(part, still, true);
        let is_firm = |candidate: &&Candidate| candidate.preference <= Preference::BetweenAxes;
        let firm: Vec<Candidate> = candidates.iter().filter(is_firm).cloned().collect();
        for (candidates, repeats) in [(&candidates, Repeats::Never), (&firm, Repeats::Allowed)] {
            let plan = attempt(planner, candidates, repeats);
            if plan.gained() >= needed {
                return plan;
            }
        }
        planner.firmness = 1e-6;
        let plan = attempt(planner, &rigid, Repeats::Allowed);
        planner.firmness = FIRMNESS;
        plan
    }

    /// Single constraints that each take a freedom from `part` and repeat nothing, the best first.
    pub fn options(&self, part: PartId, still: PartId, most: usize) -> Vec<Link> {
        let (freedom, mut planner): (Freedom, _) =
            (self.mobility.freedom(part, still), Planner::new(self.model, FIRMNESS, None));
        let candidates = [self.candidates(part, still, true), self.rigid(part, still)].concat();
        let plans = candidates
            .iter()
            .flat_map(|candidate| planner.plan(&freedom, self.is_in(part), [candidate], Repeats::Never).links);
        plans.take(most).map(|(link, _)| link).collect()
    }

    /// One constraint that the exact analysis says takes a freedom, when the quick tests find none.
    pub fn last_resort(&self, tree: &[(PartId, PartId)]) -> Option<(Link, Gain)> {
        let verdict = &self.mobility.diagnosis.verdict;
        let fixed =
            self.mobility.ground().into_iter().flat_map(|_| self.mobility.holders(PartId::MAIN)).map(|&entity| {
                Candidate {
                    preference: Preference::Rigid,
                    link: Link::new(ConstraintType::Fixed, [entity, EntityId::GROUND].map(Operand::Base)),
                }
            });
        let sizes = PartId::below(self.landmarks.len()).flat_map(|part| self.sizes(part));
        sizes.chain(tree.iter().flat_map(|&(part, _)| self.rigid(part, PartId::MAIN))).chain(fixed).find_map(
            |candidate| {
                let (link, _) = candidate.measured(self.model)?;
                let gain = verdict.gain(self.model.problem(), &link).filter(|gain| gain.new > 0)?;
                Some((link, gain))
            },
        )
    }

    fn is_in(&self, part: PartId) -> impl Fn(EntityId) -> bool + Copy + 'a {
        let part_of = &self.mobility.diagnosis.part_of;
        move |entity: EntityId| part_of[entity] == Some(part)
    }

    pub fn rigid(&self, part: PartId, still: PartId) -> Vec<Candidate> {
        self.mobility
            .holders(part)
            .iter()
            .map(|&entity| Candidate::rigid(entity, self.mobility.holders(still)))
            .collect()
    }

    /// Datums first, then what is near: the faces at the joint, and those across an edge.
    fn candidates(&self, part: PartId, still: PartId, with_points: bool) -> Vec<Candidate> {
        let model = self.model;
        let joint = self.mobility.joint(part, still);
        let faces = |part: PartId, other: PartId| {
            let beside = self.landmarks(other).iter().flat_map(|&face| model.neighbours(face));
            let near = joint.iter().copied().chain(beside).filter(|&entity| self.is_in(part)(entity));
            let mut faces = self.landmarks(part).to_vec();
            for entity in near {
                if faces.len() < 2 * LANDMARKS && !faces.contains(&entity) {
                    faces.push(entity);
                }
            }
            let points = if with_points { self.points(part) } else { &[] };
            faces
                .into_iter()
                .map(|entity| Reference::base(model, entity))
                .chain(points.iter().cloned())
                .collect::<Vec<_>>()
        };
        let (moving, mut candidates) = (faces(part, still), Vec::new());
        for held in &faces(still, part) {
            for moving in &moving {
                propose(model, held, moving, &mut candidates);
                if let (Some(first), Some(second)) = (held.operand.base(), moving.operand.base())
                    && held.element.kind.size_names().len() + moving.element.kind.size_names().len() > 0
                    && model.neighbours(second).any(|other| other == first)
                {
                    candidates.push(Candidate::pair(Preference::Tangency, ConstraintType::Tangent, first, second));
                }
            }
        }
        candidates.sort_by_key(|candidate| candidate.preference);
        candidates
    }

    /// A part's best connected faces, one of each type and direction.
    pub fn landmarks(&self, part: PartId) -> &[EntityId] {
        self.landmarks[part].get_or_init(|| {
            let element = |entity: EntityId| &self.model.elements[entity];
            let area = |entity: EntityId| self.model.face(entity).map_or(0, |face| face.area as u64);
            let mut members = self.mobility.members(part).to_vec();
            members.sort_by_cached_key(|&entity| (Reverse(self.mobility.degree(entity)), Reverse(area(entity))));
            let is_like = |a: &Element, b: &Element| {
                a.carrier() == b.carrier()
                    && a.kind.has_direction()
                    && a.direction.cross(&b.direction).norm() <= self.model.tolerance.angle
            };
            let mut landmarks: Vec<EntityId> = Vec::new();
            for entity in members.into_iter().take(CONSIDERED) {
                if landmarks.len() < LANDMARKS
                    && !landmarks.iter().any(|&known| is_like(element(known), element(entity)))
                {
                    landmarks.push(entity);
                }
            }
            landmarks
        })
    }

    fn points(&self, part: PartId) -> &[Reference] {
        self.points[part].get_or_init(|| {
            let (model, is_in) = (self.model, self.is_in(part));
            let named = model
                .derived
                .iter()
                .take(CONSIDERED)
                .filter_map(|derived| Reference::new(model, Operand::Derived(derived.clone())));
            // A model file has only the centres that it names.
            let of_shape =
                self.mobility.members(part).iter().take(if model.brep.is_some() { LANDMARKS * 4 } else { 0 });
            let found = of_shape.flat_map(|&face| {
                centre_of(model, face)
                    .into_iter()
                    .chain(corners_of(model, face, is_in).take(1))
                    .chain(rims_of(model, face, is_in).take(1))
            });
            named.filter(|point| point.all_bases(is_in)).chain(found).take(LANDMARKS).collect()
        })
    }
}
