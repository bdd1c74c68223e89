//! Where continuation leaves constraints unmet: looks for a solution nearby, or for evidence that there is none.
//!
//! The descents start from nudged copies of the geometry, which is the way out of a flat position. Entities that are
//! not a shape's faces are also scattered widely, since a framework of bars has many branches and no designer's one.

use super::damped::{Effort, without_pins};
use super::goals::Goals;
use super::{Fight, Outcome, Solver};
use crate::base::error::Result;
use crate::base::ids::{Block, Id, RowId};
use crate::base::tolerance::solve::{NUDGE, SAME_MINIMUM, TAKES_PART};
use crate::geometry::{Element, Twist, Vec3};
use crate::linalg::{Dependencies, Random, max_magnitude};

/// How many descents start from a nudged copy, and how many from a scattered one.
const NUDGED: usize = 3;
const SCATTERED: usize = 100;
/// The effort for one search: for any component, and for each entry of its rows. It is a few tenths of a second for a
/// small component, and the time of some hundred analyses for a large one.
const EFFORT: (usize, usize) = (100_000_000, 2_000);

/// A minimum that is no solution.
struct Minimum {
    miss: f64,
    elements: Vec<Element>,
}

impl Solver<'_> {
    pub(super) fn search_effort(&self) -> Effort {
        Effort(EFFORT.0 + EFFORT.1 * self.system.rows.entries.items().len())
    }

    /// `has_arrived` says that all independent rows are met.
    pub(super) fn search(&mut self, goals: &Goals, has_arrived: bool) -> Result<Outcome> {
        let lasting = if has_arrived { self.lasting_conflict(goals)? } else { None };
        let has_branches = |blocks: &[Block]| {
            self.problem.brep.is_none() && blocks.iter().any(|&block| self.forms[block].has_branches())
        };
        let may_scatter =
            has_branches(&lasting.clone().map_or_else(|| self.system.graph.blocks().collect(), |own| own.blocks));
        if let Some(fighting) = lasting.clone().filter(|_| !may_scatter) {
            return Ok(Outcome::Conflict(fighting));
        }
        let (mut effort, mut random) = (self.search_effort(), Random::new(0x5EA));
        let (outcome, _) = self.descend_from_many(goals, may_scatter, &mut effort, &mut random)?;
        Ok(match (outcome, lasting) {
            (Some(met), _) => met,
            (None, Some(fighting)) => Outcome::Conflict(fighting),
            (None, None) => {
                // Other constraints have local minima of their own, so those that fight are tried alone.
                let (fighting, unmet, least) = (self.stressed(goals), self.unmet(goals), self.saved());
                let (_, is_agreed) =
                    self.descend_from_many(&goals.only(&fighting.blocks), may_scatter, &mut effort, &mut random)?;
                self.restore(&least)?;
                if is_agreed { Outcome::Conflict(fighting) } else { Outcome::NotConverged(unmet) }
            }
        })
    }

    /// Each descent starts near where the one before ended. Returns the outcome if one meets the goals; otherwise it
    /// leaves the geometry at the least minimum, and says whether all descents came to that one.
    fn descend_from_many(
        &mut self,
        goals: &Goals,
        may_scatter: bool,
        effort: &mut Effort,
        random: &mut Random,
    ) -> Result<(Option<Outcome>, bool)> {
        let (mut least, mut greatest) = (Minimum { miss: f64::INFINITY, elements: self.saved() }, 0.0_f64);
        let mut fighting = Vec::new();
        for attempt in 0..=NUDGED + if may_scatter { SCATTERED } else { 0 } {
            let (is_scattered, start) = (attempt > NUDGED, self.saved());
            let size = if is_scattered { 2.0 * (attempt - NUDGED) as f64 / SCATTERED as f64 } else { NUDGE };
            if !self.scatter(&fighting, size, random) {
                self.restore(&start)?;
            }
            let Some(miss) = self.descend(goals, effort)? else {
                greatest = f64::INFINITY;
                break;
            };
            if self.unmet(goals).is_empty() {
                return Ok((Some(if is_scattered { Outcome::MetElsewhere } else { Outcome::Met }), false));
            } else if miss < least.miss * (1.0 - SAME_MINIMUM) {
                least = Minimum { miss, elements: self.saved() };
            }
            (greatest, fighting) = (greatest.max(miss), self.stressed(goals).blocks);
        }
        self.restore(&least.elements)?;
        Ok((None, greatest.is_finite() && greatest <= least.miss * (1.0 + SAME_MINIMUM)))
    }

    /// At a least-squares minimum the errors are a dependency among the rows: its constraints are those that fight.
    fn stressed(&self, goals: &Goals) -> Fight {
        let least = TAKES_PART * goals.largest_error(self.system);
        let rows: Vec<RowId> =
            goals.rows(self.system).filter(|aimed| aimed.error.abs() > least).map(|aimed| aimed.row).collect();
        Fight::of_rows(self.system, rows.into_iter())
    }

    /// Slides the entities of `blocks` at random by about `size`, and nudges their directions.
    fn scatter(&mut self, blocks: &[Block], size: f64, random: &mut Random) -> bool {
        let system = &*self.system;
        let mut step = vec![Vec3::zeros(); system.graph.slot_count() * system.stride() as usize];
        for &slot in blocks.iter().flat_map(|&block| &system.graph.reach[block]) {
            let mut draw = |size: f64| Vec3::from_fn(|_, _| random.draw() * size / 2.0);
            let (site, node) = (&system.sites[slot], system.first_node(slot) as usize);
            let twist = site.symmetry.visible(&site.direction, &Twist { slide: draw(size), turn: draw(NUDGE) });
            (step[node], step[node + 1]) = (twist.slide, twist.turn);
        }
        without_pins(&mut step, &self.gauge().pins);
        self.advance(&step)
    }

    /// The constraints of the dependency that misses by most, if a step along the free motions leaves its miss as it
    /// is. One value then follows from the others all round this geometry, and is not the stated one.
    fn lasting_conflict(&mut self, goals: &Goals) -> Result<Option<Fight>> {
        let (pins, mut independent) = (self.gauge().pins, goals.clone());
        self.leave_out_dependent(&mut independent, &pins)?;
        let (rows, mut misses): (Vec<RowId>, Vec<f64>) =
            goals.rows(self.system).map(|aimed| (aimed.row, aimed.error)).unzip();
        let elimination = &self.sparse.elimination;
        elimination.weigh_by_stresses(&mut misses);
        let size = |own: &RowId| misses[*own].abs();
        let worst = elimination.dependent_rows().iter().max_by(|a, b| size(a).total_cmp(&size(b)));
        let Some(&worst) = worst.filter(|worst| size(worst) > self.system.tolerance) else { return Ok(None) };
        let mut weights = vec![0.0; rows.len()];
        weights[worst] = 1.0;
        elimination.complete_stress(&mut weights);
        let least = TAKES_PART * max_magnitude(&weights);
        let weighted = rows.iter().zip(&weights).filter(|(_, weight)| weight.abs() > least);
        let fighting = Fight::of_rows(self.system, weighted.map(|(&row, _)| row));
        if elimination.free_count() == 0 {
            return Ok(Some(fighting));
        }

        let (start, miss) = (self.saved(), self.system.rows.infos[rows[worst]].miss());
        let block = self.system.block_of(rows[worst]);
        let place = rows[worst].index() - self.system.rows_of(block).start;
        let step = self.free_step();
        let has_moved = self.advance(&step) && self.correct(&independent, &pins, None)?;
        let now = self.system.rows_of(block).nth(place).map(|row| self.system.rows.infos[row]);
        let stays = now.is_some_and(|now| (now.miss() - miss).abs() <= self.system.tolerance * now.scale);
        self.restore(&start)?;
        Ok((has_moved && stays).then_some(fighting))
    }

    /// A nudge along a random free motion of the present factorisation. Sizes shrink by less than they have.
    fn free_step(&self) -> Vec<Vec3> {
        let (system, samples) = (&*self.system, self.sparse.elimination.kernel_samples(&mut Random::new(1)));
        let (mut step, mut largest) = (Vec::with_capacity(samples.len()), 0.0_f64);
        for slot in system.graph.slots() {
            let (site, rates) = (&system.sites[slot], system.size_rates(&samples, slot, 0));
            let twist = site.symmetry.visible(&site.direction, &system.twist(&samples, slot, 0));
            let nodes = [twist.slide, twist.turn, Vec3::new(rates[0], rates[1], 0.0)];
            step.extend(&nodes[..system.stride() as usize]);
            let element = &self.elements[system.graph.entity_of[slot]];
            let room = if element.kind.has_radius() { element.radius() / system.frame.scale } else { 1.0 };
            let shrinking = NUDGE * 4.0 * nodes[2].norm() / room.max(system.tolerance);
            largest = largest.max(twist.norm_squared().sqrt()).max(shrinking);
        }
        step.iter().map(|node: &Vec3| node * (NUDGE / largest.max(f64::MIN_POSITIVE))).collect()
    }
}
