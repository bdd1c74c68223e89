//! What each row's residual should become.

use crate::base::ids::{Block, Id, RowId};
use crate::base::tolerance::Tolerance;
use crate::base::units::Quantity;
use crate::constraint::{MOST_EQUATIONS, Role};
use crate::system::{RowInfo, System};

/// For each block and each of its rows: a length or an angle, or `None` if the row is not being solved for.
/// They are kept by block since a constraint on a vertex can gain or lose a row on the way.
#[derive(Clone)]
pub(super) struct Goals(Vec<[Option<f64>; MOST_EQUATIONS]>);

/// A row that is being solved for.
pub(super) struct Aimed<'a> {
    pub block: Block,
    pub row: RowId,
    pub info: &'a RowInfo,
    /// Its residual less its goal, in the row's own scale.
    pub error: f64,
}

impl Aimed<'_> {
    /// The error as a multiple of what is allowed.
    fn excess(&self, tolerance: Tolerance) -> f64 {
        (self.error * self.info.scale).abs() / allowed(self.info, tolerance)
    }
}

pub(super) fn allowed(row: &RowInfo, tolerance: Tolerance) -> f64 {
    if row.quantity == Quantity::Angle { tolerance.angle } else { tolerance.length }
}

impl Goals {
    fn of(system: &System, mut goal: impl FnMut(Block, usize, &RowInfo) -> Option<f64>) -> Self {
        let of_block = |block: Block| {
            let rows = &system.rows.infos[system.rows_of(block)];
            std::array::from_fn(|place| rows.get(place).map_or(Some(0.0), |row| goal(block, place, row)))
        };
        Self(system.graph.blocks().map(of_block).collect())
    }

    /// Zero for the rows that are wanted.
    pub fn exact(system: &System, is_wanted: impl Fn(Block, Role) -> bool) -> Self {
        Self::of(system, |block, _, row| is_wanted(block, row.role).then_some(0.0))
    }

    /// Zero for what the `unmet` blocks miss, and the present residual for all else.
    pub fn keeping_noise(system: &System, tolerance: Tolerance, unmet: &[Block]) -> Self {
        let mut is_unmet = vec![false; system.graph.block_count()];
        unmet.iter().for_each(|&block| is_unmet[block] = true);
        Self::of(system, |block, _, row| {
            let is_noise = !is_unmet[block] || row.miss().abs() <= allowed(row, tolerance);
            Some(if is_noise { row.miss() } else { 0.0 })
        })
    }

    /// The goals that lie `share` of the way from the present residuals to these.
    pub fn part_way(&self, system: &System, share: f64) -> Self {
        Self::of(system, |block, place, row| {
            self.0[block][place].map(|goal| goal + (row.miss() - goal) * (1.0 - share))
        })
    }

    pub fn leave_out(&mut self, system: &System, row: RowId) {
        let block = system.block_of(row);
        self.0[block][row.index() - system.rows_of(block).start] = None;
    }

    /// The goals of these blocks alone, which are sorted.
    pub fn only(&self, blocks: &[Block]) -> Self {
        let kept = |(goals, block): (&[_; MOST_EQUATIONS], Block)| {
            if blocks.binary_search(&block).is_ok() { *goals } else { [None; MOST_EQUATIONS] }
        };
        Self(self.0.iter().zip(Block::all()).map(kept).collect())
    }

    /// Leaves out the rows that are further than `allowed` from the goals of `all`. True if there are any.
    pub fn leave_out_strays(&mut self, system: &System, all: &Self, allowed: f64) -> bool {
        let strays = all.rows(system).filter(|aimed| aimed.error.abs() > allowed);
        strays.map(|aimed| self.leave_out(system, aimed.row)).count() > 0
    }

    pub fn rows<'a>(&'a self, system: &'a System) -> impl Iterator<Item = Aimed<'a>> {
        self.0.iter().zip(Block::all()).flat_map(move |(goals, block)| {
            system.rows_of(block).zip(goals).filter_map(move |(row, goal)| {
                let info = &system.rows.infos[row];
                Some(Aimed { block, row: RowId::new(row), info, error: info.residual - (*goal)? / info.scale })
            })
        })
    }

    pub fn largest_error(&self, system: &System) -> f64 {
        self.rows(system).fold(0.0, |max, aimed| aimed.error.abs().max(max))
    }

    /// As a multiple of what is allowed.
    pub fn largest_relation_error(&self, system: &System, tolerance: Tolerance) -> f64 {
        let relations = self.rows(system).filter(|aimed| aimed.info.role == Role::Relation);
        relations.fold(0.0, |max, aimed| aimed.excess(tolerance).max(max))
    }

    /// The blocks that are further from their goals than the tolerance, in order.
    pub fn unmet(&self, system: &System, tolerance: Tolerance) -> Vec<Block> {
        let missed = self.rows(system).filter(|aimed| aimed.excess(tolerance) > 1.0);
        let mut blocks: Vec<Block> = missed.map(|aimed| aimed.block).collect();
        blocks.dedup();
        blocks
    }
}
