//! The verdict: the paper's counts, from one factorisation for each connected component.
//!
//! Each component has its own scale, noise, witness and random numbers, so geometry that it does not touch never
//! changes what is found in it. Only the nominal DOF looks at the whole: it counts the rigid-body motions that change
//! any entity at all.

use super::connected::{Analyses, ConnectedComponent};
use super::dense;
use crate::base::error::{Error, Result};
use crate::base::ids::{ComponentId, ConstraintId, EntityId};
use crate::base::progress::Progress;
use crate::base::tolerance::rank::at_noise;
use crate::constraint::Miss;
use crate::geometry::{Body, Element, Frame, Twist};
use crate::linalg::{LANES, Lanes};
use crate::model::Problem;
use crate::system::{Components, System, noise_in_directions};
use std::borrow::Cow;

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

impl Doubt {
    pub(super) fn constraint_mut(&mut self) -> &mut ConstraintId {
        let (Self::AddsNothing(constraint) | Self::CloseCall(constraint) | Self::Unsolved(constraint)) = self;
        constraint
    }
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
    pub(super) equation_counts: Vec<u8>,
    /// The witness's copy of the model's elements, if any moved.
    pub(super) moved: Option<Vec<Element>>,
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
        let analyses = Analyses::of_all(problem, &graph, Cow::Borrowed(problem.elements), method, progress)?;
        let mut equation_counts = vec![0; problem.links.len()];
        analyses.count_equations(&graph, &mut equation_counts);
        Ok(Self::sum_up(problem, graph, analyses, equation_counts, method))
    }

    /// `analyses` has each of the graph's components.
    pub(super) fn sum_up(
        problem: Problem,
        graph: Components,
        Analyses { components, mut violated, mut doubts, elements, .. }: Analyses,
        equation_counts: Vec<u8>,
        method: Method,
    ) -> Self {
        violated.sort_unstable_by_key(|violation| violation.0);
        doubts.sort_unstable();
        let moved = if let Cow::Owned(elements) = elements { Some(elements) } else { None };
        let (mut counts, mut is_consistent) = (Counts::default(), true);
        for own in &components {
            counts.dof += own.counts.dof;
            counts.redundancy += own.counts.redundancy;
            is_consistent &= own.is_consistent;
        }
        let mut verdict = Self { counts, violated, is_consistent, doubts, graph, components, equation_counts, moved };
        verdict.counts.nominal_dof = verdict.nominal_dof(problem, method);
        verdict
    }

    /// Of all components together.
    fn nominal_dof(&self, problem: Problem, method: Method) -> usize {
        if let [only] = &self.components[..] {
            return only.counts.nominal_dof;
        }
        let (least, noise, invariant) = self.components.iter().fold((0.0, 0.0, 0), |(least, noise, invariant), own| {
            (own.frame.scale.max(least), own.noise.max(noise), invariant + own.invariant_count)
        });
        let (frame, elements) =
            (Frame::around(self.components.iter().map(|own| own.frame.centre), least), self.elements(problem));
        let all = self.graph.all_entities().iter().map(|&entity| &elements[entity]);
        let tolerance = at_noise(noise_in_directions(all.clone(), problem.tolerance.angle).max(noise));
        let sites = all.map(|element| frame.site(element));
        let nominal_dof = match method {
            Method::Dense => dense::nominal_dof(&sites.collect::<Vec<_>>(), tolerance),
            Method::Sparse => invariant + 6 - Body::common_symmetry(sites, tolerance).len(),
        };
        nominal_dof.min(self.counts.dof)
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
        let factored = self.component(entity).loose()?;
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
