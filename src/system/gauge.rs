//! The gauge: six or fewer directions that are held still, so that a component cannot drift as a whole.
//!
//! Each pin stops one rigid-body motion, so none changes a rank or a dependency. The ground is the gauge if the
//! component has it.

use super::System;
use crate::base::ids::Slot;
use crate::base::tolerance::rank::{PIN_STRENGTH, STRONG_PIN};
use crate::geometry::{Site, Twist, Vec3};
use crate::linalg::Entry;
use arrayvec::ArrayVec;

pub(crate) struct Gauge {
    /// The rigid-body motions that no pin stops yet.
    motions: ArrayVec<Twist, 6>,
    /// The square of the least response that is worth a pin.
    least_squared: f64,
    pub pins: ArrayVec<Entry, 6>,
}

impl Gauge {
    /// With no pins yet, for a rank `tolerance`.
    pub fn new(first: &Site, tolerance: f64) -> Self {
        let motions = Twist::basis().map(|motion| motion.shifted(&-first.point)).into();
        Self { motions, least_squared: (tolerance * PIN_STRENGTH).min(STRONG_PIN).powi(2), pins: ArrayVec::new() }
    }

    /// The gauge that makes elimination cheapest: the busiest of `slots`, then neighbours that are tied to as many
    /// pinned ones as possible. Whatever is dimensioned from those can be eliminated with no fill at all.
    pub fn on_hubs(system: &System, slots: impl Iterator<Item = Slot> + Clone, tolerance: f64) -> Self {
        let graph = &system.graph;
        let ground = graph.ground().filter(|&ground| slots.clone().any(|slot| slot == ground));
        let mut next = ground.or_else(|| slots.clone().max_by_key(|&slot| graph.degree(slot))).unwrap_or_default();
        let mut gauge = Self::new(&system.sites[next], tolerance);
        // Bit k is set for the neighbours of the k-th pinned entity.
        let mut ties = smallvec::SmallVec::<[u8; 32]>::from_elem(0, graph.slot_count());
        for round in 0..4 {
            gauge.pin(&system.sites[next], system.first_node(next));
            if gauge.motions.is_empty() {
                break;
            }
            graph.neighbours(next).for_each(|slot| ties.as_mut_slice()[slot] |= 1 << round);
            let mut best = (0, 0);
            for (slot, ties) in graph.slots().zip(&ties).filter(|(_, ties)| **ties != 0) {
                let score = (ties.count_ones(), graph.degree(slot));
                if score > best && gauge.moves(&system.sites[slot]) {
                    (best, next) = (score, slot);
                }
            }
            if best.0 == 0 {
                break;
            }
        }
        gauge
    }

    /// The gauge on the first entities in `order` that the rigid-body motions move by at least one of `strengths`,
    /// each of which is tried in turn.
    pub fn on_first(system: &System, order: &[Slot], strengths: &[f64]) -> Self {
        let mut gauge = Self::new(&system.sites[order[0]], system.tolerance);
        for strength in strengths {
            gauge.least_squared = strength * strength;
            for &slot in order {
                if gauge.motions.is_empty() {
                    return gauge;
                }
                gauge.pin(&system.sites[slot], system.first_node(slot));
            }
        }
        gauge
    }

    fn moves(&self, site: &Site) -> bool {
        self.motions.iter().any(|motion| site.response(motion).norm_squared() > 2.0 * self.least_squared)
    }

    /// Pins whatever the remaining motions do to an entity, its turns first.
    pub fn pin(&mut self, site: &Site, first_node: u32) {
        for is_turn in [true, false] {
            let mut effects = [Vec3::zeros(); 6];
            for (effect, motion) in effects.iter_mut().zip(&self.motions) {
                let response = site.response(motion);
                *effect = if is_turn { response.turn } else { response.slide };
            }
            while let Some((strongest, size)) = strongest(&effects[..self.motions.len()], self.least_squared) {
                let (stopped, direction) = (self.motions.swap_remove(strongest), effects[strongest]);
                effects[strongest] = effects[self.motions.len()];
                let dual = direction / size;
                for (motion, effect) in self.motions.iter_mut().zip(&mut effects) {
                    let share = effect.dot(&dual);
                    (*motion, *effect) = (*motion - stopped * share, *effect - direction * share);
                }
                self.pins.push(Entry { node: first_node + u32::from(is_turn), vector: direction / size.sqrt() });
            }
        }
    }
}

/// The place and squared length of the longest vector, if that exceeds `least_squared`. A tie goes to the last.
fn strongest(effects: &[Vec3], least_squared: f64) -> Option<(usize, f64)> {
    let mut best = (None, least_squared);
    for (place, size) in effects.iter().map(Vec3::norm_squared).enumerate() {
        if size >= best.1 {
            best = (Some(place), size);
        }
    }
    Some((best.0?, best.1))
}
