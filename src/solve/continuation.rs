//! Takes each residual from its present value to its goal along a straight line, a stretch at a time.
//!
//! A stretch is halved until Newton's method contracts on it and no dimension's line swings far, and doubled after
//! each success. A linear change, such as a wall's thickness, takes one stretch however large it is.

use super::Solver;
use super::goals::Goals;
use crate::base::error::Result;
use crate::base::ids::Id;
use crate::base::lists::Lists;
use crate::base::tolerance::solve::{LEAST_ALIGNMENT, LEAST_STRIDE, STALL};
use crate::constraint::Role;
use crate::linalg::Entry;

/// A half turn takes about ten stretches, and finding a limit about twenty.
const MOST_STRETCHES: usize = 500;

/// How far a continuation came.
#[derive(Clone, Copy)]
pub(super) struct Reached {
    /// Of the whole way.
    pub share: f64,
    /// Whether a row that was left out has not kept up with the others, so that the values disagreed on the way.
    pub has_strays: bool,
}

/// What a continuation is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Edit,
    /// The move is so short that loose entities may go wherever the elimination puts them, and no line can swing.
    Noise,
}

impl Solver<'_> {
    /// Dependent rows are left out, and may be unmet even at the end.
    pub(super) fn follow(&mut self, end: &Goals, purpose: Purpose) -> Result<Reached> {
        if end.largest_error(self.system) <= self.system.rounding() {
            return Ok(Reached { share: 1.0, has_strays: false });
        }
        let (mut reached, mut has_strays, mut stride, mut aimed) = (0.0, false, 1.0_f64, end.clone());
        for _ in 0..MOST_STRETCHES {
            let mut pins = self.gauge().pins.to_vec();
            let rows = self.leave_out_dependent(&mut aimed, &pins)?;
            let is_edit = purpose == Purpose::Edit;
            let holds = if is_edit { self.holds()? } else { Vec::new() };
            let mut factored = holds.is_empty().then_some(rows);
            pins.extend(holds);
            let (start, lines) = (self.saved(), is_edit.then(|| self.dimension_lines()));
            let passed = loop {
                stride = stride.min(1.0 - reached);
                let share = stride / (1.0 - reached);
                // For all rows, and for those that are aimed at. The last stretch goes to the end itself.
                let part_way = (share < 1.0).then(|| [end, &aimed].map(|goals| goals.part_way(self.system, share)));
                let goals = part_way.as_ref().map_or(&aimed, |[_, goals]| goals);
                if self.correct(goals, &pins, factored.take())? && !lines.iter().any(|lines| self.has_swung(lines)) {
                    break part_way.map(|[passed, _]| passed);
                }
                self.restore(&start)?;
                stride /= 2.0;
                if stride < LEAST_STRIDE {
                    return Ok(Reached { share: reached, has_strays });
                }
            };
            let Some(passed) = passed else { return Ok(Reached { share: 1.0, has_strays }) };
            (reached, stride) = (reached + stride, 2.0 * stride);
            // Values that agree at both ends need not agree between, so a row that has strayed stays out.
            // Among the others the dependent ones are chosen afresh.
            aimed = end.clone();
            let allowed = self.system.tolerance.max(STALL * self.system.rounding());
            has_strays |= aimed.leave_out_strays(self.system, &passed, allowed);
        }
        Ok(Reached { share: reached, has_strays })
    }

    /// For each block, the row of its value, if it has one.
    fn dimension_lines(&self) -> Lists<Entry> {
        let mut lines = Lists::default();
        for block in self.system.graph.blocks() {
            let row = self.system.rows_of(block).find(|&row| self.system.rows.infos[row].role == Role::Value);
            lines.push(row.into_iter().flat_map(|row| self.system.rows.entries[row].iter().copied()));
        }
        lines
    }

    /// Whether the direction in which some value is measured has swung far since `before`.
    fn has_swung(&self, before: &Lists<Entry>) -> bool {
        let has_swung = |was: &[Entry], now: &[Entry]| {
            // A distance shows in the slides, where its lever arms do not count, and an angle in the turns.
            let part = was.iter().map(|entry| self.system.owner(entry.node).1).min();
            let counts = |entry: &&Entry| Some(self.system.owner(entry.node).1) == part;
            let product = |first: &[Entry], second: &[Entry]| -> f64 {
                let same = |entry: &Entry| second.iter().find(|other| other.node == entry.node);
                first.iter().filter(counts).filter_map(|entry| Some(same(entry)?.vector.dot(&entry.vector))).sum()
            };
            product(was, now) < LEAST_ALIGNMENT * (product(was, was) * product(now, now)).sqrt()
        };
        let now = self.dimension_lines();
        self.system.graph.blocks().any(|block| has_swung(&before[block.index()], &now[block]))
    }
}
