//! A set of constraints, factored by itself, with its dependencies.

use crate::base::error::Result;
use crate::base::ids::{Block, Id, RowId};
use crate::base::lists::Lists;
use crate::base::progress::Progress;
use crate::base::tolerance::rank::CLOSE_CALL;
use crate::linalg::{Dependencies, Entry, Random, max_magnitude};
use crate::system::{Factorization, System};
use std::ops::Range;

/// A whole basis of dependencies is formed while orthogonalising it takes at most this many operations.
const AFFORDABLE: usize = 30_000_000;
/// How many random dependencies stand in for a basis that is not affordable.
const SAMPLES: usize = 32;

pub(crate) struct Subset<'a, F> {
    pub system: &'a System,
    candidate: Option<&'a Lists<Entry>>,
    /// For each of the system's rows, whether it is used; `None` for all. Those in no dependency need not be.
    pub used_rows: Option<&'a [bool]>,
    pub constraints: Vec<Block>,
    /// The system's number for each row in turn, but for the candidate's.
    rows: Vec<RowId>,
    starts: Vec<usize>,
    entries: Vec<&'a [Entry]>,
    factorization: F,
    random: Random,
    /// The dependencies drawn by [`Self::draw_stresses`]: for each row, its weight in each of them.
    weights: Vec<f64>,
    width: usize,
    scratch: Vec<f64>,
}

impl<'a, F: Factorization> Subset<'a, F> {
    pub fn new(system: &'a System, candidate: Option<&'a Lists<Entry>>) -> Self {
        Self {
            system,
            candidate,
            used_rows: None,
            constraints: Vec::new(),
            rows: Vec::new(),
            starts: Vec::new(),
            entries: Vec::new(),
            factorization: F::default(),
            random: Random::new(0x5B),
            weights: Vec::new(),
            width: 0,
            scratch: Vec::new(),
        }
    }

    /// Stands for a constraint that is being asked about and is not in the system.
    pub fn candidate_block(&self) -> Block {
        Block::new(self.system.graph.block_count())
    }

    pub fn factor(&mut self, constraints: &[Block], progress: Progress) -> Result<()> {
        self.factor_within(constraints, self.system.tolerance, progress)
    }

    /// For constraints that were dependent among others. Alone they get other pivots, and a close call can go
    /// the other way; it is then decided as it was.
    pub fn factor_group(&mut self, constraints: &[Block], progress: Progress) -> Result<()> {
        self.factor(constraints, progress)?;
        if self.redundancy() == 0 {
            self.factor_within(constraints, CLOSE_CALL * self.system.tolerance, progress)?;
        }
        Ok(())
    }

    fn factor_within(&mut self, constraints: &[Block], tolerance: f64, progress: Progress) -> Result<()> {
        self.constraints.clear();
        self.constraints.extend_from_slice(constraints);
        self.entries.clear();
        self.rows.clear();
        self.starts.clear();
        self.starts.push(0);
        for &constraint in constraints {
            if let Some(rows) = self.candidate.filter(|_| constraint == self.candidate_block()) {
                self.entries.extend(rows.iter());
            } else {
                for row in self.system.rows_of(constraint) {
                    if self.uses(row) {
                        self.entries.push(&self.system.rows.entries[row]);
                        self.rows.push(RowId::new(row));
                    }
                }
            }
            self.starts.push(self.entries.len());
        }
        self.width = 0;
        self.factorization.factor(self.system, &self.entries, tolerance, progress)
    }

    /// Whether one of the system's rows is taken with its constraint.
    pub fn uses(&self, row: usize) -> bool {
        self.used_rows.is_none_or(|is_used| is_used[row])
    }

    pub fn row_count(&self) -> usize {
        self.entries.len()
    }

    /// The subset's own numbers for the rows of its `member`-th constraint.
    pub fn rows_of(&self, member: usize) -> Range<usize> {
        self.starts[member]..self.starts[member + 1]
    }

    /// The system's number for each row in turn.
    pub fn system_rows(&self) -> impl Iterator<Item = usize> + '_ {
        self.rows.iter().map(|row| row.index())
    }

    pub fn dependencies(&self) -> &impl Dependencies {
        self.factorization.dependencies()
    }

    pub fn redundancy(&self) -> usize {
        self.dependencies().dependent_rows().len()
    }

    /// Whether [`Self::draw_stresses`] gives a basis of the dependencies, rather than a sample.
    pub fn has_whole_basis(&self) -> bool {
        self.redundancy() <= SAMPLES || self.redundancy().pow(2) * self.row_count() <= AFFORDABLE
    }

    /// Draws dependencies whose largest weight is one.
    pub fn draw_stresses(&mut self) {
        let is_whole = self.has_whole_basis();
        if is_whole && self.width > 0 {
            return;
        }
        self.width = if is_whole { self.redundancy() } else { SAMPLES };
        self.weights.clear();
        self.weights.resize(self.width * self.row_count(), 0.0);
        let dependencies = self.factorization.dependencies();
        for stress in 0..self.width {
            self.scratch.clear();
            self.scratch.resize(self.entries.len(), 0.0);
            if is_whole {
                self.scratch[dependencies.dependent_rows()[stress]] = 1.0;
            } else {
                dependencies.dependent_rows().iter().for_each(|&row| self.scratch[row] = self.random.draw());
            }
            dependencies.complete_stress(&mut self.scratch);
            let factor = max_magnitude(&self.scratch).recip();
            let column = self.weights[stress..].iter_mut().step_by(self.width);
            column.zip(&self.scratch).for_each(|(weight, value)| *weight = value * factor);
        }
    }

    /// How many dependencies were drawn.
    pub fn width(&self) -> usize {
        self.width
    }

    /// One row's weight in each drawn dependency.
    pub fn weights(&self, row: usize) -> &[f64] {
        &self.weights[row * self.width..][..self.width]
    }

    /// Each row's weight in one drawn dependency.
    pub fn stress(&self, index: usize) -> impl Iterator<Item = f64> + Clone + '_ {
        self.weights[index..].iter().step_by(self.width).copied()
    }

    /// The constraints that take part in the dependency of one dependent row on the basis.
    pub fn circuit(&mut self, dependent_row: RowId) -> Vec<Block> {
        self.scratch.clear();
        self.scratch.resize(self.entries.len(), 0.0);
        self.scratch[dependent_row] = 1.0;
        self.factorization.dependencies().complete_stress(&mut self.scratch);
        let takes_part = |&member: &usize| self.scratch[self.rows_of(member)].iter().any(|&weight| weight != 0.0);
        (0..self.constraints.len()).filter(takes_part).map(|member| self.constraints[member]).collect()
    }
}
