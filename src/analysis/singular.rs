//! The second-order test: does a group stop a motion that its gradients let through?
//!
//! At a special position a free motion u can exist to first order only. It shows as a dependency w with
//! w · F″(u, u) ≠ 0, where F is the residuals; this is Connelly and Whiteley's stress test for frameworks. F″(u, u) is
//! a second difference of the residuals along u. It counts only where it exceeds what error could explain.

use super::connected::Factored;
use super::groups::Subset;
use super::parts::is_rigid;
use super::witness::Witness;
use crate::base::ids::{Block, Slot};
use crate::base::tolerance::motion::{MOTION_ERROR, SECOND_ORDER_STEP as STEP, WEIGHT_ERROR};
use crate::base::tolerance::rank::GROWTH;
use crate::geometry::{Element, Twist, Vec3};
use crate::linalg::{Entry, LANES};
use crate::model::Problem;
use crate::system::{Factorization, Rows};

/// How many random motions may show only a trace before a group counts as not singular.
const TRIES: usize = 4;

/// What one random motion shows of a second-order term.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum MotionEvidence {
    /// No more than rounding.
    None,
    /// Too little to count. The motion may just have little of the singular one in it.
    Trace,
    Clear,
}

pub(crate) struct SecondOrder<'a> {
    problem: Problem<'a>,
    witness: &'a Witness,
    elements: &'a [Element],
    /// A copy of `elements` to step with, made at first need.
    stepped: &'a mut Vec<Element>,
    factored: &'a Factored,
    /// False if nothing is loose, or nobody asks.
    may_be_singular: bool,
    slots: Vec<Slot>,
    /// The motion of each of `slots`, by node.
    motion: Vec<[Vec3; 3]>,
    /// The group's residuals a step ahead and a step behind.
    misses: [Vec<f64>; 2],
    scratch: Rows,
}

impl<'a> SecondOrder<'a> {
    pub(super) fn new(
        problem: Problem<'a>,
        factored: &'a Factored,
        (elements, stepped): (&'a [Element], &'a mut Vec<Element>),
        may_be_singular: bool,
    ) -> Self {
        let (witness, (slots, motion, misses, scratch)) = (&factored.witness, Default::default());
        Self { problem, witness, elements, stepped, factored, may_be_singular, slots, motion, misses, scratch }
    }

    pub fn is_singular(&mut self, group: &Subset<impl Factorization>) -> bool {
        if !self.may_be_singular {
            return false;
        }
        let system = &self.witness.system;
        self.slots.clear();
        self.slots.extend(group.constraints.iter().flat_map(|&block| &system.graph.reach[block]));
        self.slots.sort_unstable();
        self.slots.dedup();
        if is_rigid(system, self.factored.motions(0), &self.slots) {
            return false;
        }
        let mut evidence = (0..TRIES).map(|sample| self.evidence(group, sample));
        evidence.find(|&evidence| evidence != MotionEvidence::Trace) == Some(MotionEvidence::Clear)
    }

    fn evidence(&mut self, group: &Subset<impl Factorization>, sample: usize) -> MotionEvidence {
        let system = &self.witness.system;
        let rows = group.constraints.iter().flat_map(|&block| system.rows_of(block));
        let count = rows.clone().count();
        if !self.draw_motion(sample) || !(0..2).all(|side| self.step(&group.constraints, side) == count) {
            return MotionEvidence::None;
        }
        let rounding = GROWTH * f64::EPSILON * (1.0 + system.frame.centre.amax() / system.frame.scale) / (STEP * STEP);
        let stepped = self.misses[0].iter().zip(&self.misses[1]);
        let terms: Vec<(f64, f64)> = (rows.zip(stepped).filter(|&(row, _)| group.uses(row)))
            .map(|(row, (ahead, behind))| {
                let here = &system.rows.infos[row];
                let term = (ahead + behind - 2.0 * here.miss()) / (here.scale * STEP * STEP);
                (term, WEIGHT_ERROR * term.abs() + MOTION_ERROR * self.size_of(&system.rows.entries[row]) + rounding)
            })
            .collect();
        let of_dependency = |stress: usize| {
            let (mut sum, mut error, mut floor) = (0.0, 0.0, 0.0);
            for (weight, term) in group.stress(stress).zip(&terms) {
                (sum, error, floor) =
                    (sum + weight * term.0, error + weight.abs() * term.1, floor + weight.abs() * rounding);
            }
            match f64::abs(sum) {
                size if size > error => MotionEvidence::Clear,
                size if size > floor => MotionEvidence::Trace,
                _ => MotionEvidence::None,
            }
        };
        (0..group.width()).map(of_dependency).max().unwrap_or(MotionEvidence::None)
    }

    /// The group's share of a random free motion, less its first entity's, at unit size. False if it is still.
    fn draw_motion(&mut self, sample: usize) -> bool {
        let (system, motions, lane) = (&self.witness.system, self.factored.motions(sample / LANES), sample % LANES);
        let origin = system.sites[self.slots[0]].point;
        let carried = system.twist(motions, self.slots[0], lane).shifted(&-origin);
        let mut extent = self.problem.millimetre / system.frame.scale;
        self.motion.clear();
        for &slot in &self.slots {
            let site = &system.sites[slot];
            let own = site.response(&(system.twist(motions, slot, lane).shifted(&-site.point) - carried));
            let sizes = system.size_rates(motions, slot, lane);
            self.motion.push([own.slide, own.turn, Vec3::new(sizes[0], sizes[1], 0.0)]);
            extent = extent.max((site.point - origin).norm());
        }
        let size = |nodes: &[Vec3; 3]| (nodes[0].norm().max(nodes[2].norm()) / extent).max(nodes[1].norm());
        let largest = self.motion.iter().map(size).fold(0.0, f64::max);
        self.motion.iter_mut().flatten().for_each(|node| *node /= largest);
        largest * extent > GROWTH * system.tolerance
    }

    /// Takes the blocks' residuals a small step ahead or behind, and returns how many there are.
    fn step(&mut self, blocks: &[Block], side: usize) -> usize {
        let (system, step) = (&self.witness.system, [STEP, -STEP][side]);
        if self.stepped.is_empty() {
            self.elements.clone_into(self.stepped);
        }
        for (&slot, [slide, turn, sizes]) in self.slots.iter().zip(&self.motion) {
            let (entity, twist) = (system.graph.entity_of[slot], Twist { slide: *slide, turn: *turn } * step);
            self.stepped[entity] = self.elements[entity];
            system.displace(slot, &mut self.stepped[entity], &twist, [sizes.x * step, sizes.y * step]);
        }
        let (mut builder, misses) = (system.row_builder(self.problem, self.stepped), &mut self.misses[side]);
        misses.clear();
        let built = blocks.iter().try_for_each(|&block| {
            let link = &self.problem.links[system.graph.constraint_of[block]];
            builder.append_misses(link, &self.witness.forms[block], &mut self.scratch, misses)
        });
        built.map_or(0, |()| misses.len())
    }

    /// The size of the terms in a row times the motion.
    fn size_of(&self, row: &[Entry]) -> f64 {
        let term = |entry: &Entry| {
            let (slot, part) = self.witness.system.owner(entry.node);
            let motion = &self.motion[self.slots.partition_point(|&other| other < slot)][part as usize];
            (entry.vector.norm_squared() * motion.norm_squared()).sqrt()
        };
        row.iter().map(term).sum()
    }
}
