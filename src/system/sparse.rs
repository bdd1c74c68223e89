//! The default way to factor a system's rows, or some of them: sparse elimination, with the gauge pinned.

use super::{Gauge, System};
use crate::base::error::Result;
use crate::base::ids::Slot;
use crate::base::progress::Progress;
use crate::linalg::{Dependencies, Elimination, Entry};

/// Below this many entities, choosing pins for a subset of the rows costs more than it saves.
const LEAST_PINNED_SUBSET: usize = 40;

/// A way to find the dependencies among some rows of a system.
pub(crate) trait Factorization: Default {
    fn factor(&mut self, system: &System, rows: &[&[Entry]], tolerance: f64, progress: Progress) -> Result<()>;

    fn dependencies(&self) -> &impl Dependencies;
}

#[derive(Default)]
pub(crate) struct Sparse {
    pub elimination: Elimination,
    /// For a subset of the rows: its slots, and for each of the system's slots one more than its place there.
    slots: Vec<Slot>,
    place_of: Vec<u32>,
}

impl Sparse {
    /// Factors all rows of a connected system.
    pub fn factor_whole(&mut self, system: &System, progress: Progress) -> Result<()> {
        let gauge = Gauge::on_hubs(system, system.graph.slots(), system.tolerance);
        self.factor_pinned(system, system.rows.entries.iter(), &gauge.pins, system.tolerance, progress)
    }

    /// Factors rows that may touch any entity, numbering the nodes as the system does.
    pub fn factor_pinned<'a>(
        &mut self,
        system: &System,
        rows: impl Iterator<Item = &'a [Entry]>,
        pins: &[Entry],
        tolerance: f64,
        progress: Progress,
    ) -> Result<()> {
        let elimination = &mut self.elimination;
        elimination.clear(system.row_count(), system.rows.entries.items().len());
        for slot in system.graph.slots() {
            system.node_freedoms(slot).for_each(|freedoms| elimination.add_node(freedoms));
        }
        pins.iter().for_each(|&pin| elimination.pin(pin));
        rows.for_each(|row| elimination.add_row(row.iter().copied()));
        elimination.factor(tolerance, progress)
    }

    /// Moves the finished factorisation out, and keeps the workspace for the next.
    pub fn take_factors(&mut self) -> Self {
        Self { elimination: self.elimination.take_factors(), ..Self::default() }
    }
}

impl Factorization for Sparse {
    fn factor(&mut self, system: &System, rows: &[&[Entry]], tolerance: f64, progress: Progress) -> Result<()> {
        let Self { elimination, slots, place_of } = self;
        slots.drain(..).for_each(|slot| place_of[slot] = 0);
        if place_of.len() != system.graph.slot_count() {
            *place_of = vec![0; system.graph.slot_count()];
        }
        elimination.clear(rows.len(), 0);
        for row in rows {
            for (slot, _) in row.iter().map(|entry| system.owner(entry.node)) {
                if place_of[slot] == 0 {
                    slots.push(slot);
                    place_of[slot] = slots.len() as u32;
                    system.node_freedoms(slot).for_each(|freedoms| elimination.add_node(freedoms));
                }
            }
        }
        let stride = system.stride();
        if slots.len() >= LEAST_PINNED_SUBSET {
            let mut gauge = Gauge::new(&system.sites[slots[0]], system.tolerance);
            slots.iter().zip(0..8).for_each(|(&slot, place)| gauge.pin(&system.sites[slot], place * stride));
            gauge.pins.into_iter().for_each(|pin| elimination.pin(pin));
        }
        for row in rows {
            elimination.add_row(row.iter().map(|entry| {
                let (slot, part) = system.owner(entry.node);
                Entry { node: (place_of[slot] - 1) * stride + part, vector: entry.vector }
            }));
        }
        elimination.factor(tolerance, progress)
    }

    fn dependencies(&self) -> &impl Dependencies {
        &self.elimination
    }
}
