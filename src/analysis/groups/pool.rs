//! The constraints near a given one, among which a group is looked for.

use crate::base::ids::{Block, Id, Slot};
use crate::base::lists::Marks;
use crate::system::{Graph, System};

/// The entities in the first and smallest pool.
pub(crate) const FIRST_BUDGET: usize = 8;

pub(crate) struct Pool {
    /// Nearest first.
    pub constraints: Vec<Block>,
    /// True if no budget would make the pool larger.
    pub is_closed: bool,
    slots: Vec<Slot>,
    /// For each slot in the pool, one more than its place in `slots`.
    place_of: Vec<u32>,
    is_taken: Marks,
    ranked: Vec<(u32, Block)>,
    /// For each of `slots`: how many constraints are left on it, and the sum of their places in `constraints`.
    /// Once one is left, that sum says which.
    ties: Vec<(usize, usize)>,
}

impl Pool {
    pub fn new(graph: &Graph) -> Self {
        Self {
            constraints: Vec::new(),
            is_closed: false,
            slots: Vec::new(),
            place_of: vec![0; graph.slot_count()],
            is_taken: Marks::new(graph.block_count()),
            ranked: Vec::new(),
            ties: Vec::new(),
        }
    }

    /// Gathers about `budget` entities breadth first from `seeds`, and the usable constraints among them.
    ///
    /// Everything is near a datum face, so a hub's neighbours are taken only when no others are left.
    pub fn grow(&mut self, graph: &Graph, seeds: &[Slot], budget: usize, is_usable: impl Fn(Block) -> bool) {
        self.slots.drain(..).for_each(|slot| self.place_of[slot] = 0);
        seeds.iter().for_each(|&slot| self.add(slot));
        let (mut next, mut next_hub) = (0, 0);
        self.is_closed = false;
        while self.slots.len() < budget {
            let slot = if let Some(&slot) = self.slots.get(next) {
                next += 1;
                if graph.is_hub(slot) {
                    continue;
                }
                slot
            } else if let Some(skipped) = self.slots[next_hub..].iter().position(|&slot| graph.is_hub(slot)) {
                if budget == FIRST_BUDGET {
                    break;
                }
                next_hub += skipped + 1;
                self.slots[next_hub - 1]
            } else {
                self.is_closed = true;
                break;
            };
            for &constraint in graph.incident[slot].iter().filter(|&&constraint| is_usable(constraint)) {
                if self.slots.len() >= budget {
                    break;
                }
                graph.reach[constraint].iter().for_each(|&other| self.add(other));
            }
        }
        self.collect_constraints(graph, budget.saturating_mul(6), is_usable);
    }

    fn add(&mut self, slot: Slot) {
        if self.place_of[slot] == 0 {
            self.slots.push(slot);
            self.place_of[slot] = self.slots.len() as u32;
        }
    }

    fn collect_constraints(&mut self, graph: &Graph, most: usize, is_usable: impl Fn(Block) -> bool) {
        self.is_taken.clear();
        self.ranked.clear();
        'slots: for &slot in &self.slots {
            // A hub's other constraints are met from their other end.
            let is_hub = graph.is_hub(slot);
            let listed = graph.incident[slot].iter().take_while(|&&other| !is_hub || graph.joins_only_hubs(other));
            for &constraint in listed {
                let places = graph.reach[constraint].iter().map(|&other| self.place_of[other]);
                if places.clone().all(|place| place != 0) && is_usable(constraint) && self.is_taken.insert(constraint) {
                    if self.ranked.len() == most {
                        self.is_closed = false;
                        break 'slots;
                    }
                    self.ranked.push((places.max().unwrap_or(0), constraint));
                }
            }
        }
        self.ranked.sort_unstable();
        self.constraints.clear();
        self.constraints.extend(self.ranked.iter().map(|pair| pair.1));
    }

    /// Writes to `core` the constraints that can be in a dependency. One that alone is on an entity cannot, since
    /// nothing balances its rows there; and without it another may be alone. So a pool without a loop leaves nothing.
    ///
    /// The `held` entities bear a constraint from outside the system. A closed pool is left whole.
    pub fn trim(&mut self, system: &System, held: &[Slot], core: &mut Vec<Block>) {
        core.clone_from(&self.constraints);
        if self.is_closed {
            return;
        }
        let (graph, place_of, ties) = (&system.graph, &self.place_of, &mut self.ties);
        let place = |slot: Slot| place_of[slot] as usize - 1;
        ties.clear();
        ties.resize(self.slots.len(), (0, 0));
        held.iter().for_each(|&slot| ties[place(slot)].0 += 2);
        for (index, &block) in core.iter().enumerate().filter(|(_, block)| block.index() < graph.block_count()) {
            // Any other constraint counts twice, and so is never alone.
            let count = if system.is_joint(block) { 1 } else { 2 };
            for &slot in &graph.reach[block] {
                let (left, sum) = &mut ties[place(slot)];
                (*left, *sum) = (*left + count, *sum + index);
            }
        }
        self.is_taken.clear();
        for mut end in 0..ties.len() {
            while let (1, index) = ties[end] {
                self.is_taken.insert(core[index]);
                let ends = &graph.reach[core[index]];
                for &slot in ends {
                    let (left, sum) = &mut ties[place(slot)];
                    (*left, *sum) = (*left - 1, *sum - index);
                }
                end = place(ends[0]) + place(ends[1]) - end;
            }
        }
        core.retain(|&block| block.index() >= graph.block_count() || !self.is_taken.contains(block));
    }

    /// Puts `constraint` first, adding it if the pool was cut short of it.
    pub fn lead_with(&mut self, constraint: Block) {
        let place = self.constraints.iter().position(|&other| other == constraint).unwrap_or_else(|| {
            self.constraints.push(constraint);
            self.constraints.len() - 1
        });
        self.constraints[..=place].rotate_right(1);
    }
}
