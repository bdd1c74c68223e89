//! Would one more constraint be redundant, and with which others? Answered without a new analysis.

use super::graph::ABSENT;
use super::groups::{CANDIDATE, FIRST_BUDGET, Pool, Search, Subset};
use super::sparse::Sparse;
use super::system::{RowBuilder, Rows};
use super::{Gain, Verdict};
use crate::constraint::Link;
use crate::error::Result;
use crate::geometry::Twist;
use crate::linalg::{LANES, Lanes, Random, extend_basis, max_magnitude};
use crate::model::ModelData;
use crate::progress::Progress;

/// Operations to spend on making the group smaller than merely minimal.
const EFFORT: usize = 100_000;

/// The free motions that a model would have without one of its constraints.
pub(crate) struct Without<'a> {
    verdict: &'a Verdict,
    motions: [Vec<Lanes>; 2],
}

impl Without<'_> {
    pub fn gain(&self, model: &ModelData, link: &Link) -> Option<Gain> {
        let rows = self.verdict.rows_of(model, link).ok()??;
        let repeated = self.verdict.repeated_under(&rows, |batch| &self.motions[batch]);
        Some(Gain { equations: rows.infos.len(), new: rows.infos.len() - repeated })
    }
}

impl Verdict {
    /// The rows that `link` would add. `None` if it is the first to tie anything to the ground.
    pub fn rows_of(&self, model: &ModelData, link: &Link) -> Result<Option<Rows>> {
        let (system, elements) = (self.system(), self.witness.elements(model));
        let mut bases = Vec::new();
        link.bases_into(&mut bases);
        if bases.iter().any(|&entity| system.graph.slot_of[entity as usize] == ABSENT) {
            return Ok(None);
        }
        let form = link.form_at(elements, &model.tolerance)?;
        let mut rows = Rows::default();
        RowBuilder::new(system, elements).append(link, &form, &mut rows)?;
        Ok(Some(rows))
    }

    /// How many of `rows` follow from the system.
    pub fn repeated_rows(&self, rows: &Rows) -> usize {
        self.repeated_under(rows, |batch| self.motions(batch))
    }

    /// What one more constraint would add; `None` if it has no meaning here.
    pub fn gain(&self, model: &ModelData, link: &Link) -> Option<Gain> {
        let rows = self.rows_of(model, link).ok()??;
        Some(Gain { equations: rows.infos.len(), new: rows.infos.len() - self.repeated_rows(&rows) })
    }

    /// How many equations one of the model's constraints has.
    pub fn equation_count(&self, constraint: u32) -> usize {
        self.own_rows(constraint).len()
    }

    fn own_rows(&self, constraint: u32) -> std::ops::Range<usize> {
        let own = self.system().graph.link_of.iter().position(|&link| link == constraint);
        own.map_or(0..0, |own| self.system().rows_of(own as u32))
    }

    /// The model less one of its constraints.
    pub fn without(&self, constraint: u32) -> Option<Without<'_>> {
        let (system, left_out, mut sparse) = (self.system(), self.own_rows(constraint), Sparse::default());
        let rows = system
            .rows
            .entries
            .iter()
            .enumerate()
            .filter(|(row, _)| !left_out.contains(row))
            .map(|(_, entries)| entries);
        sparse.factor_whole(system, rows, system.tolerance, Progress::SILENT).ok()?;
        Some(Without {
            verdict: self,
            motions: [0, 1].map(|seed| sparse.elimination.kernel_samples(&mut Random::new(seed))),
        })
    }

    /// As many rows repeat as the free motions fail to tell apart.
    fn repeated_under<'a>(&self, rows: &Rows, motions: impl Fn(usize) -> &'a [Lanes]) -> usize {
        let system = self.system();
        let batches = (rows.infos.len() + 1).div_ceil(LANES).min(2);
        let (mut basis, mut repeated) = (Vec::new(), 0);
        for (entries, info) in rows.entries.iter().zip(&rows.infos) {
            let (mut responses, mut size) = (vec![0.0; batches * LANES], 1.0_f64);
            for entry in entries {
                let (slot, part) = (entry.node / system.stride(), entry.node % system.stride());
                // The samples hold each component still, and a new constraint may join two.
                let mut random = Random::new(system.graph.component_of[slot as usize].into());
                for (sample, response) in responses.iter_mut().enumerate() {
                    let own = motions(sample / LANES)[entry.node as usize].row(sample % LANES).transpose();
                    let drift: Twist =
                        Twist::basis().into_iter().fold(Twist::default(), |sum, motion| sum + motion * random.draw());
                    let drift = drift.shifted(&system.sites[slot as usize].point);
                    let carried = [drift.slide, drift.turn].get(part as usize).copied().unwrap_or_default();
                    *response += entry.vector.dot(&(own + carried));
                    size = size.max(max_magnitude(own.as_slice()));
                }
            }
            // A relation that holds only within the tolerance is off by its residual here too.
            let noise = system.tolerance.max(3.0 * info.residual.abs().min(1e-5));
            repeated += usize::from(!extend_basis(&mut basis, &responses, 10.0 * noise * size));
        }
        repeated
    }

    /// A small set of the model's constraints that `rows`, on these entities, depend on.
    pub fn repeated_by(&self, link: &Link, rows: &Rows) -> Result<Vec<u32>> {
        let (system, graph) = (self.system(), &self.system().graph);
        let mut seeds = Vec::new();
        link.bases_into(&mut seeds);
        seeds.iter_mut().for_each(|entity| *entity = graph.slot_of[*entity as usize]);
        let (mut pool, mut search) = (Pool::new(graph), Search::default());
        let mut subset = Subset::<Sparse>::new(system, Some(&rows.entries));
        let mut budget = FIRST_BUDGET;
        loop {
            pool.grow(graph, &seeds, budget, |constraint| !system.rows_of(constraint).is_empty());
            pool.lead_with(CANDIDATE);
            subset.factor(&pool.constraints, Progress::SILENT)?;
            let on_candidate = |subset: &Subset<Sparse>, functional: &mut Vec<f64>| {
                let mut random = Random::new(1);
                let own = if subset.constraints[0] == CANDIDATE { rows.infos.len() } else { 0 };
                *functional = (0..subset.row_count()).map(|row| if row < own { random.draw() } else { 0.0 }).collect();
            };
            let found = search.run(&mut subset, EFFORT, on_candidate, Progress::SILENT)?;
            if found.is_some() || pool.is_closed {
                let others = found.into_iter().flatten().filter(|&constraint| constraint != CANDIDATE);
                let mut others: Vec<u32> = others.map(|constraint| graph.link_of[constraint as usize]).collect();
                others.sort_unstable();
                return Ok(others);
            }
            budget *= 2;
        }
    }
}
