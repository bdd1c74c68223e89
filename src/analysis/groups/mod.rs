//! Small groups of constraints that together explain every dependency.
//!
//! A dependency is known by its weights on the dependent rows of the whole factorisation. The search
//! keeps the span of those explained so far, and looks round each dependent row, in ever larger pools,
//! for the smallest set that holds one outside that span.
//!
//! Every group is irreducible, each adds to those before it, and together they explain all. That they are the smallest
//! is not guaranteed: finding a matrix's sparsest dependency is NP-hard. The paper's Eq. 18 gives groups that are
//! minimal in rows for one basis; these are minimal in constraints.

mod assess;
mod pool;
mod smallest;
mod subset;

pub use assess::GroupKind;
pub(crate) use assess::{Assessor, Findings, FoundGroup};
pub(crate) use pool::{FIRST_BUDGET, Pool};
pub(crate) use smallest::Search;
pub(crate) use subset::Subset;

use crate::base::error::Result;
use crate::base::ids::{Block, Id, RowId};
use crate::base::lists::Marks;
use crate::base::progress::Progress;
use crate::linalg::{Dependencies, Echelon, Random};
use crate::system::{Factorization, System};
use std::borrow::Cow;

/// Operations to spend, over one component, on making groups smaller than merely minimal.
const EFFORT: usize = 2_000_000;
/// The same for a component that is small enough for its user to check the groups by eye.
const SMALL_COMPONENT_EFFORT: usize = 16_000_000;
/// With no more dependencies and involved constraints than these, the first pool is everything.
const SMALL_PROBLEM: (usize, usize) = (32, 300);
/// Tracing a dependency takes a pass over the whole factorisation, so at most this many are traced.
const MOST_TRACED: usize = 16;

/// The span of the dependencies explained so far.
struct Explained {
    /// For each row of the system, its place among the dependent rows.
    coordinate_of: Vec<Option<u32>>,
    span: Echelon,
}

impl Explained {
    fn functional(&mut self, row: usize) -> f64 {
        self.coordinate_of[row].map_or(0.0, |coordinate| self.span.functional(coordinate))
    }

    /// Adds all of a factored subset's dependencies, and returns how many were new.
    fn absorb(&mut self, subset: &mut Subset<impl Factorization>) -> usize {
        let known = self.span.rank();
        loop {
            subset.draw_stresses();
            let before = self.span.rank();
            for stress in 0..subset.width() {
                let weights = subset.system_rows().map(|row| self.coordinate_of[row]).zip(subset.stress(stress));
                let known =
                    weights.filter_map(|(coordinate, weight)| coordinate.filter(|_| weight != 0.0).zip(Some(weight)));
                self.span.insert(known, subset.system.least_weight());
            }
            if subset.has_whole_basis() || self.span.rank() < before + subset.width() {
                return self.span.rank() - known;
            }
        }
    }
}

struct GroupFinder<'a, F> {
    system: &'a System,
    whole: &'a F,
    explained: Explained,
    pool: Pool,
    /// The pool's constraints that can be in a dependency.
    core: Vec<Block>,
    around: Subset<'a, F>,
    group: Subset<'a, F>,
    search: Search,
    assessor: Assessor<'a>,
    effort: usize,
    /// Whether some group holds a dependency that earlier ones explain.
    overlaps: bool,
}

/// Finds the groups of a factored system, smallest first.
pub(super) fn find<F: Factorization>(whole: &F, assessor: Assessor, progress: Progress) -> Result<Findings> {
    let system = assessor.system();
    let dependent = whole.dependencies().dependent_rows();
    if dependent.is_empty() {
        return assessor.finish(0, |_| Ok(true));
    }
    let mut coordinate_of = vec![None; system.row_count()];
    dependent.iter().zip(0..).for_each(|(&row, coordinate)| coordinate_of[row] = Some(coordinate));
    let involved_rows = involved_rows(system, whole.dependencies(), dependent);
    let effort = if system.graph.block_count() <= SMALL_PROBLEM.1 { SMALL_COMPONENT_EFFORT } else { EFFORT };
    let mut finder = GroupFinder::<F> {
        system,
        whole,
        explained: Explained { coordinate_of, span: Echelon::new(dependent.len()) },
        pool: Pool::new(&system.graph),
        core: Vec::new(),
        around: Subset::new(system, None),
        group: Subset::new(system, None),
        search: Search::default(),
        assessor,
        effort: effort / dependent.len(),
        overlaps: false,
    };
    let involved = involved_constraints(system, &involved_rows);
    (finder.around.used_rows, finder.group.used_rows) = (Some(&involved_rows[..]), Some(&involved_rows[..]));
    let is_small = dependent.len() <= SMALL_PROBLEM.0 && involved.iter().filter(|&&is| is).count() <= SMALL_PROBLEM.1;
    finder.explain(dependent, if is_small { usize::MAX } else { FIRST_BUDGET }, |c| involved[c], progress)?;
    // Rounding can hide a row from the random dependency.
    (finder.around.used_rows, finder.group.used_rows) = (None, None);
    finder.explain(dependent, FIRST_BUDGET, |constraint| !system.rows_of(constraint).is_empty(), progress)?;
    finder.finish(dependent.len(), progress)
}

/// Which rows have weight in a random dependency of these dependent rows, and so in any.
pub(super) fn involved_rows(system: &System, whole: &impl Dependencies, dependent: &[RowId]) -> Vec<bool> {
    let (mut weights, mut random) = (vec![0.0; system.row_count()], Random::new(0x1D));
    dependent.iter().for_each(|&row| weights[row] = random.draw());
    whole.complete_stress(&mut weights);
    weights.iter().map(|&weight| weight != 0.0).collect()
}

fn involved_constraints(system: &System, involved_rows: &[bool]) -> Vec<bool> {
    system.graph.blocks().map(|block| involved_rows[system.rows_of(block)].iter().any(|&is| is)).collect()
}

impl<F: Factorization> GroupFinder<'_, F> {
    fn explain(
        &mut self,
        dependent: &[RowId],
        mut budget: usize,
        is_usable: impl Fn(Block) -> bool,
        progress: Progress,
    ) -> Result<()> {
        let graph = &self.system.graph;
        let mut is_covered = Marks::new(graph.block_count());
        let (mut may_grow, mut traced) = (true, 0);
        while std::mem::take(&mut may_grow) && !self.explained.span.is_full() {
            is_covered.clear();
            for &row in dependent {
                if self.explained.functional(row.index()) == 0.0 {
                    continue;
                }
                let target = self.system.block_of(row);
                if !is_covered.insert(target) {
                    continue;
                }
                let mut seeds = Cow::Borrowed(&graph.reach[target]);
                // The last few may lie beyond a datum face, which is near everything. The dependency tells where.
                let unexplained = dependent.len() - self.explained.span.rank();
                if budget == 2 * FIRST_BUDGET && unexplained.max(traced) < MOST_TRACED {
                    traced += 1;
                    let involved = involved_constraints(
                        self.system,
                        &involved_rows(self.system, self.whole.dependencies(), &[row]),
                    );
                    let reached = graph.reach.iter().zip(involved).filter(|pair| pair.1).flat_map(|pair| pair.0);
                    seeds.to_mut().extend(reached.take(2 * budget));
                }
                self.pool.grow(graph, &seeds, budget, &is_usable);
                self.pool.lead_with(target);
                // A group that fills an open pool may only look smallest for lack of a wider view.
                let largest = if self.pool.is_closed { usize::MAX } else { budget - budget / 4 };
                self.mine_pool(
                    largest,
                    progress.paused_at(self.explained.span.rank() as f64 / dependent.len() as f64),
                )?;
                may_grow |= !self.pool.is_closed;
                let constraints = &self.pool.constraints;
                let covered = if self.pool.is_closed { constraints.len() } else { constraints.len() / 4 };
                constraints[..covered].iter().for_each(|&constraint| _ = is_covered.insert(constraint));
            }
            budget = budget.saturating_mul(2);
        }
        Ok(())
    }

    /// Takes groups of at most `largest` constraints from the pool while it has unexplained dependencies.
    fn mine_pool(&mut self, largest: usize, progress: Progress) -> Result<()> {
        self.pool.trim(self.system, &[], &mut self.core);
        if self.core.is_empty() {
            return Ok(());
        }
        self.around.factor(&self.core, progress)?;
        loop {
            let explained = &mut self.explained;
            let refill = |subset: &Subset<F>, functional: &mut Vec<f64>| {
                functional.clear();
                functional.extend(subset.system_rows().map(|row| explained.functional(row)));
            };
            let found = self.search.run(&mut self.around, self.effort, refill, progress)?;
            let Some(constraints) = found.filter(|constraints| constraints.len() <= largest) else { return Ok(()) };
            let is_narrowed = self.around.constraints.len() < self.core.len();
            if constraints.len() == self.around.constraints.len() {
                std::mem::swap(&mut self.group, &mut self.around);
            } else {
                self.group.factor_group(&constraints, progress)?;
            }
            let gained = self.explained.absorb(&mut self.group);
            if gained == 0 {
                return Ok(());
            }
            self.overlaps |= gained < self.group.redundancy();
            self.assessor.record(&self.group);
            if constraints.len() == self.core.len() || self.explained.span.is_full() {
                return Ok(());
            } else if is_narrowed {
                self.around.factor(&self.core, progress)?;
            }
        }
    }

    /// Sorts the groups, and drops any that the smaller ones have made unnecessary.
    fn finish(mut self, redundancy: usize, progress: Progress) -> Result<Findings> {
        let (unexplained, progress) = (redundancy - self.explained.span.rank(), progress.paused_at(1.0));
        self.explained.span = Echelon::new(if self.overlaps { redundancy } else { 0 });
        self.assessor.finish(unexplained, |blocks| {
            if !self.overlaps {
                return Ok(true);
            }
            progress.report(0.0)?;
            self.group.factor(blocks, progress)?;
            Ok(self.explained.absorb(&mut self.group) > 0 || self.group.redundancy() == 0)
        })
    }
}
