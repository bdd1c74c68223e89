//! From a model to its diagnosis: the verdict, the groups and the parts.

mod dense;
pub(crate) mod freedom;
mod graph;
mod groups;
mod mobility;
mod noise;
mod parts;
mod probe;
mod singular;
mod solve;
mod span;
mod sparse;
mod system;
mod warnings;
mod witness;

pub(crate) use freedom::Freedom;
pub(crate) use groups::FoundGroup;
pub(crate) use mobility::Mobility;
pub(crate) use span::{Gain, Span};
pub(crate) use system::System;

use crate::error::{Error, Result};
use crate::geometry::{Body, Site};
use crate::linalg::{Dependencies, Entry, Lanes, Random};
use crate::lists::Lists;
use crate::model::{GROUND, ModelData};
use crate::progress::Progress;
use dense::Dense;
use graph::ABSENT;
use groups::{Assessor, Findings};
use singular::SecondOrder;
use sparse::Sparse;
use std::cmp::Reverse;
use std::sync::OnceLock;
use std::time::{Duration, Instant};
use system::Frame;
use witness::Witness;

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

/// A way to find the dependencies among some rows of a system.
pub(crate) trait Factorization: Default {
    fn factor(&mut self, system: &System, rows: &[&[Entry]], tolerance: f64, progress: Progress) -> Result<()>;

    fn dependencies(&self) -> &impl Dependencies;
}

/// The factorisation of all rows.
enum Whole {
    Sparse(Box<Sparse>),
    Dense(Dense),
}

impl Whole {
    fn new(system: &System, method: Method, progress: Progress) -> Result<Self> {
        if method == Method::Dense {
            return Dense::factor_whole(system, progress).map(Self::Dense);
        }
        let mut sparse = Box::<Sparse>::default();
        sparse.factor_whole(system, system.rows.entries.iter(), system.tolerance, progress)?;
        Ok(Self::Sparse(sparse))
    }

    fn dependent_rows(&self) -> &[u32] {
        match self {
            Self::Sparse(sparse) => sparse.elimination.dependent_rows(),
            Self::Dense(dense) => dense.qr.dependent_rows(),
        }
    }

    fn close_call(&self) -> Option<u32> {
        match self {
            Self::Sparse(sparse) => sparse.elimination.close_call(),
            Self::Dense(dense) => dense.qr.close_call,
        }
    }

    fn free_motions(&self, system: &System, seed: u64) -> Vec<Lanes> {
        match self {
            Self::Sparse(sparse) => sparse.elimination.kernel_samples(&mut Random::new(seed)),
            Self::Dense(dense) => dense.free_motions(system, &mut Random::new(seed)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Counts {
    pub dof: usize,
    pub nominal_dof: usize,
    pub redundancy: usize,
}

/// A factored model: its counts, and the free motions that answer questions about it.
pub(crate) struct Verdict {
    pub witness: Witness,
    pub counts: Counts,
    whole: Whole,
    /// Random free motions, drawn a few at a time as they are needed.
    motions: [OnceLock<Vec<Lanes>>; 2],
}

impl Verdict {
    pub fn new(model: &ModelData, method: Method, progress: Progress) -> Result<Self> {
        progress.report(0.0)?;
        if model.entities().next().is_none() {
            return Err(Error::invalid("the model has no entities"));
        }
        let witness = Witness::new(model, progress.stage(0.0, 0.4))?;
        let system = &witness.system;
        let whole = Whole::new(system, method, progress.stage(0.4, 1.0))?;
        let redundancy = whole.dependent_rows().len();
        let dof = system.column_count() - (system.row_count() - redundancy);
        let nominal_dof = nominal_dof(system, method).min(dof);
        Ok(Self { witness, counts: Counts { dof, nominal_dof, redundancy }, whole, motions: Default::default() })
    }

    pub fn system(&self) -> &System {
        &self.witness.system
    }

    pub fn flexion(&self) -> usize {
        self.counts.dof - self.counts.nominal_dof
    }

    /// The first or second batch of random free motions.
    pub fn motions(&self, batch: usize) -> &[Lanes] {
        self.motions[batch].get_or_init(|| self.whole.free_motions(self.system(), batch as u64))
    }

    /// Whether every free motion moves these entities of the model as one body.
    pub fn is_rigid(&self, entities: &[u32]) -> bool {
        let slots: Vec<u32> = entities.iter().map(|&entity| self.system().graph.slot_of[entity as usize]).collect();
        self.flexion() == 0 || parts::is_rigid(self.system(), self.motions(0), &slots)
    }

    /// The parts as lists of the model's entities, largest first; a tie goes to the earliest entity.
    fn parts(&self, model: &ModelData, progress: Progress) -> Result<Lists> {
        let (system, graph) = (self.system(), &self.system().graph);
        if self.flexion() == 0 {
            let mut parts = Lists::default();
            parts.push(model.entities());
            return Ok(parts);
        }
        let mut found = parts::partition(system, self.motions(0), graph.slot_of[GROUND as usize], progress)?;
        if let Whole::Dense(_) = self.whole {
            found = dense::subdivide(system, self.motions(0), found.items(), progress.paused_at(1.0))?;
        }
        let mut part_of = vec![ABSENT; model.elements.len()];
        for (slots, part) in found.iter().zip(0..) {
            slots.iter().for_each(|&slot| part_of[graph.entity_of[slot as usize] as usize] = part);
        }
        let placed = part_of.iter().copied().zip(0..).filter(|&(part, _)| part != ABSENT);
        let members = Lists::gather(found.len(), placed);
        let mut order: Vec<_> =
            members.iter().zip(0_u32..).map(|(list, part)| (Reverse(list.len() as u32), list[0], part)).collect();
        order.sort_unstable();
        let mut parts = Lists::with_capacity(order.len(), members.items().len());
        order.iter().for_each(|&(.., part)| parts.push(members[part as usize].iter().copied()));
        Ok(parts)
    }

    fn groups(&self, model: &ModelData, part_of_slot: &[u32], progress: Progress) -> Result<Findings> {
        let motions = if self.flexion() == 0 { &[] } else { self.motions(0) };
        let second_order = SecondOrder::new(model, &self.witness, motions, part_of_slot);
        let assessor = Assessor::new(&self.witness, model.tolerance, second_order);
        match &self.whole {
            Whole::Sparse(sparse) => groups::find(&**sparse, assessor, progress),
            Whole::Dense(dense) => groups::find(dense, assessor, progress),
        }
    }
}

/// Rank B: each entity's invariant motions, and the rigid-body motions that are not invariant for all.
fn nominal_dof(system: &System, method: Method) -> usize {
    let least = system.frames.iter().fold(0.0, |max, frame| frame.scale.max(max));
    let frame = Frame::around(system.frames.iter().map(|frame| frame.centre), least);
    let sites = system.sites.iter().zip(0..).map(|(site, slot)| {
        let own = system.frame(slot);
        Site { point: (own.centre - frame.centre + site.point * own.scale) / frame.scale, ..*site }
    });
    if method == Method::Dense {
        return dense::nominal_dof(&sites.collect::<Vec<_>>(), system.tolerance);
    }
    let invariant: usize = system.kinds.iter().map(|kind| kind.symmetry().invariant_count()).sum();
    invariant + 6 - Body::common_symmetry(sites, system.tolerance).len()
}

/// Everything that a report says. Entities and constraints are numbered as in the model.
pub(crate) struct Diagnosis {
    pub verdict: Verdict,
    pub groups: Vec<FoundGroup>,
    pub removable: Vec<u32>,
    pub parts: Lists,
    /// For each of the model's elements, its part, if it is in one.
    pub part_of: Vec<u32>,
    pub bridging: Vec<u32>,
    /// For each bridging constraint, the parts that it spans.
    pub bridged_parts: Lists,
    pub warnings: Vec<String>,
    pub verdict_time: Duration,
    pub total_time: Duration,
}

impl Diagnosis {
    pub fn new(model: &ModelData, method: Method, progress: Progress) -> Result<Self> {
        let start = Instant::now();
        let verdict = Verdict::new(model, method, progress.stage(0.0, 0.5))?;
        let verdict_time = start.elapsed();
        let graph = &verdict.system().graph;

        let parts = verdict.parts(model, progress.stage(0.5, 0.7))?;
        let mut part_of = vec![ABSENT; model.elements.len()];
        for (entities, part) in parts.iter().zip(0..) {
            entities.iter().for_each(|&entity| part_of[entity as usize] = part);
        }
        let part_of_slot: Vec<u32> = graph.entity_of.iter().map(|&entity| part_of[entity as usize]).collect();
        let (bridging, bridged_parts) = bridging(graph, &part_of_slot);

        let Findings { mut groups, mut removable, unexplained } =
            verdict.groups(model, &part_of_slot, progress.stage(0.7, 1.0))?;
        let numbered = groups.iter_mut().flat_map(|group| &mut group.constraints).chain(&mut removable);
        numbered.for_each(|constraint| *constraint = graph.link_of[*constraint as usize]);
        removable.sort_unstable();

        let warnings = warnings::collect(model, &verdict.witness, verdict.whole.close_call(), unexplained);
        progress.report(1.0)?;
        let total_time = start.elapsed();
        Ok(Self {
            verdict,
            groups,
            removable,
            parts,
            part_of,
            bridging,
            bridged_parts,
            warnings,
            verdict_time,
            total_time,
        })
    }

    /// For each constraint, whether it is in a singular group, and so needed though it looks repeated.
    pub fn needed_at_second_order(&self, model: &ModelData) -> Vec<bool> {
        let mut is_needed = vec![false; model.links.len()];
        let singular = self.groups.iter().filter(|group| group.is_singular);
        singular.flat_map(|group| &group.constraints).for_each(|&constraint| is_needed[constraint as usize] = true);
        is_needed
    }
}

/// The constraints that span parts, in the model's order, and the parts that each spans.
fn bridging(graph: &graph::Graph, part_of_slot: &[u32]) -> (Vec<u32>, Lists) {
    let parts_of = |constraint: u32| {
        graph.reach[constraint as usize].iter().map(|&slot| part_of_slot[slot as usize]).filter(|&part| part != ABSENT)
    };
    let spans_parts = |&constraint: &u32| {
        let mut parts = parts_of(constraint);
        parts.next().is_some_and(|first| parts.any(|part| part != first))
    };
    let spanning = (0..graph.constraint_count() as u32).filter(spans_parts);
    let mut found: Vec<u64> =
        spanning.map(|own| u64::from(graph.link_of[own as usize]) << 32 | u64::from(own)).collect();
    found.sort_unstable();
    let (mut spans, mut parts) = (Lists::with_capacity(found.len(), 2 * found.len()), Vec::new());
    for &pair in &found {
        parts.extend(parts_of(pair as u32));
        parts.sort_unstable();
        parts.dedup();
        spans.push(parts.drain(..));
    }
    (found.iter().map(|pair| (pair >> 32) as u32).collect(), spans)
}

impl ModelData {
    /// Whether a group is an overlap that the user neither wrote nor can do anything about.
    pub fn is_harmless(&self, group: &FoundGroup) -> bool {
        group.kind == crate::GroupKind::Relation
            && group.constraints.iter().any(|&own| self.constraints[own as usize].inferred)
    }
}
