//! Moves one component's geometry onto its constraints.
//!
//! 1. *Continuation* takes the values from the present ones to the stated ones in steps that Newton's method can
//!    follow, so the result is on the branch that the geometry started on (`continuation`, `newton`). What need not
//!    move is held exactly where it is (`holds`).
//! 2. That stops at a flat position, or ends with rows unmet that looked dependent. Then comes a *search*: damped
//!    least-norm steps (`damped`) from there and from nudged starts (`search`).
//!
//! Where the equations are linear in the new values, one kept factorisation serves for them all (`linear`).
//!
//! The [`Outcome`] is a conflict only on evidence: a miss that no free motion changes, or a least miss that all
//! starts agree on. Anything else that fails has not converged. The work is bounded, seeded and can be cancelled.
//!
//! The path following is as in Allgower and Georg's "Introduction to Numerical Continuation Methods".

mod continuation;
mod damped;
mod goals;
mod holds;
mod linear;
mod newton;
mod search;

pub(crate) use linear::Linearised;

use crate::base::error::Result;
use crate::base::ids::{Block, EntityId, RowId, Slot};
use crate::base::lists::distinct;
use crate::base::progress::Progress;
use crate::base::tolerance::solve::{DATUM_STRENGTHS, NEAR_END};
use crate::constraint::{Form, Link, Role};
use crate::geometry::{Element, Twist, Vec3};
use crate::model::Problem;
use crate::system::{Gauge, Sparse, System};
use continuation::{Purpose, Reached};
use goals::Goals;

/// How often the equations may change under the solver, as when skew axes become parallel.
const MOST_REREADINGS: usize = 3;
/// Rows that looked dependent at the start can be independent at the end, and then get another round.
const MOST_ROUNDS: usize = 3;

#[derive(Debug)]
pub(crate) enum Outcome {
    Met,
    /// Met, but only past a position where the branch that the geometry was on ends.
    MetElsewhere,
    /// These constraints cannot all be met near this geometry.
    Conflict(Fight),
    /// Neither a solution nor a conflict was found. These constraints were left unmet.
    NotConverged(Vec<Block>),
}

/// The constraints of a dependency whose values disagree.
#[derive(Clone, Debug)]
pub(crate) struct Fight {
    /// Sorted.
    pub blocks: Vec<Block>,
    /// Those whose values take part, and not only the relations that they hold.
    pub by_value: Vec<Block>,
}

impl Fight {
    fn of_rows(system: &System, rows: impl Iterator<Item = RowId> + Clone) -> Self {
        let values = rows.clone().filter(|&row| system.rows.infos[row].role == Role::Value);
        let block_of = |row: RowId| system.block_of(row);
        Self { blocks: distinct(rows.map(block_of)), by_value: distinct(values.map(block_of)) }
    }
}

pub(crate) struct Solved {
    pub outcome: Outcome,
    /// Where the values could be followed only part of the way: the component's elements there, by slot.
    pub limit: Option<Vec<Element>>,
}

pub(crate) struct Solver<'a> {
    problem: Problem<'a>,
    pub system: &'a mut System,
    /// By block.
    pub forms: &'a mut [Form],
    /// All of the model's; only the component's are touched.
    pub elements: &'a mut [Element],
    /// The entities in the order in which they would rather stay.
    steadiest: Vec<Slot>,
    sparse: Sparse,
    progress: Progress<'a>,
}

impl<'a> Solver<'a> {
    /// `system` has the rows of `forms` at `elements`. The entities of greater `steadiness` stay before others do.
    pub fn new<Rank: Ord>(
        problem: Problem<'a>,
        (system, forms, elements): (&'a mut System, &'a mut [Form], &'a mut [Element]),
        steadiness: impl Fn(EntityId) -> Rank,
        progress: Progress<'a>,
    ) -> Self {
        let steadiest = holds::steadiest_first(problem, system, steadiness);
        Self { problem, system, forms, elements, steadiest, sparse: Sparse::default(), progress }
    }

    /// Meets the constraints that the geometry misses. Those that it meets keep their noise, so that nothing moves on
    /// their account.
    pub fn meet(&mut self, unmet: &[Block]) -> Result<Solved> {
        let mut solved = self.reach(&Goals::keeping_noise(self.system, self.problem.tolerance, unmet))?;
        for _ in 0..MOST_REREADINGS {
            let changed = self.reread()?;
            if changed.is_empty() {
                break;
            }
            let unmet = [unmet, &changed].concat();
            solved = self.reach(&Goals::keeping_noise(self.system, self.problem.tolerance, &unmet))?;
        }
        Ok(solved)
    }

    /// Takes the noise out of geometry that meets its constraints, so that dependencies show exactly.
    pub fn remove_noise(&mut self) -> Result<()> {
        let (start, exact) = (self.saved(), Goals::exact(self.system, |_, _| true));
        self.follow(&exact, Purpose::Noise)?;
        // Values that agree only to within the tolerance leave all their misses on one row. It must still hold, and
        // if it is a relation, the miss must move on to a value.
        if !self.unmet(&exact).is_empty() {
            self.restore(&start)?;
        }
        self.follow(&Goals::exact(self.system, |_, role| role == Role::Relation), Purpose::Noise).map(drop)
    }

    /// Meets the orientations and incidences alone, but for those of the sorted `except`. False if it cannot.
    pub fn meet_relations(&mut self, except: &[Block]) -> Result<bool> {
        let is_wanted = |block: Block, role: Role| role == Role::Relation && except.binary_search(&block).is_err();
        let goals = Goals::exact(self.system, is_wanted);
        self.follow(&goals, Purpose::Edit)?;
        if goals.largest_error(self.system) > self.system.tolerance {
            self.descend(&goals, &mut self.search_effort())?;
        }
        Ok(goals.largest_error(self.system) <= self.system.tolerance)
    }

    fn reach(&mut self, goals: &Goals) -> Result<Solved> {
        let had_relations = goals.largest_relation_error(self.system, self.problem.tolerance) <= 1.0;
        let (mut reached, mut has_agreed) = (1.0, true);
        for _ in 0..MOST_ROUNDS {
            let before = goals.largest_error(self.system);
            let Reached { share, has_strays } = self.follow(goals, Purpose::Edit)?;
            (reached, has_agreed) = (share, has_agreed && !has_strays && (share < 1.0 || self.unmet(goals).is_empty()));
            if reached == 1.0 && self.unmet(goals).is_empty() {
                return Ok(Solved { outcome: Outcome::Met, limit: None });
            } else if reached < 1.0 || goals.largest_error(self.system) > before / 2.0 {
                break;
            }
        }
        // Where the values disagreed before the way ended, that end is no limit of theirs.
        let limit = (had_relations && has_agreed && reached > 0.0 && reached < 1.0).then(|| self.saved());
        let has_left_branch = had_relations && (NEAR_END..1.0 - NEAR_END).contains(&reached);
        let outcome = match self.search(goals, reached == 1.0)? {
            Outcome::Met if has_left_branch => Outcome::MetElsewhere,
            outcome => outcome,
        };
        Ok(Solved { outcome, limit })
    }

    /// A long move can change which equations a constraint has. Returns those for which it did.
    fn reread(&mut self) -> Result<Vec<Block>> {
        let Problem { elements: given, tolerance, links, .. } = self.problem;
        let mut changed = Vec::new();
        for block in self.system.graph.blocks() {
            let link = &links[self.system.graph.constraint_of[block]];
            if !self.forms[block].can_change() {
                continue;
            }
            let value = link.value.map(f64::abs).or(link.read(given, &tolerance)?.measured);
            let reading = Link { value, ..link.clone() }.read(self.elements, &tolerance)?;
            if !reading.form.has_rows_of(&self.forms[block]) {
                self.forms[block] = reading.form;
                changed.push(block);
            }
        }
        if !changed.is_empty() {
            self.assemble()?;
        }
        Ok(changed)
    }

    fn unmet(&self, goals: &Goals) -> Vec<Block> {
        goals.unmet(self.system, self.problem.tolerance)
    }

    fn gauge(&self) -> Gauge {
        Gauge::on_first(self.system, &self.steadiest, &DATUM_STRENGTHS)
    }

    /// The component's elements, by slot.
    pub fn saved(&self) -> Vec<Element> {
        self.system.graph.entity_of.iter().map(|&entity| self.elements[entity]).collect()
    }

    /// Puts the geometry back where it was [saved](Self::saved), and builds the rows there.
    pub fn restore(&mut self, saved: &[Element]) -> Result<()> {
        self.system.graph.entity_of.iter().zip(saved).for_each(|(&entity, saved)| self.elements[entity] = *saved);
        self.assemble()
    }

    fn assemble(&mut self) -> Result<()> {
        self.system.relocate(self.elements);
        self.system.assemble(self.problem, self.elements, |block, _| Ok(self.forms[block]))
    }

    /// Moves by `step`, which has a vector for each node. False if that leaves no sound geometry, which the caller
    /// must then restore.
    fn advance(&mut self, step: &[Vec3]) -> bool {
        let mut is_sound = true;
        for (nodes, slot) in step.chunks(self.system.stride() as usize).zip(self.system.graph.slots()) {
            let element = &mut self.elements[self.system.graph.entity_of[slot]];
            let sizes = nodes.get(2).map_or([0.0; 2], |sizes| [sizes.x, sizes.y]);
            self.system.displace(slot, element, &Twist { slide: nodes[0], turn: nodes[1] }, sizes);
            is_sound &= element.is_sound(self.problem.tolerance.length);
        }
        is_sound && self.assemble().is_ok()
    }
}
