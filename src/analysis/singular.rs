//! The second-order test: does a group stop a motion that its gradients let through?
//!
//! At a special position a free motion u can exist to first order only. It shows as a dependency w
//! with w · F″(u, u) ≠ 0, and F″(u, u) is the rate at which G u leaves zero as the geometry follows u.

use super::Factorization;
use super::groups::Subset;
use super::system::{RowBuilder, Rows};
use super::witness::Witness;
use crate::geometry::{Element, Twist, Vec3};
use crate::linalg::{Entry, LANES, Lanes};
use crate::model::ModelData;

/// The step of the finite difference, beside the group's own extent.
const STEP: f64 = 1e-6;
/// What rounding leaves of a rate, once divided by the step.
const ROUNDING: f64 = 1e-8;
/// Up to this many constraints, every motion at hand is tried.
const SMALL_MODEL: usize = 300;
/// In a larger model, another is tried after this much evidence.
const TRACE: f64 = 0.01;

pub(crate) struct SecondOrder<'a> {
    model: &'a ModelData,
    witness: &'a Witness,
    /// Empty if nothing is loose.
    motions: &'a [Lanes],
    part_of: &'a [u32],
    /// A copy of the witness's elements to step with, made at first need.
    elements: Vec<Element>,
    slots: Vec<u32>,
    /// The motion of each of `slots`, by node.
    motion: Vec<[Vec3; 3]>,
    stepped: Rows,
}

impl<'a> SecondOrder<'a> {
    pub fn new(model: &'a ModelData, witness: &'a Witness, motions: &'a [Lanes], part_of: &'a [u32]) -> Self {
        let (elements, slots, motion) = (Vec::new(), Vec::new(), Vec::new());
        Self { model, witness, motions, part_of, elements, slots, motion, stepped: Rows::default() }
    }

    pub fn is_singular(&mut self, group: &Subset<impl Factorization>) -> bool {
        let system = &self.witness.system;
        let reached = group.constraints.iter().flat_map(|&constraint| &system.graph.reach[constraint as usize]);
        let mut parts = reached.clone().map(|&slot| self.part_of[slot as usize]);
        if self.motions.is_empty() || parts.next().is_none_or(|first| parts.all(|part| part == first)) {
            return false;
        }
        self.slots.clear();
        self.slots.extend(reached);
        self.slots.sort_unstable();
        self.slots.dedup();
        // One random motion can have so little of the singular one in it that it barely shows, or not at all.
        let is_small = system.graph.constraint_count() <= SMALL_MODEL;
        let evidence = (0..LANES).map(|lane| self.evidence(group, lane));
        evidence.take_while(|&evidence| is_small || evidence > TRACE).any(|evidence| evidence > 1.0)
    }

    /// The second-order term of the group's dependencies in one random motion, over what error could explain.
    fn evidence(&mut self, group: &Subset<impl Factorization>, lane: usize) -> f64 {
        let system = &self.witness.system;
        if !self.draw_motion(lane) || !self.step(&group.constraints) || self.stepped.infos.len() != group.row_count() {
            return 0.0;
        }
        let rates: Vec<(f64, f64)> = (group.system_rows().zip(self.stepped.entries.iter()))
            .map(|(row, stepped)| {
                let ((before, size), (after, _)) = (self.response(&system.rows.entries[row]), self.response(stepped));
                let rate = (after - before) / STEP;
                (rate, 1e-3 * rate.abs() + 1e-4 * size + ROUNDING)
            })
            .collect();
        let of_stress = |stress| {
            let terms = group.stress(stress).zip(&rates);
            let (sum, error) = terms
                .fold((0.0, 0.0), |sums, (weight, rate)| (sums.0 + weight * rate.0, sums.1 + weight.abs() * rate.1));
            f64::abs(sum) / error
        };
        (0..group.width()).map(of_stress).fold(0.0, f64::max)
    }

    /// The group's share of a random free motion, less its first entity's, at unit size. False if it is still.
    fn draw_motion(&mut self, lane: usize) -> bool {
        let system = &self.witness.system;
        let origin = system.sites[self.slots[0] as usize].point;
        let carried = system.twist(self.motions, self.slots[0], lane).shifted(&-origin);
        let mut extent = self.model.millimetre() / system.frame(self.slots[0]).scale;
        self.motion.clear();
        for &slot in &self.slots {
            let site = &system.sites[slot as usize];
            let own = site.response(&(system.twist(self.motions, slot, lane).shifted(&-site.point) - carried));
            let sizes = system.size_rates(self.motions, slot, lane);
            self.motion.push([own.slide, own.turn, Vec3::new(sizes[0], sizes[1], 0.0)]);
            extent = extent.max((site.point - origin).norm());
        }
        let size = |nodes: &[Vec3; 3]| (nodes[0].norm().max(nodes[2].norm()) / extent).max(nodes[1].norm());
        let largest = self.motion.iter().map(size).fold(0.0, f64::max);
        self.motion.iter_mut().flatten().for_each(|node| *node /= largest);
        largest * extent > 10.0 * system.tolerance
    }

    /// Builds the constraints' rows a small step along the motion.
    fn step(&mut self, constraints: &[u32]) -> bool {
        let (system, given) = (&self.witness.system, self.witness.elements(self.model));
        if self.elements.is_empty() {
            self.elements = given.to_vec();
        }
        for (&slot, [slide, turn, sizes]) in self.slots.iter().zip(&self.motion) {
            let entity = system.graph.entity_of[slot as usize] as usize;
            self.elements[entity] = given[entity];
            let step = Twist { slide: *slide, turn: *turn } * STEP;
            system.displace(slot, &mut self.elements[entity], &step, [sizes.x * STEP, sizes.y * STEP]);
        }
        self.stepped.clear();
        let mut builder = RowBuilder::new(system, &self.elements);
        constraints.iter().all(|&constraint| {
            let link = self.witness.link(self.model, constraint);
            builder.append(link, &self.witness.forms[constraint as usize], &mut self.stepped).is_ok()
        })
    }

    /// A row times the motion, and the size of the terms in that product.
    fn response(&self, row: &[Entry]) -> (f64, f64) {
        let stride = self.witness.system.stride();
        row.iter().fold((0.0, 0.0), |(sum, size), entry| {
            let place = self.slots.partition_point(|&slot| slot < entry.node / stride);
            let motion = &self.motion[place][(entry.node % stride) as usize];
            (sum + entry.vector.dot(motion), size + (entry.vector.norm_squared() * motion.norm_squared()).sqrt())
        })
    }
}
