//! Meets new values in one step from a kept factorisation, where the equations are linear in them.
//!
//! Most dimensions only slide faces or change radii. The first Newton step of the continuation is then exact, and its
//! matrix is the same for every value. So a drag factors it once; each value costs a substitution, and a look at the
//! constraints on what has moved. If that look finds the step inexact, the caller must use the [`Solver`].

use super::Solver;
use super::goals::{Goals, allowed};
use crate::base::error::Result;
use crate::base::ids::{Block, Id, RowId};
use crate::base::tolerance::solve::{SINGULAR, STALL, UNTURNED};
use crate::constraint::Form;
use crate::geometry::{Element, Twist};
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

    /// Moves `elements` onto the constraints. `None` if one step does not do it, which leaves them of no use.
    pub fn meet(&self, problem: Problem, forms: &[Form], elements: &mut [Element]) -> Option<()> {
        let system = &self.system;
        // As in `Goals::keeping_noise`, a row that is met keeps its miss.
        let mut goals: Vec<f64> = system.rows.infos.iter().map(|row| row.miss()).collect();
        let mut targets = vec![0.0; self.rows.len()];
        for &block in &self.unmet {
            for (now, row) in
                self.rows_at(problem, forms, problem.elements, block)?.infos.iter().zip(system.rows_of(block))
            {
                let is_noise = now.miss().abs() <= allowed(now, problem.tolerance);
                goals[row] = if is_noise { now.miss() } else { 0.0 };
                if let (Ok(place), false) = (self.rows.binary_search(&RowId::new(row)), is_noise) {
                    targets[place] = -now.residual;
                }
            }
        }
        let has_moved = self.slide(&mut targets, elements, problem.tolerance.length)?;
        let is_touched = |block: &Block| {
            self.unmet.binary_search(block).is_ok() || system.graph.reach[*block].iter().any(|&slot| has_moved[slot])
        };
        for block in system.graph.blocks().filter(is_touched) {
            let (constraint, now) = (system.graph.constraint_of[block], self.rows_at(problem, forms, elements, block)?);
            for (now, row) in now.infos.iter().zip(system.rows_of(block)) {
                let is_dependent = self.rows.binary_search(&RowId::new(row)).is_err();
                let most =
                    if is_dependent { allowed(now, problem.tolerance) } else { STALL * system.rounding() * now.scale };
                ((now.miss() - goals[row]).abs() <= most).then_some(())?;
            }
            if forms[constraint].can_change() {
                let reading = problem.links[constraint].read(elements, &problem.tolerance).ok()?;
                reading.form.has_rows_of(&forms[constraint]).then_some(())?;
            }
        }
        Some(())
    }

    /// Takes the step, and says for each slot whether it has moved. `None` if it would turn anything.
    fn slide(&self, targets: &mut [f64], elements: &mut [Element], gap: f64) -> Option<Vec<bool>> {
        let (system, step) = (&self.system, self.factors.solve(targets));
        let mut has_moved = Vec::with_capacity(system.graph.slot_count());
        for (nodes, slot) in step.chunks(system.stride() as usize).zip(system.graph.slots()) {
            let (element, is_still) = (
                &mut elements[system.graph.entity_of[slot]],
                nodes.iter().all(|node| node.norm() <= system.rounding() / 10.0),
            );
            if !is_still {
                let sizes = nodes.get(2).map_or([0.0; 2], |sizes| [sizes.x, sizes.y]);
                system.displace(slot, element, &Twist { slide: nodes[0], turn: nodes[1] }, sizes);
                (nodes[1].norm() <= UNTURNED && element.is_sound(gap)).then_some(())?;
            }
            has_moved.push(!is_still);
        }
        Some(has_moved)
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
