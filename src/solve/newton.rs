//! Newton's method on independent rows, through the same elimination that finds their rank.
//!
//! It is the corrector of the continuation, and so never damps a step. It either contracts from the first step on,
//! which shows that it has found the nearest root, or it fails and the caller asks for less.

use super::Solver;
use super::goals::Goals;
use crate::base::error::Result;
use crate::base::ids::RowId;
use crate::base::tolerance::solve::{CONTRACTION, LONGEST_TURN, LOOSEST_RANK, REMAINDER_GROWTH, SINGULAR, STALL};
use crate::constraint::Role;
use crate::linalg::{Dependencies, Entry};

/// Halving at each step, an error of one is rounding after this many.
const MOST_STEPS: usize = 40;

impl Solver<'_> {
    /// Factors the rows that `goals` aims at, and returns them.
    pub(super) fn factor(&mut self, goals: &Goals, pins: &[Entry], tolerance: f64) -> Result<Vec<RowId>> {
        let rows: Vec<RowId> = goals.rows(self.system).map(|aimed| aimed.row).collect();
        let entries = rows.iter().map(|&row| &self.system.rows.entries[row]);
        self.sparse.factor_pinned(self.system, entries, pins, tolerance, self.progress.paused_at(0.0))?;
        Ok(rows)
    }

    /// The tolerance at which dependencies show though the geometry is off its relations.
    pub(super) fn rank_tolerance(&self, goals: &Goals) -> f64 {
        let relations = goals.rows(self.system).filter(|aimed| aimed.info.role == Role::Relation);
        let off = relations.fold(0.0, |max, aimed| aimed.info.residual.abs().max(max));
        (REMAINDER_GROWTH * off).clamp(3.0 * self.system.tolerance, LOOSEST_RANK)
    }

    /// Factors the rows, and leaves the dependent ones out of `goals`: they are met with the others or not at all.
    /// Returns all that were factored.
    pub(super) fn leave_out_dependent(&mut self, goals: &mut Goals, pins: &[Entry]) -> Result<Vec<RowId>> {
        let rows = self.factor(goals, pins, self.rank_tolerance(goals))?;
        self.sparse.elimination.dependent_rows().iter().for_each(|&own| goals.leave_out(self.system, rows[own]));
        Ok(rows)
    }

    /// False if the method does not contract, which leaves the geometry for the caller to restore.
    /// If the present factorisation is of this geometry and these pins, its rows are `factored`, and it serves for the
    /// first step.
    pub(super) fn correct(&mut self, goals: &Goals, pins: &[Entry], mut factored: Option<Vec<RowId>>) -> Result<bool> {
        let (rounding, mut longest) = (self.system.rounding(), f64::INFINITY);
        for _ in 0..MOST_STEPS {
            self.progress.report(0.0)?;
            let error = goals.largest_error(self.system);
            if error <= rounding / 10.0 {
                return Ok(true);
            }
            let rows = factored.take().map_or_else(|| self.factor(goals, pins, SINGULAR), Ok)?;
            let mut aimed = goals.rows(self.system).peekable();
            let target = |&row: &RowId| aimed.next_if(|next| next.row == row).map_or(0.0, |aimed| -aimed.error);
            let mut targets: Vec<f64> = rows.iter().map(target).collect();
            drop(aimed);
            let step = self.sparse.elimination.solve(&mut targets);
            let length = step.iter().fold(0.0, |max, node| node.norm().max(max));
            let turn = step.chunks(self.system.stride() as usize).fold(0.0, |max, nodes| nodes[1].norm().max(max));
            if length >= longest || turn > LONGEST_TURN || !length.is_finite() {
                return Ok(error <= STALL * rounding);
            } else if !self.advance(&step) {
                return Ok(false);
            }
            longest = CONTRACTION * length;
        }
        Ok(false)
    }
}
