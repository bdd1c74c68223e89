//! The geometry at which ranks are taken.
//!
//! A dependency shows only where the geometry meets the constraints exactly, and exported files never
//! quite do. So a copy of the geometry is moved onto the constraints first.

use super::graph::Graph;
use super::noise;
use super::solve::{Aim, Solver};
use super::system::System;
use crate::constraint::{Form, Link, Miss, Role};
use crate::error::Result;
use crate::geometry::Element;
use crate::model::{GROUND, ModelData};
use crate::progress::Progress;
use std::borrow::Cow;

/// The paper's tolerance for rank, which here applies to centred, scaled and normalised rows.
const RANK_TOLERANCE: f64 = 1e-7;
/// Noise also hides special positions that no constraint states, so it raises the tolerance, up to this.
const NOISY_RANK_TOLERANCE: f64 = 1e-5;

pub(crate) struct Witness {
    pub system: System,
    /// The moved copy of the model's elements, if any moved.
    moved: Option<Vec<Element>>,
    pub forms: Vec<Form>,
    /// What the given geometry does not meet, by constraint number.
    pub violated: Vec<(u32, Miss)>,
    pub conflict: Option<Conflict>,
}

/// What was left when the solver gave up.
pub(crate) struct Conflict {
    /// Sorted. Every contradictory group holds one of these.
    pub unmet: Vec<u32>,
    /// Constraints that were all but dependent there, and the worst miss among the unmet.
    pub deadlock: (Vec<u32>, Miss),
}

impl Witness {
    pub fn new(model: &ModelData, progress: Progress) -> Result<Self> {
        let mut elements = model.grounded_elements();
        let ground = matches!(elements, Cow::Owned(_)).then_some(GROUND);
        let graph = Graph::new(&model.links, elements.len(), model.entities().chain(ground));
        let mut system = System::new(graph, &elements, model.sizes_are_free, model.millimetre(), RANK_TOLERANCE);
        let (mut forms, mut violated) = (Vec::with_capacity(model.links.len()), Vec::new());
        system.assemble(&model.links, &elements, |constraint, link| {
            progress.stage(0.0, 0.3).step(constraint, model.links.len())?;
            let reading = link.read(&elements, &model.tolerance)?;
            forms.push(reading.form);
            violated.extend(reading.miss.map(|miss| (constraint as u32, miss)));
            Ok(reading.form)
        })?;

        let noise = noise::in_constraints(&system, &violated);
        let unstated = noise::in_directions(&system, model.tolerance.angle);
        system.tolerance = (10.0 * noise.max(unstated)).clamp(RANK_TOLERANCE, NOISY_RANK_TOLERANCE);
        let mut witness = Self { system, moved: None, forms, violated, conflict: None };
        let must_move = witness.violated.iter().any(|(constraint, _)| witness.can_move(model, *constraint));
        if must_move || noise > witness.system.rounding() {
            elements = Cow::Owned(witness.settle(model, &elements, must_move, progress.paused_at(0.5))?);
            witness.system.relocate(&elements);
        }
        if let Cow::Owned(elements) = elements {
            witness.moved = Some(elements);
        }
        Ok(witness)
    }

    pub fn elements<'a>(&'a self, model: &'a ModelData) -> &'a [Element] {
        self.moved.as_deref().unwrap_or(&model.elements)
    }

    pub fn link<'a>(&self, model: &'a ModelData, constraint: u32) -> &'a Link {
        &model.links[self.system.graph.link_of[constraint as usize] as usize]
    }

    /// What the given geometry does not meet, numbered and ordered as in the model.
    pub fn violations(&self) -> Vec<(u32, Miss)> {
        let numbered =
            self.violated.iter().map(|&(constraint, miss)| (self.system.graph.link_of[constraint as usize], miss));
        let mut violations: Vec<_> = numbered.collect();
        violations.sort_unstable_by_key(|violation| violation.0);
        violations
    }

    /// A given size is checked, but nothing is moved to meet it.
    fn can_move(&self, model: &ModelData, constraint: u32) -> bool {
        model.sizes_are_free || !self.link(model, constraint).kind.is_size()
    }

    /// Meets every constraint if that can be done; failing that, every relation; failing that,
    /// the relations that the given geometry meets.
    fn settle(
        &mut self,
        model: &ModelData,
        given: &[Element],
        must_move: bool,
        progress: Progress,
    ) -> Result<Vec<Element>> {
        let first_forms = self.forms.clone();
        let mut solver = Solver::new(model, given.to_vec(), progress);
        solver.meet(&mut self.system, &self.forms, Aim::Everything, must_move)?;
        let unmet = if must_move { self.solve_rereading(model, given, &mut solver)? } else { Vec::new() };
        let Some(&(_, miss)) = unmet.first() else {
            // Values that agree only to within the tolerance may have left their miss on a relation.
            solver.meet(&mut self.system, &self.forms, Aim::Relations { except: &[] }, false)?;
            return Ok(solver.elements);
        };
        let unmet: Vec<u32> = unmet.iter().map(|pair| pair.0).collect();
        let deadlock = solver.near_dependency(&self.system)?.unwrap_or_else(|| unmet.clone());
        self.conflict = Some(Conflict { unmet, deadlock: (deadlock, miss) });

        self.forms = first_forms;
        solver.restart(given, &mut self.system, &self.forms)?;
        solver.meet(&mut self.system, &self.forms, Aim::Relations { except: &[] }, true)?;
        if self
            .system
            .rows
            .infos
            .iter()
            .any(|row| row.role == Role::Relation && row.residual.abs() > self.system.tolerance)
        {
            let except: Vec<u32> = self.violated.iter().map(|pair| pair.0).collect();
            for &constraint in &except {
                let link = self.link(model, constraint);
                self.forms[constraint as usize] =
                    self.forms[constraint as usize].relaxed(link, given, &model.tolerance);
            }
            solver.restart(given, &mut self.system, &self.forms)?;
            solver.meet(&mut self.system, &self.forms, Aim::Relations { except: &except }, false)?;
        }
        Ok(solver.elements)
    }

    /// A long move can change what a constraint means, as when skew axes become parallel.
    /// Solves on until none does, and returns what is still unmet.
    fn solve_rereading(
        &mut self,
        model: &ModelData,
        given: &[Element],
        solver: &mut Solver,
    ) -> Result<Vec<(u32, Miss)>> {
        let mut unmet = Vec::new();
        for remaining in (0..3).rev() {
            unmet.clear();
            let mut has_changed = false;
            for constraint in
                (0..self.forms.len() as u32).filter(|&constraint| self.can_move(model, constraint)).collect::<Vec<_>>()
            {
                let mut link = self.link(model, constraint).clone();
                if link.value.is_none() {
                    link.value = link.read(given, &model.tolerance)?.measured;
                }
                let reading = link.read(&solver.elements, &model.tolerance)?;
                unmet.extend(reading.miss.map(|miss| (constraint, miss)));
                if remaining > 0 && !reading.form.has_rows_of(&self.forms[constraint as usize]) {
                    (self.forms[constraint as usize], has_changed) = (reading.form, true);
                }
            }
            if !has_changed {
                break;
            }
            solver.restart(&solver.elements.clone(), &mut self.system, &self.forms)?;
            solver.meet(&mut self.system, &self.forms, Aim::Everything, true)?;
        }
        Ok(unmet)
    }
}
