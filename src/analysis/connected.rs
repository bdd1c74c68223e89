//! The analysis of one connected component after another: its witness, its factorisation and its counts.

use super::dense::{self, Dense};
use super::groups::Findings;
use super::threads::in_two_shares;
use super::verdict::{Counts, Doubt, Method};
use super::witness::Witness;
use crate::base::error::Result;
use crate::base::ids::{ComponentId, ConstraintId, Id, RowId, Slot};
use crate::base::lists::Lists;
use crate::base::progress::Progress;
use crate::constraint::{ConstraintType, Miss};
use crate::geometry::{Body, Element, Frame};
use crate::linalg::{Dependencies, LANES, Lanes, Random};
use crate::model::Problem;
use crate::system::{Components, Sparse};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A component with at least this many entities keeps its rows for later questions. A smaller one does only if it is
/// loose or repeats itself, since building them again costs less than the memory.
const WORTH_KEEPING: usize = 64;

/// How many random free motions a component can give.
pub(super) const SAMPLES: usize = 8;

/// The factorisation of all rows of a component.
pub(super) enum Factors {
    Sparse(Box<Sparse>),
    Dense(Box<Dense>),
}

/// A component with its rows, their factorisation, and what has been worked out from that so far.
///
/// It outlives edits to other components, which can renumber the model's constraints. So once it has its findings, the
/// constraint of a block is for [`Components::constraints`] to say, and not for the system's own graph.
pub(super) struct Factored {
    pub witness: Witness,
    pub factors: Factors,
    /// Random free motions, drawn a few at a time as they are needed.
    motions: [OnceLock<Vec<Lanes>>; SAMPLES / LANES],
    pub parts: OnceLock<Lists<Slot>>,
    pub findings: OnceLock<Findings>,
}

impl Factored {
    /// One batch of random free motions. They hold the gauge still.
    pub fn motions(&self, batch: usize) -> &[Lanes] {
        self.motions[batch].get_or_init(|| {
            let random = &mut Random::new(batch as u64);
            match &self.factors {
                Factors::Sparse(sparse) => sparse.elimination.kernel_samples(random),
                Factors::Dense(dense) => dense.free_motions(&self.witness.system, random),
            }
        })
    }
}

#[derive(Clone)]
pub(super) struct ConnectedComponent {
    pub frame: Frame,
    pub noise: f64,
    /// As if it were the whole model.
    pub counts: Counts,
    /// The motions that leave one of its entities unchanged.
    pub invariant_count: usize,
    pub is_consistent: bool,
    pub factored: Option<Arc<Factored>>,
}

impl ConnectedComponent {
    /// `None` if it is rigid.
    pub fn loose(&self) -> Option<&Factored> {
        self.factored.as_deref().filter(|_| self.counts.dof > self.counts.nominal_dof)
    }
}

/// What was found in a run of components, in the model's numbers.
pub(super) struct Analyses<'a> {
    pub components: Vec<ConnectedComponent>,
    pub violated: Vec<(ConstraintId, Miss)>,
    pub doubts: Vec<Doubt>,
    /// All of the model's elements, with these components' at their witnesses.
    pub elements: Cow<'a, [Element]>,
    /// How many rows each block has, one component after another.
    row_counts: Vec<u8>,
}

impl<'a> Analyses<'a> {
    /// In `elements`, the entities of `graph` are as the problem gives them.
    pub fn of_all(
        problem: Problem<'a>,
        graph: &Components,
        elements: Cow<'a, [Element]>,
        method: Method,
        progress: Progress,
    ) -> Result<Self> {
        let (mut all, rest) = in_two_shares(
            graph,
            |component| graph.constraints(component).len(),
            |ids, progress| Self::of_run(problem, graph, ids, elements, method, progress),
            |ids, progress| Self::of_run(problem, graph, ids, problem.elements.into(), method, progress),
            progress,
        )?;
        let Some(rest) = rest else { return Ok(all) };
        if let Cow::Owned(moved) = rest.elements {
            let (elements, ids) = (all.elements.to_mut(), graph.ids().skip(all.components.len()));
            ids.flat_map(|id| graph.entities(id)).for_each(|&entity| elements[entity] = moved[entity]);
        }
        all.components.extend(rest.components);
        all.violated.extend(rest.violated);
        all.doubts.extend(rest.doubts);
        all.row_counts.extend(rest.row_counts);
        Ok(all)
    }

    fn of_run(
        problem: Problem,
        graph: &Components,
        ids: Range<usize>,
        elements: Cow<'a, [Element]>,
        method: Method,
        progress: Progress,
    ) -> Result<Self> {
        let (violated, doubts, row_counts) = Default::default();
        let mut found = Self { components: Vec::with_capacity(ids.len()), violated, doubts, elements, row_counts };
        let (mut witness, mut sparse) = (Witness::default(), Sparse::default());
        for component in ids.map(ComponentId::new) {
            let (from, to) = graph.share(component);
            let progress = progress.stage(from, to);
            progress.step(component.index(), usize::MAX)?;
            witness.system.graph.load(graph, component);
            witness.find(problem, &mut found.elements, progress.stage(0.0, 0.4))?;
            found.take_in(problem, &mut witness, &mut sparse, method, progress.stage(0.4, 1.0))?;
        }
        Ok(found)
    }

    /// Factors a component and takes its counts. What is not kept of `witness` and `sparse` serves the next one.
    fn take_in(
        &mut self,
        problem: Problem,
        witness: &mut Witness,
        sparse: &mut Sparse,
        method: Method,
        progress: Progress,
    ) -> Result<()> {
        let system = &witness.system;
        let dense = (method == Method::Dense).then(|| Dense::factor_whole(system, progress)).transpose()?;
        let (redundancy, close_call) = match &dense {
            Some(dense) => (dense.qr.dependent_rows().len(), dense.qr.close_call),
            None => {
                sparse.factor_whole(system, progress)?;
                (sparse.elimination.dependent_rows().len(), sparse.elimination.close_call())
            }
        };
        let dof = system.column_count() - (system.row_count() - redundancy);
        let invariant_count: usize = system.sites.iter().map(|site| site.symmetry.invariant_count()).sum();
        // Rank B: each entity's invariant motions, and the rigid-body motions that are not invariant for all.
        let nominal_dof = dof.min(match dense {
            Some(_) => dense::nominal_dof(&system.sites, system.tolerance),
            // Where the gauge leaves nothing free, only nominal motions were free.
            None if sparse.elimination.free_count() == 0 => dof,
            None => invariant_count + 6 - Body::common_symmetry(system.sites.iter().copied(), system.tolerance).len(),
        });
        self.note(problem, witness, close_call);

        let (frame, noise, is_consistent) = (system.frame, witness.noise, witness.conflict.is_none());
        let is_kept =
            dof > nominal_dof || redundancy > 0 || !is_consistent || system.graph.slot_count() >= WORTH_KEEPING;
        let factored = is_kept.then(|| {
            let factors = dense.map_or_else(
                || Factors::Sparse(Box::new(sparse.take_factors())),
                |dense| Factors::Dense(Box::new(dense)),
            );
            let (motions, parts, findings) = Default::default();
            Arc::new(Factored { witness: std::mem::take(witness), factors, motions, parts, findings })
        });
        let counts = Counts { dof, nominal_dof, redundancy };
        self.components.push(ConnectedComponent { frame, noise, counts, invariant_count, is_consistent, factored });
        Ok(())
    }

    /// Records what was found of single constraints.
    fn note(&mut self, problem: Problem, witness: &Witness, close_call: Option<RowId>) {
        let (system, constraint_of) = (&witness.system, &witness.system.graph.constraint_of);
        self.violated.extend(witness.violated.iter().map(|&(block, miss)| (constraint_of[block], miss)));
        self.doubts.extend(witness.unsolved.iter().map(|&block| Doubt::Unsolved(constraint_of[block])));
        let close_call = close_call.filter(|row| row.index() < system.row_count());
        self.doubts.extend(close_call.map(|row| Doubt::CloseCall(constraint_of[system.block_of(row)])));
        for block in system.graph.blocks() {
            let (constraint, count) = (constraint_of[block], system.rows_of(block).len());
            self.row_counts.push(count as u8);
            if count == 0
                && !ConstraintType::is_size(problem.links[constraint].kind)
                && !problem.links[constraint].is_reference
                && witness.violated.binary_search_by_key(&block, |pair| pair.0).is_err()
            {
                self.doubts.push(Doubt::AddsNothing(constraint));
            }
        }
    }

    /// Writes how many equations each of the graph's constraints has, at its number.
    pub fn count_equations(&self, graph: &Components, counts: &mut [u8]) {
        let constraints = graph.ids().flat_map(|id| graph.constraints(id));
        constraints.zip(&self.row_counts).for_each(|(&constraint, &count)| counts[constraint] = count);
    }
}
