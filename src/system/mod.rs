//! The constraints as a linear system: its connected components, their rows, the gauge, and what adds rank.
//!
//! A [`System`] is the paper's matrix G for one component, centred, scaled and stored by rows. Each entity has a node
//! of three columns for its slide, one for its turn about its own point and, with free sizes, one for those. Lengths
//! are in units of the component's extent. Nothing outside the component has any bearing on it.

mod components;
mod gauge;
mod graph;
mod noise;
mod rank;
mod rows;
mod sparse;

pub(crate) use components::{ComponentRun, Components};
pub(crate) use gauge::Gauge;
pub(crate) use graph::Graph;
pub(crate) use noise::in_directions as noise_in_directions;
pub(crate) use rank::{Gain, RowSpace, add_responses, assumed_noise};
pub(crate) use rows::{RowBuilder, RowInfo, Rows};
pub(crate) use sparse::{Factorization, Sparse};

use crate::base::error::Result;
use crate::base::ids::{Block, EntityId, Id, RowId, Slot};
use crate::base::tolerance::rank::{EXACT, ROUNDING};
use crate::base::units::Quantity;
use crate::constraint::{Form, Link};
use crate::geometry::{Element, EntityType, Frame, Site, Twist};
use crate::linalg::Lanes;
use crate::model::Problem;
use std::ops::Range;

/// How many constraints are fetched into the cache at a time.
const BATCH: usize = 64;

#[derive(Default)]
pub(crate) struct System {
    pub graph: Graph,
    pub frame: Frame,
    pub sites: Vec<Site>,
    pub kinds: Vec<EntityType>,
    pub sizes_are_free: bool,
    pub rows: Rows,
    /// Where each block's rows end.
    row_ends: Vec<u32>,
    /// A row is dependent if elimination leaves no more of it than this.
    pub tolerance: f64,
}

impl System {
    /// A system without rows.
    pub fn new(graph: Graph, problem: Problem, elements: &[Element], least_scale: f64) -> Self {
        let mut system = Self { graph, ..Self::default() };
        system.restart(problem, elements, least_scale);
        system
    }

    /// Starts afresh on another `graph`, keeping the allocations.
    pub fn restart(&mut self, problem: Problem, elements: &[Element], least_scale: f64) {
        self.kinds.clear();
        self.kinds.extend(self.graph.entity_of.iter().map(|&entity| elements[entity].kind));
        self.frame = Frame::around(self.graph.entity_of.iter().map(|&entity| elements[entity].point), least_scale);
        (self.sizes_are_free, self.tolerance) = (problem.sizes_are_free, EXACT);
        self.relocate(elements);
    }

    /// Follows the entities to where they have been moved, keeping the frame.
    pub fn relocate(&mut self, elements: &[Element]) {
        self.sites.clear();
        self.sites.extend(self.graph.entity_of.iter().map(|&entity| self.frame.site(&elements[entity])));
    }

    /// Builds the rows at `elements`, with the equations that `form_of` chooses.
    pub fn assemble(
        &mut self,
        problem: Problem,
        elements: &[Element],
        mut form_of: impl FnMut(Block, &Link) -> Result<Form>,
    ) -> Result<()> {
        let (mut rows, mut row_ends) = (std::mem::take(&mut self.rows), std::mem::take(&mut self.row_ends));
        let count = self.graph.block_count();
        rows.restart(3 * count, 7 * count);
        row_ends.clear();
        row_ends.reserve(count);
        let mut builder = self.row_builder(problem, elements);
        for (&constraint, block) in self.graph.constraint_of.iter().zip(Block::all()) {
            if block.index() % BATCH == 0 {
                self.prefetch(block.index()..count.min(block.index() + BATCH), problem.links, elements);
            }
            let link = &problem.links[constraint];
            builder.append(link, &form_of(block, link)?, &mut rows)?;
            row_ends.push(rows.infos.len() as u32);
        }
        drop(builder);
        (self.rows, self.row_ends) = (rows, row_ends);
        Ok(())
    }

    /// Makes rows in this system's columns.
    pub fn row_builder<'a>(
        &'a self,
        problem: Problem<'a>,
        elements: &'a [Element],
    ) -> RowBuilder<'a, impl Fn(EntityId) -> (u32, f64)> {
        RowBuilder::new(problem, elements, |entity| (self.first_node(self.graph.slot_of(entity)), self.frame.scale))
    }

    /// The model's lists are in the user's order, so reading them in ours misses the cache at every step.
    /// In a loop that does nothing else, those misses overlap.
    fn prefetch(&self, blocks: Range<usize>, links: &[Link], elements: &[Element]) {
        let mut sum = 0.0;
        for block in blocks {
            let link = &links[self.graph.constraint_of[block]];
            sum += link.value.unwrap_or(0.0) + f64::from(link.kind as u8) + link.on.len() as f64;
            for &slot in &self.graph.reach[block] {
                let entity = self.graph.entity_of[slot];
                let element = &elements[entity];
                sum += element.point.x + (element.kind as usize + self.graph.slot_of(entity).index()) as f64;
            }
        }
        std::hint::black_box(sum);
    }

    pub fn row_count(&self) -> usize {
        self.rows.infos.len()
    }

    pub fn rows_of(&self, block: Block) -> Range<usize> {
        block.index().checked_sub(1).map_or(0, |before| self.row_ends[before] as usize)..self.row_ends[block] as usize
    }

    /// Whether a block's rows are all wrenches between two entities, and so are independent on either alone.
    pub fn is_joint(&self, block: Block) -> bool {
        let entries = || &self.rows.entries.items()[self.rows.entries.range_of_all(self.rows_of(block))];
        self.graph.reach.range(block).len() == 2
            && !(self.sizes_are_free && entries().iter().any(|entry| self.owner(entry.node).1 == 2))
    }

    pub fn block_of(&self, row: RowId) -> Block {
        Block::new(self.row_ends.partition_point(|&end| end as usize <= row.index()))
    }

    /// The residual that the rounding of the coordinates accounts for.
    pub fn rounding(&self) -> f64 {
        ROUNDING.0.max(ROUNDING.1 * self.frame.centre.amax() / self.frame.scale)
    }

    /// In a dependency whose largest weight is one, a row with less than this could be left out unnoticed.
    pub fn least_weight(&self) -> f64 {
        self.tolerance
    }

    /// Nodes for each entity.
    pub fn stride(&self) -> u32 {
        2 + u32::from(self.sizes_are_free)
    }

    /// The node of an entity's slide. Those of its turn and its sizes follow.
    #[inline]
    pub fn first_node(&self, slot: Slot) -> u32 {
        slot.index() as u32 * self.stride()
    }

    /// The entity that a node belongs to, and which of its nodes it is.
    #[inline]
    pub fn owner(&self, node: u32) -> (Slot, u32) {
        let (slot, part) = if self.sizes_are_free { (node / 3, node % 3) } else { (node / 2, node % 2) };
        (Slot::new(slot as usize), part)
    }

    pub fn size_count(&self, slot: Slot) -> usize {
        if self.sizes_are_free { self.kinds[slot].size_names().len() } else { 0 }
    }

    /// How many columns the rows can use in each of an entity's nodes.
    pub fn node_freedoms(&self, slot: Slot) -> impl Iterator<Item = u8> + use<> {
        let [slides, turns] = self.sites[slot].symmetry.freedoms();
        [slides, turns, self.size_count(slot) as u8].into_iter().take(self.stride() as usize)
    }

    /// The columns of the paper's G: six motions an entity, and the free sizes.
    pub fn column_count(&self) -> usize {
        self.graph.slots().map(|slot| 6 + self.size_count(slot)).sum()
    }

    /// An entity's motion, told from its own point, in one of the kernel `samples`.
    #[inline]
    pub fn twist(&self, samples: &[Lanes], slot: Slot, lane: usize) -> Twist {
        let node = self.first_node(slot) as usize;
        Twist { slide: samples[node].row(lane).transpose(), turn: samples[node + 1].row(lane).transpose() }
    }

    /// The rates at which an entity's free sizes change in one of the kernel `samples`.
    pub fn size_rates(&self, samples: &[Lanes], slot: Slot, lane: usize) -> [f64; 2] {
        let rate = |size: usize| samples[self.first_node(slot) as usize + 2][(lane, size)];
        [0, 1].map(|size| if size < self.size_count(slot) { rate(size) } else { 0.0 })
    }

    /// Moves an entity by a step in the system's own units.
    pub fn displace(&self, slot: Slot, element: &mut Element, step: &Twist, sizes: [f64; 2]) {
        element.displace(&Twist { slide: step.slide * self.frame.scale, turn: step.turn });
        let scale = size_scale(element.kind, self.frame.scale);
        for (size, change) in element.sizes.iter_mut().zip(sizes).take(self.size_count(slot)) {
            *size += change * scale;
        }
    }
}

/// The length in which an entity's sizes are counted; one for an angle.
fn size_scale(kind: EntityType, scale: f64) -> f64 {
    if kind.size_quantity() == Quantity::Angle { 1.0 } else { scale }
}
