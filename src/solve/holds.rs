//! What stays where it is while the rest moves.
//!
//! The entities are put in order, and the first that can be are the gauge. Then every freedom that the constraints
//! leave is held, greedily in that order: sizes first, then directions, then positions, as a designer would rather see
//! a face slide than tilt, and tilt than swell. So each entity moves as little as those before it allow, and one that
//! need not move keeps its numbers to the last bit.

use super::Solver;
use crate::base::error::Result;
use crate::base::ids::{EntityId, Slot};
use crate::base::tolerance::rank::{CANCELLED, EXACT};
use crate::base::tolerance::solve::LEAST_HOLD;
use crate::brep::rank_of_area;
use crate::geometry::{EntityType, Vec3};
use crate::linalg::{Echelon, Entry, Random, Reducer};
use crate::model::Problem;
use crate::system::System;
use arrayvec::ArrayVec;
use nalgebra::Matrix3;
use std::cmp::Reverse;

/// The ground; the caller's `steadiness`; the datums; then those with most constraints. Between equals it is the one
/// that dimensions are taken from, then planes, then the larger face.
///
/// A datum is a planar face that dimensions are taken from and that none locates, with no larger one parallel to it.
pub(super) fn steadiest_first<Rank: Ord>(
    problem: Problem,
    system: &System,
    steadiness: impl Fn(EntityId) -> Rank,
) -> Vec<Slot> {
    let graph = &system.graph;
    let mut times_first = vec![0_usize; graph.slot_count()];
    let area_rank = |entity: EntityId| problem.face(entity).map(|face| rank_of_area(face.area));
    let mut may_be_datum: Vec<bool> = graph.entity_of.iter().map(|&entity| area_rank(entity).is_some()).collect();
    let dimensions = graph.constraint_of.iter().map(|&own| &problem.links[own]).filter(|link| link.on.len() > 1);
    for link in dimensions.filter(|link| link.kind.quantity().is_some()) {
        link.on[0].for_each_base(|entity| times_first[graph.slot_of(entity)] += 1);
        if let Some(to) = link.on[1].base() {
            may_be_datum[graph.slot_of(to)] = false;
        }
    }
    let outsizes = |other: EntityId, own: EntityId| {
        let [theirs, plane] = [other, own].map(|entity| &problem.elements[entity]);
        theirs.kind == EntityType::Plane
            && theirs.direction.cross(&plane.direction).norm() <= problem.tolerance.angle
            && area_rank(other) > area_rank(own)
    };
    let mut order: Vec<Slot> = graph.slots().collect();
    order.sort_by_cached_key(|&slot| {
        let entity = graph.entity_of[slot];
        let area = problem.face(entity).map_or(0, |face| face.area as u64);
        let is_plane = system.kinds[slot] == EntityType::Plane;
        let is_datum = is_plane
            && times_first[slot] > 0
            && may_be_datum[slot]
            && !graph.entity_of.iter().any(|&other| outsizes(other, entity));
        let role = (entity == EntityId::GROUND, steadiness(entity), is_datum);
        (Reverse((role, graph.degree(slot), times_first[slot], is_plane, area)), entity)
    });
    order
}

impl Solver<'_> {
    /// The pins that use up the free motions of the present factorisation.
    pub(super) fn holds(&mut self) -> Result<Vec<Entry>> {
        let (system, free_count) = (&*self.system, self.sparse.elimination.free_count());
        let mut pins = Vec::with_capacity(free_count);
        if free_count == 0 {
            return Ok(pins);
        }
        let samples = self.sparse.elimination.kernel_samples(&mut Random::new(0));
        let mut motions = Reducer::new(std::mem::take(&mut self.sparse.elimination), CANCELLED);
        let mut held = Echelon::new(motions.column_count());
        let nodes = (0..system.stride()).rev().flat_map(|part| self.steadiest.iter().map(move |&slot| (slot, part)));
        for (step, (slot, part)) in nodes.enumerate() {
            self.progress.paused_at(0.0).step(step, 1)?;
            let (node, axes) = (system.first_node(slot) + part, axes(system, slot, part));
            if pins.len() == free_count {
                break;
            } else if axes.iter().all(|axis| (samples[node as usize] * axis).amax() < EXACT) {
                continue;
            }
            for vector in still_free(node, &axes, &mut motions, &mut held) {
                if held.insert(motions.reduce(&[Entry { node, vector }]), EXACT) {
                    pins.push(Entry { node, vector });
                }
            }
        }
        self.sparse.elimination = motions.into_elimination();
        Ok(pins)
    }
}

/// The directions of an entity's slides, turns or sizes that change it.
fn axes(system: &System, slot: Slot, part: u32) -> ArrayVec<Vec3, 3> {
    let site = &system.sites[slot];
    let sizes = || [Vec3::x(), Vec3::y()].into_iter().take(system.size_count(slot)).collect();
    site.symmetry.visible_axes(&site.direction).get(part as usize).cloned().unwrap_or_else(sizes)
}

/// The directions in which a node can still move with all that is `held`. Pinning just these leaves it the shortest
/// step that the constraints allow.
fn still_free(node: u32, axes: &[Vec3], motions: &mut Reducer, held: &mut Echelon) -> ArrayVec<Vec3, 3> {
    let mut effects: Vec<(u32, Vec3)> = Vec::new();
    for &vector in axes {
        let left = held.remainder(motions.reduce(&[Entry { node, vector }]), EXACT);
        effects.extend(left.into_iter().map(|(motion, share)| (motion, vector * share)));
    }
    effects.sort_by_key(|effect| effect.0);
    let by_motion = effects.chunk_by(|a, b| a.0 == b.0).map(|parts| parts.iter().map(|part| part.1).sum::<Vec3>());
    let spread: Matrix3<f64> = by_motion.map(|effect| effect * effect.transpose()).sum();
    let Some(eigen) = spread.try_symmetric_eigen(f64::EPSILON, 100) else { return ArrayVec::new() };
    let strong = (0..3).filter(|&index| eigen.eigenvalues[index] > LEAST_HOLD * LEAST_HOLD);
    strong.map(|index| eigen.eigenvectors.column(index).into()).collect()
}
