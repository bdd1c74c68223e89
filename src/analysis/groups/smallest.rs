//! The fewest constraints that still hold a wanted dependency.
//!
//! "Wanted" is a linear functional on dependencies being non-zero. A minimal set with such a
//! dependency is irreducible: the dependencies among fewer members, and so their sums, all give zero.
//!
//! Over a basis of the dependencies, each row's weights are a vector, and so is the functional. A set
//! of constraints can be left out exactly if the functional is outside the span of their rows' vectors.

use super::subset::Subset;
use crate::base::error::Result;
use crate::base::ids::{Block, RowId};
use crate::base::progress::Progress;
use crate::base::tolerance::rank::GROWTH;
use crate::linalg::{Dependencies, dot, extend_basis, max_magnitude, orthogonalise};
use crate::system::Factorization;
use std::collections::VecDeque;

/// A sample of the dependencies tells truly about one more constraint while this much of it is unspent.
const SAMPLE_RESERVE: usize = 8;

#[derive(Default)]
pub(crate) struct Search {
    /// The functional's coefficient for each row of the subset; the caller fills it in.
    pub functional: Vec<f64>,
    wanted: Vec<f64>,
    /// An orthonormal basis of the vectors of the rows left out.
    spent: Vec<f64>,
    left: Vec<f64>,
    trial: Vec<f64>,
    is_decided: Vec<bool>,
}

/// Members that a branch of the search leaves out, and members that it keeps.
#[derive(Clone, Default)]
struct Branch {
    without: Vec<usize>,
    with: Vec<usize>,
}

impl Search {
    /// Of the subset's dependent rows, the first whose own dependency is wanted.
    pub fn wanted_row(&mut self, subset: &Subset<impl Factorization>) -> Option<RowId> {
        self.trial.clone_from(&self.functional);
        let dependencies = subset.dependencies();
        dependencies.weigh_by_stresses(&mut self.trial);
        let least = GROWTH * subset.system.least_weight() * max_magnitude(&self.functional);
        dependencies.dependent_rows().iter().copied().filter(|&row| self.trial[row].abs() > least).min()
    }

    /// A small minimal set of the subset's constraints with a wanted dependency, preferring the first.
    ///
    /// `effort` bounds the operations spent on trying for a smaller one. `refill` writes the
    /// functional anew after `subset` has been narrowed, which happens if it has many dependencies.
    pub fn run<F: Factorization>(
        &mut self,
        subset: &mut Subset<F>,
        effort: usize,
        mut refill: impl FnMut(&Subset<F>, &mut Vec<f64>),
        progress: Progress,
    ) -> Result<Option<Vec<Block>>> {
        let mut has_cut = false;
        loop {
            progress.report(0.0)?;
            refill(subset, &mut self.functional);
            let Some(row) = self.wanted_row(subset) else { return Ok(None) };
            has_cut = !subset.has_whole_basis() && !has_cut;
            let narrowed = if has_cut {
                subset.circuit(row)
            } else {
                if subset.width() == 0 {
                    subset.draw_stresses();
                }
                let (members, is_minimal) = self.smallest(subset, effort);
                let constraints: Vec<Block> = members.iter().map(|&member| subset.constraints[member]).collect();
                if is_minimal || constraints.len() == subset.constraints.len() {
                    return Ok(Some(constraints));
                }
                constraints
            };
            subset.factor(&narrowed, progress)?;
        }
    }

    /// Branch and bound, breadth first: a smaller set lacks some member of the one in hand.
    fn smallest(&mut self, subset: &Subset<impl Factorization>, effort: usize) -> (Vec<usize>, bool) {
        self.wanted.clear();
        self.wanted.resize(subset.width(), 0.0);
        for (row, &coefficient) in self.functional.iter().enumerate().filter(|(_, coefficient)| **coefficient != 0.0) {
            self.wanted.iter_mut().zip(subset.weights(row)).for_each(|(sum, weight)| *sum += coefficient * weight);
        }
        let Some((mut best, is_minimal)) = self.prune(subset, &Branch::default()) else { return (Vec::new(), true) };
        let mut tries = (effort / (subset.width().pow(2) * subset.row_count() + 200)).min(2000);
        if !subset.has_whole_basis() || tries == 0 || subset.width() == 1 {
            return (best, is_minimal);
        }
        let mut open = VecDeque::from([(Branch::default(), best.clone())]);
        while let Some((mut branch, members)) = open.pop_front() {
            for member in members.into_iter().rev() {
                if tries == 0 || branch.with.len() + 1 >= best.len() {
                    break;
                } else if branch.with.contains(&member) {
                    continue;
                }
                tries -= 1;
                branch.without.push(member);
                if let Some((found, _)) = self.prune(subset, &branch) {
                    if found.len() < best.len() {
                        best.clone_from(&found);
                    }
                    open.push_back((branch.clone(), found));
                }
                branch.without.pop();
                branch.with.push(member);
            }
        }
        (best, true)
    }

    /// Leaves out what the branch says, then whatever else can go, the last members first.
    /// Returns the members that stay, and whether all were tried.
    fn prune(&mut self, subset: &Subset<impl Factorization>, branch: &Branch) -> Option<(Vec<usize>, bool)> {
        let count = subset.constraints.len();
        self.spent.clear();
        self.left.clone_from(&self.wanted);
        let least = (GROWTH * subset.system.least_weight()).powi(2) * dot(&self.wanted, &self.wanted);
        if !branch.without.iter().all(|&member| self.leave_out(subset, member, least)) {
            return None;
        }
        self.is_decided.clear();
        self.is_decided.resize(count, false);
        branch.without.iter().chain(&branch.with).for_each(|&member| self.is_decided[member] = true);
        let reserve = if subset.has_whole_basis() { 0 } else { SAMPLE_RESERVE };
        let (mut kept, mut is_minimal) = (Vec::new(), true);
        for (member, is_last) in
            (0..count).rev().map(|member| (member, false)).chain(branch.with.iter().map(|&member| (member, true)))
        {
            if is_last || !self.is_decided[member] {
                is_minimal &= self.spent.len() / subset.width() + reserve <= subset.width();
                if !is_minimal || !self.leave_out(subset, member, least) {
                    kept.push(member);
                }
            }
        }
        kept.sort_unstable();
        Some((kept, is_minimal))
    }

    fn leave_out(&mut self, subset: &Subset<impl Factorization>, member: usize, least: f64) -> bool {
        let before = self.spent.len();
        for weights in subset.rows_of(member).map(|row| subset.weights(row)) {
            if weights.iter().any(|&weight| weight != 0.0) {
                extend_basis(&mut self.spent, weights, subset.system.least_weight());
            }
        }
        if self.spent.len() > before {
            self.trial.clone_from(&self.left);
            orthogonalise(&mut self.trial, &self.spent[before..]);
            if dot(&self.trial, &self.trial) <= least {
                self.spent.truncate(before);
                return false;
            }
            std::mem::swap(&mut self.left, &mut self.trial);
        }
        true
    }
}
