//! The verdict: the paper's counts, from one factorisation for each connected component.
//!
//! Each component has its own scale, noise, witness and random numbers, so geometry that it does not touch never
//! changes what is found in it. Only the nominal DOF looks at the whole: it counts the rigid-body motions that change
//! any entity at all.

use super::dense::{self, Dense};
use super::witness::Witness;
use crate::base::error::{Error, Result};
use crate::base::ids::{ComponentId, ConstraintId, EntityId, Id, RowId};
use crate::base::progress::Progress;
use crate::base::tolerance::rank::at_noise;
use crate::constraint::{ConstraintType, Miss};
use crate::geometry::{Body, Element, Frame, Site, Twist};
use crate::linalg::{Dependencies, LANES, Lanes, Random};
use crate::model::Problem;
use crate::system::{Components, Sparse, System, noise_in_directions};
use std::borrow::Cow;
use std::sync::OnceLock;

/// A component with at least this many entities keeps its rows for later questions. A smaller one does only if it is
/// loose or repeats itself, since building them again costs less than the memory.
const WORTH_KEEPING: usize = 64;

/// How many random free motions a component can give.
pub(crate) const SAMPLES: usize = 2 * LANES;

/// How ranks are found. Both methods give the same report.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Sparse elimination, for models of any size.
    #[default]
    Sparse,
    /// The paper's dense pivoted QR, for at most 500 entities.
    Dense,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    pub dof: usize,
    pub nominal_dof: usize,
    pub redundancy: usize,
}

/// The factorisation of all rows of a component.
pub(super) enum Factors {
    Sparse(Box<Sparse>),
    Dense(Box<Dense>),
}

/// A component with its rows and their factorisation.
pub(super) struct Factored {
    pub witness: Witness,
    pub factors: Factors,
    /// Random free motions, drawn a few at a time as they are needed.
    motions: [OnceLock<Vec<Lanes>>; 2],
}

impl Factored {
    /// The first or second batch of random free motions. They hold the gauge still.
    pub fn motions(&self, batch: usize) -> &[Lanes] {
        let random = &mut Random::new(batch as u64);
        self.motions[batch].get_or_init(|| match &self.factors {
            Factors::Sparse(sparse) => sparse.elimination.kernel_samples(random),
            Factors::Dense(dense) => dense.free_motions(&self.witness.system, random),
        })
    }
}

pub(super) struct ConnectedComponent {
    pub frame: Frame,
    pub noise: f64,
    pub is_loose: bool,
    pub factored: Option<Box<Factored>>,
}

/// What a reader should know before trusting a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Doubt {
    /// It holds however the entities move, and so has no row.
    AddsNothing(ConstraintId),
    /// Another tolerance nearby would have judged one of its rows the other way.
    CloseCall(ConstraintId),
    /// The solver left it unmet, without finding a conflict.
    Unsolved(ConstraintId),
}

/// A factored model: its counts, and the free motions that answer questions about it.
pub(crate) struct Verdict {
    pub counts: Counts,
    /// What the given geometry does not meet, in the model's order.
    pub violated: Vec<(ConstraintId, Miss)>,
    pub is_consistent: bool,
    /// Sorted.
    pub doubts: Vec<Doubt>,
    pub(super) graph: Components,
    pub(super) components: Vec<ConnectedComponent>,
    /// For each constraint, how many rows it has.
    equation_counts: Vec<u8>,
    /// The witness's copy of the model's elements, if any moved.
    moved: Option<Vec<Element>>,
}

impl Verdict {
    pub fn new(problem: Problem, method: Method, progress: Progress) -> Result<Self> {
        progress.report(0.0)?;
        if problem.entities().next().is_none() {
            return Err(Error::invalid("the model has no entities"));
        } else if method == Method::Dense {
            dense::check_size(problem.entities().count(), 0)?;
        }
        let graph = Components::new(problem, problem.entities());
        let mut verdict = Self {
            counts: Counts::default(),
            violated: Vec::new(),
            is_consistent: true,
            doubts: Vec::new(),
            components: Vec::with_capacity(graph.ids().len()),
            equation_counts: vec![0; problem.links.len()],
            graph,
            moved: None,
        };
        let (mut elements, mut witness, mut sparse) =
            (Cow::Borrowed(problem.elements), Witness::default(), Sparse::default());
        for component in verdict.graph.ids() {
            let (from, to) = verdict.graph.share(component);
            let progress = progress.stage(from, to);
            progress.step(component.index(), usize::MAX)?;
            witness.system.graph.load(&verdict.graph, component);
            witness.find(problem, &mut elements, progress.stage(0.0, 0.4))?;
            verdict.take_in(problem, &mut witness, &mut sparse, method, progress.stage(0.4, 1.0))?;
        }
        if verdict.components.len() > 1 {
            verdict.counts.nominal_dof = verdict.nominal_dof(problem, &elements, method).min(verdict.counts.dof);
        }
        verdict.violated.sort_unstable_by_key(|violation| violation.0);
        verdict.doubts.sort_unstable();
        verdict.moved = if let Cow::Owned(elements) = elements { Some(elements) } else { None };
        Ok(verdict)
    }

    /// Factors a component and adds its counts. What is not kept of `witness` and `sparse` serves the next one.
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
        // Where the gauge leaves nothing free, only nominal motions were free.
        let is_held = dense.is_none() && sparse.elimination.free_count() == 0;
        let nominal_dof =
            if is_held { dof } else { nominal_dof(system.sites.iter().copied(), system.tolerance, method).min(dof) };
        self.counts.dof += dof;
        self.counts.nominal_dof += nominal_dof;
        self.counts.redundancy += redundancy;
        self.note(problem, witness, close_call);

        let (frame, noise, is_loose) = (system.frame, witness.noise, dof > nominal_dof);
        let is_kept =
            is_loose || redundancy > 0 || witness.conflict.is_some() || system.graph.slot_count() >= WORTH_KEEPING;
        let factored = is_kept.then(|| {
            let factors = dense.map_or_else(
                || Factors::Sparse(Box::new(sparse.take_factors())),
                |dense| Factors::Dense(Box::new(dense)),
            );
            Box::new(Factored { witness: std::mem::take(witness), factors, motions: Default::default() })
        });
        self.components.push(ConnectedComponent { frame, noise, is_loose, factored });
        Ok(())
    }

    /// Records what was found of single constraints, in the model's numbers.
    fn note(&mut self, problem: Problem, witness: &Witness, close_call: Option<RowId>) {
        let (system, constraint_of) = (&witness.system, &witness.system.graph.constraint_of);
        self.is_consistent &= witness.conflict.is_none();
        self.violated.extend(witness.violated.iter().map(|&(block, miss)| (constraint_of[block], miss)));
        self.doubts.extend(witness.unsolved.iter().map(|&block| Doubt::Unsolved(constraint_of[block])));
        let close_call = close_call.filter(|row| row.index() < system.row_count());
        self.doubts.extend(close_call.map(|row| Doubt::CloseCall(constraint_of[system.block_of(row)])));
        for block in system.graph.blocks() {
            let (constraint, count) = (constraint_of[block], system.rows_of(block).len());
            self.equation_counts[constraint] = count as u8;
            if count == 0
                && !ConstraintType::is_size(problem.links[constraint].kind)
                && !problem.links[constraint].is_reference
                && witness.violated.binary_search_by_key(&block, |pair| pair.0).is_err()
            {
                self.doubts.push(Doubt::AddsNothing(constraint));
            }
        }
    }

    /// Of several components together.
    fn nominal_dof(&self, problem: Problem, elements: &[Element], method: Method) -> usize {
        let least = self.components.iter().fold(0.0, |max, own| own.frame.scale.max(max));
        let frame = Frame::around(self.components.iter().map(|own| own.frame.centre), least);
        let all = self.graph.all_entities().iter().map(|&entity| &elements[entity]);
        let unstated = noise_in_directions(all.clone(), problem.tolerance.angle);
        let noise = self.components.iter().fold(unstated, |max, own| own.noise.max(max));
        nominal_dof(all.map(|element| frame.site(element)), at_noise(noise), method)
    }

    pub fn flexion(&self) -> usize {
        self.counts.dof - self.counts.nominal_dof
    }

    /// The witness's elements. `problem` is the one that was analysed.
    pub fn elements<'a>(&'a self, problem: Problem<'a>) -> &'a [Element] {
        self.moved.as_deref().unwrap_or(problem.elements)
    }

    /// How many constraints are on an entity.
    pub fn degree(&self, entity: EntityId) -> usize {
        self.graph.degree(entity)
    }

    pub fn constraint_count(&self) -> usize {
        self.equation_counts.len()
    }

    /// How many equations one of the model's constraints has.
    pub fn equation_count(&self, constraint: ConstraintId) -> usize {
        self.equation_counts[constraint].into()
    }

    /// `None` for an entity that takes no part, such as the ground where nothing is fixed.
    pub fn component_of(&self, entity: EntityId) -> Option<ComponentId> {
        self.graph.of(entity)
    }

    /// Of an entity that takes part.
    pub(super) fn component(&self, entity: EntityId) -> &ConnectedComponent {
        &self.components[self.graph.of(entity).unwrap_or_default()]
    }

    /// The rows and one batch of free motions of an entity's component; `None` if that is rigid.
    pub(super) fn loose(&self, entity: EntityId, batch: usize) -> Option<(&System, &[Lanes])> {
        let component = self.component(entity);
        let factored = component.factored.as_ref().filter(|_| component.is_loose)?;
        Some((&factored.witness.system, factored.motions(batch)))
    }

    /// An entity's motion in one of its component's [`SAMPLES`], told from its own point in that component's frame.
    pub(super) fn twist(&self, entity: EntityId, sample: usize) -> Twist {
        let loose = self.loose(entity, sample / LANES);
        let slot = self.graph.slot_of(entity);
        loose.map_or_else(Twist::default, |(system, motions)| system.twist(motions, slot, sample % LANES))
    }

    pub fn changes_size(&self, entity: EntityId) -> bool {
        let slot = self.graph.slot_of(entity);
        self.loose(entity, 0).is_some_and(|(system, motions)| super::parts::changes_size(system, motions, slot))
    }

    /// Whether every free motion moves these entities as one body.
    pub fn is_rigid(&self, entities: &[EntityId]) -> bool {
        let Some(&first) = entities.first() else { return true };
        let slots: Vec<_> = entities.iter().map(|&entity| self.graph.slot_of(entity)).collect();
        entities.iter().all(|&entity| self.graph.of(entity) == self.graph.of(first))
            && self.loose(first, 0).is_none_or(|(system, motions)| super::parts::is_rigid(system, motions, &slots))
    }
}

/// Rank B: each entity's invariant motions, and the rigid-body motions that are not invariant for all.
fn nominal_dof(sites: impl Iterator<Item = Site> + Clone, tolerance: f64, method: Method) -> usize {
    if method == Method::Dense {
        return dense::nominal_dof(&sites.collect::<Vec<_>>(), tolerance);
    }
    let invariant: usize = sites.clone().map(|site| site.symmetry.invariant_count()).sum();
    invariant + 6 - Body::common_symmetry(sites, tolerance).len()
}
