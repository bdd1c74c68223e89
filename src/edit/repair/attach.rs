//! Constraints that fasten a loose part to a larger one.

use crate::analysis::{Freedom, Gain, Mobility, Span};
use crate::constraint::{ConstraintType, Link};
use crate::edit::change::Change;
use crate::edit::propose::{
    Candidate, Plan, Planner, Preference, Reference, Repeats, centre_of, corners_of, propose, rims_of, sizes_of,
};
use crate::error::Result;
use crate::geometry::{Element, Operand};
use crate::model::{GROUND, ModelData};
use crate::progress::Progress;
use crate::words::counted;
use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const FIRMNESS: f64 = 0.02;
/// How many faces of a part are tried, and how many of its best connected ones they are picked from.
const LANDMARKS: usize = 7;
const CONSIDERED: usize = 200;

pub(super) struct Attacher<'a> {
    mobility: &'a Mobility<'a>,
    model: &'a ModelData,
    landmarks: Vec<OnceCell<Vec<u32>>>,
    points: Vec<OnceCell<Vec<Reference>>>,
}

impl<'a> Attacher<'a> {
    pub fn new(mobility: &'a Mobility<'a>) -> Self {
        let count = mobility.diagnosis.parts.len();
        Self {
            mobility,
            model: mobility.model,
            landmarks: vec![OnceCell::new(); count],
            points: vec![OnceCell::new(); count],
        }
    }

    /// Each part but the main one, with the part that it hangs on; that one always comes earlier.
    /// The tightest joints are taken first, so a link hangs on its hinge and not on the table under it.
    pub fn tree(&self) -> Vec<(usize, usize)> {
        let mobility = self.mobility;
        let count = mobility.diagnosis.parts.len();
        let neighbours = |part: usize| {
            mobility
                .bridges(part)
                .flat_map(|(_, parts)| parts)
                .map(|&other| other as usize)
                .filter(move |&other| other != part)
        };
        let (mut tree, mut is_reached, mut offered_by) =
            (Vec::with_capacity(count), vec![false; count], vec![usize::MAX; count]);
        let mut joints = BinaryHeap::new();
        for root in 0..count {
            joints.push(Reverse((0, root, 0)));
            while let Some(Reverse((_, part, still))) = joints.pop() {
                if std::mem::replace(&mut is_reached[part], true) {
                    continue;
                }
                tree.push((part, still));
                for other in neighbours(part).filter(|&other| !is_reached[other]) {
                    if std::mem::replace(&mut offered_by[other], part) != part {
                        let has_choice = neighbours(other).any(|third| third != part);
                        let play = if has_choice { mobility.freedom(other, part).count() } else { 0 };
                        joints.push(Reverse((play, other, part)));
                    }
                }
            }
        }
        tree.split_off(1)
    }

    pub fn sizes(&self, part: usize) -> Vec<Candidate> {
        match self.mobility.members(part) {
            &[only] if self.mobility.changes_size(only) => sizes_of(self.model, only, false).collect(),
            _ => Vec::new(),
        }
    }

    /// One round of additions. Sizes come first and alone, since a face that can grow is rigid with nothing.
    pub fn attach_all(&self, progress: Progress) -> Result<Vec<Change>> {
        let mut span = Span::new(self.model, self.model.entities(), progress)?;
        let sizes =
            (0..self.landmarks.len()).flat_map(|part| self.sizes(part)).filter_map(|size| size.measured(self.model));
        let mut added: Vec<(Link, Gain)> = sizes
            .filter_map(|(link, form)| span.offer(&link, &form, Gain::repeats_nothing).map(|gain| (link, gain)))
            .collect();
        let mut planner = Planner::new(self.model, FIRMNESS, Some(span));
        let tree = self.tree();
        // While the main part can spin or slide into itself, it is a poor thing to measure from.
        for &(part, _) in
            tree.iter().filter(|&&(part, still)| still == 0 && self.mobility.narrows_main(part)).take(LANDMARKS)
        {
            if added.is_empty() {
                added = self.plan(&mut planner, part, 0).links;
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
    fn plan(&self, planner: &mut Planner, part: usize, still: usize) -> Plan {
        let (freedom, mark) = (self.mobility.freedom(part, still), planner.span.as_ref().map(Span::mark));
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
    pub fn options(&self, part: usize, still: usize, most: usize) -> Vec<Link> {
        let (freedom, mut planner): (Freedom, _) =
            (self.mobility.freedom(part, still), Planner::new(self.model, FIRMNESS, None));
        let candidates = [self.candidates(part, still, true), self.rigid(part, still)].concat();
        let plans = candidates
            .iter()
            .flat_map(|candidate| planner.plan(&freedom, self.is_in(part), [candidate], Repeats::Never).links);
        plans.take(most).map(|(link, _)| link).collect()
    }

    /// One constraint that the exact analysis says takes a freedom, when the quick tests find none.
    pub fn last_resort(&self, tree: &[(usize, usize)]) -> Option<(Link, Gain)> {
        let verdict = &self.mobility.diagnosis.verdict;
        let fixed =
            self.mobility.ground().into_iter().flat_map(|_| self.mobility.holders(0)).map(|&entity| Candidate {
                preference: Preference::Rigid,
                link: Link::new(ConstraintType::Fixed, [entity, GROUND].map(Operand::Base)),
            });
        let sizes = (0..self.landmarks.len()).flat_map(|part| self.sizes(part));
        sizes.chain(tree.iter().flat_map(|&(part, _)| self.rigid(part, 0))).chain(fixed).find_map(|candidate| {
            let (link, _) = candidate.measured(self.model)?;
            let gain = verdict.gain(self.model, &link).filter(|gain| gain.new > 0)?;
            Some((link, gain))
        })
    }

    fn is_in(&self, part: usize) -> impl Fn(u32) -> bool + Copy + 'a {
        let part_of = &self.mobility.diagnosis.part_of;
        move |entity: u32| part_of[entity as usize] as usize == part
    }

    pub fn rigid(&self, part: usize, still: usize) -> Vec<Candidate> {
        self.mobility
            .holders(part)
            .iter()
            .map(|&entity| Candidate::rigid(entity, self.mobility.holders(still)))
            .collect()
    }

    /// Datums first, then what is near: the faces at the joint, and those across an edge.
    fn candidates(&self, part: usize, still: usize, with_points: bool) -> Vec<Candidate> {
        let model = self.model;
        let joint = self.mobility.joint(part, still);
        let faces = |part: usize, other: usize| {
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
    pub fn landmarks(&self, part: usize) -> &[u32] {
        self.landmarks[part].get_or_init(|| {
            let element = |entity: u32| &self.model.elements[entity as usize];
            let area = |entity: u32| self.model.face(entity).map_or(0, |face| face.area as u64);
            let mut members = self.mobility.members(part).to_vec();
            members.sort_by_cached_key(|&entity| (Reverse(self.mobility.degree(entity)), Reverse(area(entity))));
            let is_like = |a: &Element, b: &Element| {
                a.carrier() == b.carrier()
                    && a.kind.has_direction()
                    && a.direction.cross(&b.direction).norm() <= self.model.tolerance.angle
            };
            let mut landmarks: Vec<u32> = Vec::new();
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

    fn points(&self, part: usize) -> &[Reference] {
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
