//! Meets new values from a kept factorisation, where they only slide faces or change sizes.
//!
//! The first Newton step of the continuation has the same matrix for every value, so a drag factors it once. For most
//! dimensions that step is exact. For a nearly linear one, such as a cone's half-angle, further steps with the same
//! matrix remove what is left (the chord method). Each costs a substitution, and a look at the constraints on what has
//! moved. If the steps turn anything or do not shrink quickly, the caller must use the [`Solver`].

use super::Solver;
use super::goals::{Goals, allowed};
use crate::base::error::Result;
use crate::base::ids::{Block, Id, RowId};
use crate::base::tolerance::solve::{CHORD_CONTRACTION, SINGULAR, STALL, UNTURNED};
use crate::constraint::Form;
use crate::geometry::{Element, Twist, Vec3};
use crate::linalg::{Elimination, Entry};
use crate::model::Problem;
use crate::system::{Rows, System};

/// One component's equations at its given geometry, factored with the solver's own gauge and holds.
pub(crate) struct Linearised {
    system: System,
    /// Sorted.
    unmet: Vec<Block>,
    /// The independent rows, sorted, which are those of `factors`.
    rows: Vec<RowId>,
    factors: Elimination,
}

impl Solver<'_> {
    /// It takes the solver's system.
    pub fn linearised(mut self, unmet: Vec<Block>) -> Result<Linearised> {
        let mut goals = Goals::keeping_noise(self.system, self.problem.tolerance, &unmet);
        let mut pins = self.gauge().pins.to_vec();
        self.leave_out_dependent(&mut goals, &pins)?;
        pins.extend(self.holds()?);
        let rows = self.factor(&goals, &pins, SINGULAR)?;
        Ok(Linearised { system: std::mem::take(self.system), unmet, rows, factors: self.sparse.elimination })
    }
}

impl Linearised {
    /// Whether the unmet constraints still have the rows that were factored. `forms` are by constraint.
    pub fn fits(&self, problem: Problem, forms: &[Form]) -> bool {
        let numbers = |entry: &Entry| (entry.node, entry.vector);
        self.unmet.iter().all(|&block| {
            self.rows_at(problem, forms, problem.elements, block).is_some_and(|now| {
                let mut pairs = now.entries.iter().zip(self.system.rows_of(block));
                pairs.all(|(now, row)| now.iter().map(numbers).eq(self.system.rows.entries[row].iter().map(numbers)))
            })
        })
    }

    /// Moves `elements` onto the constraints. `None` if the steps do not do it, which leaves them of no use.
    pub fn meet(&self, problem: Problem, forms: &[Form], elements: &mut [Element]) -> Option<()> {
        let (system, goals) = (&self.system, self.goals(problem, forms)?);
        let (mut has_moved, mut longest) = (vec![false; system.graph.slot_count()], f64::INFINITY);
        loop {
            let is_touched = |block: &Block| {
                self.unmet.binary_search(block).is_ok()
                    || system.graph.reach[*block].iter().any(|&slot| has_moved[slot])
            };
            let touched: Vec<Block> = system.graph.blocks().filter(is_touched).collect();
            let (mut targets, mut meets_dependent) = (vec![0.0; self.rows.len()], true);
            for &block in &touched {
                for (now, row) in self.rows_at(problem, forms, elements, block)?.infos.iter().zip(system.rows_of(block))
                {
                    let error = now.miss() - goals[row];
                    match self.rows.binary_search(&RowId::new(row)) {
                        Ok(place) => targets[place] = -error / now.scale,
                        Err(_) => meets_dependent &= error.abs() <= allowed(now, problem.tolerance),
                    }
                }
            }
            let is_within = |most: f64| targets.iter().all(|target| target.abs() <= most);
            let is_met = meets_dependent && is_within(STALL * system.rounding());
            if !is_within(system.rounding() / 10.0) {
                let step = self.factors.solve(&mut targets);
                let length = step.iter().fold(0.0, |max, node| node.norm().max(max));
                if length < longest {
                    self.slide(&step, elements, &mut has_moved, problem.tolerance.length)?;
                    longest = CHORD_CONTRACTION * length;
                    continue;
                }
            }
            return (is_met && self.keep_their_rows(problem, forms, elements, &touched)).then_some(());
        }
    }

    /// What each row's miss should become. As in [`Goals::keeping_noise`], a row that is met keeps its miss.
    fn goals(&self, problem: Problem, forms: &[Form]) -> Option<Vec<f64>> {
        let mut goals: Vec<f64> = self.system.rows.infos.iter().map(|row| row.miss()).collect();
        for &block in &self.unmet {
            let given = self.rows_at(problem, forms, problem.elements, block)?;
            for (now, row) in given.infos.iter().zip(self.system.rows_of(block)) {
                goals[row] = if now.miss().abs() <= allowed(now, problem.tolerance) { now.miss() } else { 0.0 };
            }
        }
        Some(goals)
    }

    /// Whether these constraints have the same equations at `elements` as before the move.
    fn keep_their_rows(&self, problem: Problem, forms: &[Form], elements: &[Element], blocks: &[Block]) -> bool {
        let constraints = blocks.iter().map(|&block| self.system.graph.constraint_of[block]);
        constraints.filter(|&own| forms[own].can_change()).all(|own| {
            problem.links[own].read(elements, &problem.tolerance).is_ok_and(|now| now.form.has_rows_of(&forms[own]))
        })
    }

    /// Takes the step, and marks the slots that it moves. `None` if it would turn anything.
    fn slide(&self, step: &[Vec3], elements: &mut [Element], has_moved: &mut [bool], gap: f64) -> Option<()> {
        let system = &self.system;
        for (nodes, slot) in step.chunks(system.stride() as usize).zip(system.graph.slots()) {
            if nodes.iter().all(|node| node.norm() <= system.rounding() / 10.0) {
                continue;
            }
            let element = &mut elements[system.graph.entity_of[slot]];
            let sizes = nodes.get(2).map_or([0.0; 2], |sizes| [sizes.x, sizes.y]);
            system.displace(slot, element, &Twist { slide: nodes[0], turn: nodes[1] }, sizes);
            (nodes[1].norm() <= UNTURNED && element.is_sound(gap)).then_some(())?;
            has_moved[slot] = true;
        }
        Some(())
    }

    /// A block's rows at `elements`; `None` unless they are as many as were factored.
    fn rows_at(&self, problem: Problem, forms: &[Form], elements: &[Element], block: Block) -> Option<Rows> {
        let (constraint, mut rows) = (self.system.graph.constraint_of[block], Rows::default());
        self.system
            .row_builder(problem, elements)
            .append(&problem.links[constraint], &forms[constraint], &mut rows)
            .ok()?;
        (rows.infos.len() == self.system.rows_of(block).len()).then_some(rows)
    }
}
