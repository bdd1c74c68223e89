//! The default method: sparse elimination, with the rigid-body motions pinned.

use super::Factorization;
use super::graph::Graph;
use super::system::System;
use crate::error::Result;
use crate::geometry::{Site, Twist, Vec3};
use crate::linalg::{Dependencies, Elimination, Entry};
use crate::progress::Progress;
use arrayvec::ArrayVec;
use std::ops::Range;

/// Below this many entities, choosing pins costs more than it saves.
const LEAST_PINNED_COMPONENT: usize = 6;
const LEAST_PINNED_SUBSET: usize = 40;

#[derive(Default)]
pub(crate) struct Sparse {
    pub elimination: Elimination,
    /// For a subset of the rows: its slots, and for each of the system's slots one more than its place there.
    slots: Vec<u32>,
    place_of: Vec<u32>,
}

impl Sparse {
    /// Factors rows that may touch any entity, numbering the nodes as the system does.
    pub fn factor_whole<'a>(
        &mut self,
        system: &System,
        rows: impl Iterator<Item = &'a [Entry]>,
        tolerance: f64,
        progress: Progress,
    ) -> Result<()> {
        self.factor_pinning(system, rows, system.graph.components(), tolerance, progress)
    }

    /// The same, holding only these components still.
    pub fn factor_pinning<'a>(
        &mut self,
        system: &System,
        rows: impl Iterator<Item = &'a [Entry]>,
        components: impl Iterator<Item = Range<u32>>,
        tolerance: f64,
        progress: Progress,
    ) -> Result<()> {
        let elimination = &mut self.elimination;
        elimination.clear(system.row_count(), system.rows.entries.items().len());
        let slots = 0..system.graph.slot_count() as u32;
        slots.flat_map(|slot| system.node_freedoms(slot)).for_each(|freedoms| elimination.add_node(freedoms));
        for slots in components.filter(|slots| slots.len() >= LEAST_PINNED_COMPONENT) {
            pin_component(system, slots, tolerance, elimination);
        }
        rows.for_each(|row| elimination.add_row(row.iter().copied()));
        elimination.factor(tolerance, progress)
    }
}

impl Factorization for Sparse {
    fn factor(&mut self, system: &System, rows: &[&[Entry]], tolerance: f64, progress: Progress) -> Result<()> {
        let Self { elimination, slots, place_of } = self;
        if place_of.len() != system.graph.slot_count() {
            *place_of = vec![0; system.graph.slot_count()];
        }
        slots.drain(..).for_each(|slot| place_of[slot as usize] = 0);
        elimination.clear(rows.len(), 0);
        let stride = system.stride();
        let split = |node: u32| if stride == 2 { (node / 2, node % 2) } else { (node / 3, node % 3) };
        for (slot, _) in rows.iter().copied().flatten().map(|entry| split(entry.node)) {
            if place_of[slot as usize] == 0 {
                slots.push(slot);
                place_of[slot as usize] = slots.len() as u32;
                system.node_freedoms(slot).for_each(|freedoms| elimination.add_node(freedoms));
            }
        }
        let component = |slot: &u32| system.graph.component_of[*slot as usize];
        if slots.len() >= LEAST_PINNED_SUBSET && slots.iter().all(|slot| component(slot) == component(&slots[0])) {
            let mut gauge = Gauge::new(&system.sites[slots[0] as usize], system.tolerance);
            for (&slot, place) in slots.iter().zip(0..8) {
                gauge.pin(&system.sites[slot as usize], place * stride, elimination);
            }
        }
        for row in rows {
            elimination.add_row(row.iter().map(|entry| {
                let (slot, part) = split(entry.node);
                Entry { node: (place_of[slot as usize] - 1) * stride + part, vector: entry.vector }
            }));
        }
        elimination.factor(tolerance, progress)
    }

    fn dependencies(&self) -> &impl Dependencies {
        &self.elimination
    }
}

/// Pins the busiest entity, then neighbours that are tied to as many pinned ones as possible.
/// Whatever is dimensioned from those can then be eliminated with no fill at all.
fn pin_component(system: &System, slots: Range<u32>, tolerance: f64, elimination: &mut Elimination) {
    let graph: &Graph = &system.graph;
    let site = |slot: u32| &system.sites[slot as usize];
    let Some(mut next) = slots.clone().max_by_key(|&slot| graph.degree(slot)) else { return };
    let mut gauge = Gauge::new(site(next), tolerance);
    // Bit k is set for the neighbours of the k-th pinned entity.
    let mut ties = vec![0_u8; slots.len()];
    for round in 0..4 {
        gauge.pin(site(next), next * system.stride(), elimination);
        if gauge.motions.is_empty() {
            return;
        }
        graph.neighbours(next).for_each(|slot| ties[(slot - slots.start) as usize] |= 1 << round);
        let mut best = (0, 0);
        for (slot, ties) in slots.clone().zip(&ties).filter(|(_, ties)| **ties != 0) {
            let score = (ties.count_ones(), graph.degree(slot));
            if score > best && gauge.moves(site(slot)) {
                (best, next) = (score, slot);
            }
        }
        if best.0 == 0 {
            return;
        }
    }
}

/// The rigid-body motions that no pin stops yet.
struct Gauge {
    motions: ArrayVec<Twist, 6>,
    /// The least response worth pinning: a weaker pin would magnify noise past the tolerance.
    least_squared: f64,
}

impl Gauge {
    fn new(first: &Site, tolerance: f64) -> Self {
        let motions = Twist::basis().map(|motion| motion.shifted(&-first.point)).into();
        Self { motions, least_squared: (tolerance * 1e4).min(0.3).powi(2) }
    }

    fn moves(&self, site: &Site) -> bool {
        self.motions.iter().any(|motion| site.response(motion).norm_squared() > 2.0 * self.least_squared)
    }

    fn pin(&mut self, site: &Site, first_node: u32, elimination: &mut Elimination) {
        for is_turn in [true, false] {
            let effect = |motion: &Twist| -> Vec3 {
                let response = site.response(motion);
                if is_turn { response.turn } else { response.slide }
            };
            while let Some((strongest, size)) = self
                .motions
                .iter()
                .map(|motion| effect(motion).norm_squared())
                .enumerate()
                .max_by(|a, b| a.1.total_cmp(&b.1))
                && size > self.least_squared
            {
                let stopped = self.motions.swap_remove(strongest);
                let direction = effect(&stopped);
                for motion in &mut self.motions {
                    *motion = *motion - stopped * (effect(motion).dot(&direction) / size);
                }
                elimination.pin(Entry { node: first_node + u32::from(is_turn), vector: direction.normalize() });
            }
        }
    }
}
