//! Gathers the parts and groups of each component into one diagnosis, in the model's numbers and order.

use super::groups::{self, Assessor, FoundGroup};
use super::singular::SecondOrder;
use super::verdict::{Factored, Factors, Method, Verdict};
use super::{dense, parts};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, EntityId, Id, PartId, Slot};
use crate::base::lists::Lists;
use crate::base::progress::Progress;
use crate::geometry::Element;
use crate::model::Problem;
use std::cmp::Reverse;
use std::time::{Duration, Instant};

pub(crate) struct Diagnosis {
    pub verdict: Verdict,
    /// Smallest first.
    pub groups: Vec<FoundGroup>,
    /// Sorted.
    pub removable: Vec<ConstraintId>,
    /// Dependencies too near the tolerance for any group to show them.
    pub unexplained: usize,
    /// Largest first; a tie goes to the earliest entity.
    pub parts: Lists<EntityId>,
    /// By entity. The ground and ignored entities are in none.
    pub part_of: Vec<Option<PartId>>,
    pub bridging: Vec<ConstraintId>,
    /// For each bridging constraint, the parts that it spans.
    pub bridged_parts: Lists<PartId>,
    pub verdict_time: Duration,
    pub total_time: Duration,
}

impl Diagnosis {
    pub fn new(problem: Problem, method: Method, progress: Progress) -> Result<Self> {
        let start = Instant::now();
        let verdict = Verdict::new(problem, method, progress.stage(0.0, 0.5))?;
        let verdict_time = start.elapsed();
        let (parts, part_of) = verdict.parts(problem, progress.stage(0.5, 0.7))?;
        let (bridging, bridged_parts) = verdict.bridging(&part_of);
        let mut diagnosis = Self {
            verdict,
            groups: Vec::new(),
            removable: Vec::new(),
            unexplained: 0,
            parts,
            part_of,
            bridging,
            bridged_parts,
            verdict_time,
            total_time: Duration::ZERO,
        };
        diagnosis.find_groups(problem, progress.stage(0.7, 1.0))?;
        progress.report(1.0)?;
        Ok(Self { total_time: start.elapsed(), ..diagnosis })
    }

    fn find_groups(&mut self, problem: Problem, progress: Progress) -> Result<()> {
        // The copy of the elements that the second-order test steps with; all components share it.
        let mut stepped: Vec<Element> = Vec::new();
        let elements = self.verdict.elements(problem);
        for (id, component) in self.verdict.graph.ids().zip(&self.verdict.components) {
            let Some(factored @ Factored { witness, factors, .. }) = component.factored.as_deref() else { continue };
            let motions = if component.is_loose { factored.motions(0) } else { &[] };
            let second_order = SecondOrder::new(problem, witness, (elements, &mut stepped), motions, &self.part_of);
            let (assessor, (from, to)) =
                (Assessor::new(witness, problem.tolerance, second_order), self.verdict.graph.share(id));
            let findings = match factors {
                Factors::Sparse(sparse) => groups::find(&**sparse, assessor, progress.stage(from, to)),
                Factors::Dense(dense) => groups::find(&**dense, assessor, progress.stage(from, to)),
            }?;
            self.groups.extend(findings.groups);
            self.removable.extend(findings.removable);
            self.unexplained += findings.unexplained;
        }
        self.groups.sort_by(|a, b| (a.constraints.len(), &a.constraints).cmp(&(b.constraints.len(), &b.constraints)));
        self.removable.sort_unstable();
        Ok(())
    }

    /// For each of so many constraints, whether it is in a singular group, and so needed though it looks repeated.
    pub fn needed_at_second_order(&self, constraint_count: usize) -> Vec<bool> {
        let mut is_needed = vec![false; constraint_count];
        let singular = self.groups.iter().filter(|group| group.is_singular);
        singular.flat_map(|group| &group.constraints).for_each(|&constraint| is_needed[constraint] = true);
        is_needed
    }
}

impl Verdict {
    /// The parts, largest first, and the part of each entity.
    pub fn parts(&self, problem: Problem, progress: Progress) -> Result<(Lists<EntityId>, Vec<Option<PartId>>)> {
        let (mut part_of, mut count) = (vec![None; problem.elements.len()], 0);
        for (id, component) in self.graph.ids().zip(&self.components) {
            let (entities, (from, to)) = (self.graph.entities(id), self.graph.share(id));
            let Some(factored) = component.factored.as_ref().filter(|_| component.is_loose) else {
                entities.iter().for_each(|&entity| part_of[entity] = Some(PartId::new(count)));
                count += 1;
                continue;
            };
            for slots in factored.parts(progress.stage(from, to))?.iter() {
                slots.iter().for_each(|&slot| part_of[entities[slot]] = Some(PartId::new(count)));
                count += 1;
            }
        }
        part_of[EntityId::GROUND] = None;
        let count = self.keep_components_whole(problem, &mut part_of, count);
        let placed = part_of.iter().zip(EntityId::all()).filter_map(|(part, entity)| Some(((*part)?, entity)));
        let members = Lists::gather(count, placed);
        let sizes = members.iter().zip(PartId::all()).map(|(list, part)| (Reverse(list.len() as u32), list[0], part));
        let mut order: Vec<_> = sizes.collect();
        order.sort_unstable();
        let mut parts = Lists::with_capacity(order.len(), members.items().len());
        for (&(.., found), part) in order.iter().zip(PartId::all()) {
            members[found].iter().for_each(|&entity| part_of[entity] = Some(part));
            parts.push(members[found].iter().copied());
        }
        Ok((parts, part_of))
    }

    /// The constraints that span parts, in the model's order, and the parts that each spans.
    fn bridging(&self, part_of: &[Option<PartId>]) -> (Vec<ConstraintId>, Lists<PartId>) {
        let (mut found, mut spans, mut parts) = (Vec::new(), Lists::default(), Vec::new());
        let loose = self.components.iter().filter(|component| component.is_loose);
        for graph in loose.filter_map(|component| Some(&component.factored.as_ref()?.witness.system.graph)) {
            let part_of_slot: Vec<_> = graph.entity_of.iter().map(|&entity| part_of[entity]).collect();
            for (&constraint, slots) in graph.constraint_of.iter().zip(graph.reach.iter()) {
                parts.clear();
                parts.extend(slots.iter().filter_map(|&slot| part_of_slot[slot]));
                if parts.iter().any(|&part| part != parts[0]) {
                    parts.sort_unstable();
                    parts.dedup();
                    // Packed, since sorting plain integers is several times quicker.
                    found.push((constraint.index() as u64) << 32 | spans.len() as u64);
                    spans.push(parts.iter().copied());
                }
            }
        }
        found.sort_unstable();
        let mut in_order = Lists::with_capacity(found.len(), spans.items().len());
        found.iter().for_each(|&pair| in_order.push(spans[pair as u32].iter().copied()));
        (found.iter().map(|pair| ConstraintId::new((pair >> 32) as usize)).collect(), in_order)
    }
}

impl Factored {
    fn parts(&self, progress: Progress) -> Result<Lists<Slot>> {
        let (system, motions) = (&self.witness.system, self.motions(0));
        let found = parts::partition(system, motions, progress)?;
        match self.factors {
            Factors::Sparse(_) => Ok(found),
            Factors::Dense(_) => dense::subdivide(system, motions, found.items(), progress.paused_at(1.0)),
        }
    }
}
