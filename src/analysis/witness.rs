//! The *witness*: the geometry at which one component's ranks are taken.
//!
//! A dependency shows only where the geometry meets the constraints exactly, and exported files never quite do. So a
//! copy of the geometry is moved onto the constraints first. If they cannot all be met it meets the relations; failing
//! that, the relations that the given geometry meets.

use crate::base::error::Result;
use crate::base::ids::Block;
use crate::base::lists::distinct;
use crate::base::progress::Progress;
use crate::base::tolerance::rank::at_noise;
use crate::constraint::{Form, Miss};
use crate::geometry::Element;
use crate::model::Problem;
use crate::solve::{Fight, Outcome, Solver};
use crate::system::{System, noise_in_directions};
use std::borrow::Cow;

#[derive(Default)]
pub(crate) struct Witness {
    pub system: System,
    /// By block.
    pub forms: Vec<Form>,
    /// What the given geometry does not meet, in order.
    pub violated: Vec<(Block, Miss)>,
    /// How far the given geometry is from exact.
    pub noise: f64,
    pub conflict: Option<Conflict>,
    /// What was left unmet where the solver found neither a solution nor a conflict.
    pub unsolved: Vec<Block>,
}

pub(crate) struct Conflict {
    /// Sorted. Every contradictory group holds one of these.
    pub unmet: Vec<Block>,
    /// The constraints that the solver found to fight, and by how much they missed.
    pub fighting: Vec<Block>,
    pub miss: Miss,
}

impl Witness {
    /// Builds the rows of the component that `self.system.graph` holds, and moves its entities in `elements`.
    pub fn find(&mut self, problem: Problem, elements: &mut Cow<[Element]>, progress: Progress) -> Result<()> {
        let Self { system, forms, violated, .. } = self;
        system.restart(problem, problem.elements, problem.millimetre);
        let count = system.graph.block_count();
        forms.clear();
        forms.reserve(count);
        violated.clear();
        system.assemble(problem, problem.elements, |block, link| {
            progress.stage(0.0, 0.3).step(forms.len(), count)?;
            let reading = link.read(problem.elements, &problem.tolerance)?;
            forms.push(reading.form);
            violated.extend(reading.miss.map(|miss| (block, miss)));
            Ok(reading.form)
        })?;
        let stated = system.noise_in_constraints(violated.iter().map(|pair| pair.0));
        let own = system.graph.entity_of.iter().map(|&entity| &problem.elements[entity]);
        self.noise = stated.max(noise_in_directions(own, problem.tolerance.angle));
        system.tolerance = at_noise(self.noise);
        (self.conflict, self.unsolved) = (None, Vec::new());

        // A given size has no row: it is checked, but nothing is moved to meet it.
        let unmet: Vec<Block> =
            violated.iter().map(|pair| pair.0).filter(|&block| !system.rows_of(block).is_empty()).collect();
        if !unmet.is_empty() || stated > system.rounding() {
            self.settle(problem, elements.to_mut(), &unmet, progress.paused_at(0.5))?;
        }
        Ok(())
    }

    fn settle(
        &mut self,
        problem: Problem,
        elements: &mut [Element],
        unmet: &[Block],
        progress: Progress,
    ) -> Result<()> {
        let mut solver = Solver::new(problem, (&mut self.system, &mut self.forms, elements), |_| false, progress);
        if unmet.is_empty() {
            return solver.remove_noise();
        }
        let (given, first_forms) = (solver.saved(), solver.forms.to_vec());
        match solver.meet(unmet)?.outcome {
            Outcome::Met | Outcome::MetElsewhere => return solver.remove_noise(),
            Outcome::NotConverged(left) => self.unsolved = left,
            Outcome::Conflict(Fight { blocks: fighting, .. }) => {
                let miss = largest_miss(solver.system, &fighting);
                self.conflict = Some(Conflict { unmet: distinct(unmet.iter().copied()), fighting, miss });
            }
        }
        solver.forms.copy_from_slice(&first_forms);
        solver.restore(&given)?;
        if !solver.meet_relations(&[])? {
            for &block in unmet {
                let link = &problem.links[solver.system.graph.constraint_of[block]];
                solver.forms[block] = first_forms[block].relaxed(link, problem.elements, &problem.tolerance);
            }
            solver.restore(&given)?;
            solver.meet_relations(unmet)?;
        }
        Ok(())
    }
}

/// How far one of the blocks' values would have to change for all to agree. The solver has left the miss on one row,
/// or spread it over all by least squares, so it is the sum of squares over the largest.
fn largest_miss(system: &System, blocks: &[Block]) -> Miss {
    let rows = || blocks.iter().flat_map(|&block| &system.rows.infos[system.rows_of(block)]);
    let worst = rows().max_by(|a, b| a.residual.abs().total_cmp(&b.residual.abs()));
    worst.map_or(Miss::of_residual(0.0, crate::base::units::Quantity::Length), |worst| {
        let squares: f64 = rows().map(|row| row.residual * row.residual).sum();
        Miss::of_residual(squares / worst.residual.abs() * worst.scale, worst.quantity)
    })
}
