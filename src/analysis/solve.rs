//! Newton's method on the constraints, through the same elimination that finds their rank.

use super::sparse::Sparse;
use super::system::System;
use crate::constraint::{Form, Role};
use crate::error::Result;
use crate::geometry::{Element, Twist, Vec3};
use crate::linalg::{Dependencies, max_magnitude};
use crate::model::ModelData;
use crate::progress::Progress;

const MAX_STEPS: usize = 60;
const MAX_ROUNDS: usize = 5;
/// In radians. A longer step would leave the neighbourhood in which the gradients mean anything.
const MAX_TURN: f64 = 0.4;
/// The loosest rank tolerance used on the way.
const LOOSEST: f64 = 0.02;

#[derive(Clone, Copy)]
pub(super) enum Aim<'a> {
    Everything,
    /// Orientations and incidences alone, leaving out these constraints.
    Relations {
        except: &'a [u32],
    },
}

pub(super) struct Solver<'a> {
    model: &'a ModelData,
    pub elements: Vec<Element>,
    sparse: Sparse,
    progress: Progress<'a>,
}

/// For each constraint, a bit for each of its rows that is not being solved for.
type Waived = Vec<u16>;

impl<'a> Solver<'a> {
    pub fn new(model: &'a ModelData, elements: Vec<Element>, progress: Progress<'a>) -> Self {
        Self { model, elements, sparse: Sparse::default(), progress }
    }

    /// Puts the geometry at `elements` and builds the rows there.
    pub fn restart(&mut self, elements: &[Element], system: &mut System, forms: &[Form]) -> Result<()> {
        self.elements.copy_from_slice(elements);
        self.assemble(system, forms)
    }

    fn assemble(&self, system: &mut System, forms: &[Form]) -> Result<()> {
        system.relocate(&self.elements);
        system.assemble(&self.model.links, &self.elements, |constraint, _| Ok(forms[constraint]))
    }

    /// Moves the geometry as far towards `aim` as it will go, and leaves the system's rows there.
    ///
    /// A dependent row is waived, for it is met with the others or not at all. Far from the solution
    /// a row can look dependent that is not, so with `is_far` the waived rows get further rounds.
    pub fn meet(&mut self, system: &mut System, forms: &[Form], aim: Aim, is_far: bool) -> Result<()> {
        let mut excluded = vec![0; forms.len()];
        if let Aim::Relations { except } = aim {
            except.iter().for_each(|&constraint| excluded[constraint as usize] = u16::MAX);
        }
        let error = |system: &System| max_magnitude(&residuals(system, &active_rows(system, aim, &excluded)));
        let mut best = f64::INFINITY;
        for _ in 0..if is_far { MAX_ROUNDS } else { 1 } {
            let before = self.elements.clone();
            self.descend(system, forms, aim, excluded.clone())?;
            let reached = error(system);
            if reached > 0.5 * best {
                return self.restart(&before, system, forms);
            } else if reached <= system.rounding() {
                break;
            }
            best = reached;
        }
        Ok(())
    }

    fn descend(&mut self, system: &mut System, forms: &[Form], aim: Aim, mut waived: Waived) -> Result<()> {
        for _ in 0..MAX_STEPS {
            self.progress.report(0.0)?;
            let rows = active_rows(system, aim, &waived);
            let mut targets: Vec<f64> = residuals(system, &rows).iter().map(|residual| -residual).collect();
            if max_magnitude(&targets) <= system.rounding() / 10.0 {
                break;
            }
            // Off the relations, a dependent row keeps a remainder of about their residual.
            let relations =
                rows.iter().map(|&row| &system.rows.infos[row as usize]).filter(|row| row.role == Role::Relation);
            let tolerance = relations.fold(3.0 * system.tolerance, |max, row| (30.0 * row.residual.abs()).max(max));
            self.factor(system, &rows, tolerance.min(LOOSEST))?;
            let step = self.sparse.elimination.solve(&mut targets);
            for &dependent in self.sparse.elimination.dependent_rows() {
                let row = rows[dependent as usize];
                let constraint = system.constraint_of_row(row);
                waived[constraint as usize] |= 1 << (row as usize - system.rows_of(constraint).start);
            }
            if !self.advance(system, forms, &step, |system| residuals(system, &active_rows(system, aim, &waived)))? {
                break;
            }
        }
        Ok(())
    }

    fn factor(&mut self, system: &System, rows: &[u32], tolerance: f64) -> Result<()> {
        let entries = rows.iter().map(|&row| &system.rows.entries[row as usize]);
        self.sparse.factor_whole(system, entries, tolerance, self.progress)
    }

    /// Takes as much of `step` as lowers the residuals. False if none of it does.
    fn advance(
        &mut self,
        system: &mut System,
        forms: &[Form],
        step: &[Vec3],
        residuals: impl Fn(&System) -> Vec<f64>,
    ) -> Result<bool> {
        let merit = |system: &System| residuals(system).iter().map(|residual| residual * residual).sum::<f64>();
        let (start, before) = (self.elements.clone(), merit(system));
        if before.sqrt() <= system.rounding() / 10.0 {
            return Ok(false);
        }
        let steps = step.chunks(system.stride() as usize);
        let mut fraction = MAX_TURN / steps.clone().fold(MAX_TURN, |max, nodes| nodes[1].norm().max(max));
        for _ in 0..if before.sqrt() < 100.0 * system.rounding() { 1 } else { 12 } {
            for (nodes, slot) in steps.clone().zip(0..) {
                let entity = system.graph.entity_of[slot as usize] as usize;
                let sizes = nodes.get(2).map_or([0.0; 2], |sizes| [sizes.x * fraction, sizes.y * fraction]);
                self.elements[entity] = start[entity];
                system.displace(
                    slot,
                    &mut self.elements[entity],
                    &(Twist { slide: nodes[0], turn: nodes[1] } * fraction),
                    sizes,
                );
            }
            let is_sound = self
                .elements
                .iter()
                .all(|element| element.sizes.iter().all(|&size| size > -self.model.tolerance.length));
            if is_sound && self.assemble(system, forms).is_ok() && merit(system) < before * (1.0 - 0.1 * fraction) {
                return Ok(true);
            }
            fraction /= 2.0;
        }
        self.restart(&start, system, forms).map(|()| false)
    }

    /// The constraints of the near-dependency that misses by most, at the system's present rows.
    /// Lengths that no triangle has, for one, end up in a straight line and depend on each other there.
    pub fn near_dependency(&mut self, system: &System) -> Result<Option<Vec<u32>>> {
        let rows: Vec<u32> = (0..system.row_count() as u32).collect();
        self.factor(system, &rows, 5.0 * LOOSEST)?;
        let elimination = &self.sparse.elimination;
        let mut misses = residuals(system, &rows);
        elimination.weigh_by_stresses(&mut misses);
        let size = |row: &u32| misses[*row as usize].abs();
        let worst = elimination.dependent_rows().iter().copied().max_by(|a, b| size(a).total_cmp(&size(b)));
        Ok(worst.filter(|row| size(row) > system.tolerance).map(|worst| {
            let mut stress = vec![0.0; rows.len()];
            stress[worst as usize] = 1.0;
            elimination.complete_stress(&mut stress);
            let involved = rows.iter().filter(|&&row| stress[row as usize].abs() > 5.0 * LOOSEST);
            let mut constraints: Vec<u32> = involved.map(|&row| system.constraint_of_row(row)).collect();
            constraints.dedup();
            constraints
        }))
    }
}

fn active_rows(system: &System, aim: Aim, waived: &Waived) -> Vec<u32> {
    let is_aimed_at = |row: usize| matches!(aim, Aim::Everything) || system.rows.infos[row].role == Role::Relation;
    let of_constraint = |(&bits, constraint): (&u16, u32)| {
        system.rows_of(constraint).zip(0..).filter(move |&(row, bit)| bits >> bit & 1 == 0 && is_aimed_at(row))
    };
    waived.iter().zip(0..).flat_map(of_constraint).map(|(row, _)| row as u32).collect()
}

fn residuals(system: &System, rows: &[u32]) -> Vec<f64> {
    rows.iter().map(|&row| system.rows.infos[row as usize].residual).collect()
}
