//! Gathers the parts and groups of each component into one diagnosis, in the model's numbers and order.

use super::connected::{ConnectedComponent, Factored, Factors};
use super::groups::{self, Assessor, Findings, FoundGroup};
use super::singular::SecondOrder;
use super::threads::in_two_shares;
use super::verdict::{Method, Verdict};
use super::{dense, parts};
use crate::base::error::Result;
use crate::base::ids::{ComponentId, ConstraintId, EntityId, Id, PartId, Slot};
use crate::base::lists::Lists;
use crate::base::progress::Progress;
use crate::base::threads::{LEAST_SHARE, side_by_side};
use crate::geometry::Element;
use crate::model::{Model, Problem};
use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub(crate) struct Diagnosis {
    pub verdict: Arc<Verdict>,
    /// False until the groups have been searched for.
    pub has_groups: bool,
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
        Self::explaining(problem, Verdict::new(problem, method, progress.stage(0.0, 0.5))?, start, progress)
    }

    /// The verdict and the parts alone. It shows no groups until [`Diagnosis::add_groups`].
    pub fn without_groups(problem: Problem, method: Method, progress: Progress) -> Result<Self> {
        let (start, verdict) = (Instant::now(), Verdict::new(problem, method, progress.stage(0.0, 0.7))?);
        Self::partitioned(problem, verdict, start, start.elapsed(), progress.stage(0.7, 1.0))
    }

    pub fn add_groups(&mut self, problem: Problem, progress: Progress) -> Result<()> {
        let start = Instant::now();
        self.verdict.explain(problem, progress)?;
        self.gather_groups();
        self.has_groups = true;
        self.total_time += start.elapsed();
        Ok(())
    }

    /// The same, reusing what it can of the model's last verdict, and leaving this one there for the next.
    pub fn of_model(model: &Model, method: Method, progress: Progress) -> Result<Self> {
        let (start, problem, is_sparse) = (Instant::now(), model.0.problem(), method == Method::Sparse);
        let verdict = match is_sparse.then(|| model.take_last_verdict::<Verdict>()).flatten() {
            Some((last, edits)) => last.revised(problem, &edits, progress.stage(0.0, 0.5))?,
            None => Verdict::new(problem, method, progress.stage(0.0, 0.5))?,
        };
        let diagnosis = Self::explaining(problem, verdict, start, progress)?;
        // Any edit would touch a lone component, so keeping that would only hold its memory.
        if is_sparse {
            model.remember((diagnosis.verdict.components.len() > 1).then(|| diagnosis.verdict.clone()));
        }
        Ok(diagnosis)
    }

    fn explaining(problem: Problem, verdict: Verdict, start: Instant, progress: Progress) -> Result<Self> {
        let verdict_time = start.elapsed();
        // This finds the parts too, and on both threads.
        verdict.explain(problem, progress.stage(0.5, 1.0))?;
        let waiting = progress.paused_at(1.0);
        let mut diagnosis = Self::partitioned(problem, verdict, start, verdict_time, waiting)?;
        diagnosis.add_groups(problem, waiting)?;
        progress.report(1.0).map(|()| diagnosis)
    }

    fn partitioned(
        problem: Problem,
        verdict: Verdict,
        start: Instant,
        verdict_time: Duration,
        progress: Progress,
    ) -> Result<Self> {
        let (parts, part_of) = verdict.parts(problem, progress)?;
        let (bridging, bridged_parts) = verdict.bridging(problem, &part_of);
        Ok(Self {
            verdict: Arc::new(verdict),
            has_groups: false,
            groups: Vec::new(),
            removable: Vec::new(),
            unexplained: 0,
            parts,
            part_of,
            bridging,
            bridged_parts,
            verdict_time,
            total_time: start.elapsed(),
        })
    }

    fn gather_groups(&mut self) {
        for (id, component) in self.verdict.graph.ids().zip(&self.verdict.components) {
            let Some(findings) = component.factored.as_ref().and_then(|own| own.findings.get()) else { continue };
            let constraint_of = self.verdict.graph.constraints(id);
            self.groups.extend(findings.groups.iter().map(|group| group.numbered(constraint_of)));
            self.removable.extend(findings.removable.iter().map(|&block| constraint_of[block]));
            self.unexplained += findings.unexplained;
        }
        self.groups.sort_by(|a, b| (a.constraints.len(), &a.constraints).cmp(&(b.constraints.len(), &b.constraints)));
        self.removable.sort_unstable();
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
    /// Finds the parts and groups of each component that does not have them yet.
    fn explain(&self, problem: Problem, progress: Progress) -> Result<()> {
        let unexplained = |id: ComponentId| {
            Some((id, self.components[id].factored.as_deref().filter(|own| own.findings.get().is_none())?))
        };
        let explain_run = |ids: Range<usize>, progress: Progress| {
            // The copy of the elements that the second-order test steps with; all these components share it.
            let mut stepped = Vec::new();
            for (id, factored) in ids.map(ComponentId::new).filter_map(unexplained) {
                let (from, to) = self.graph.share(id);
                let elements = (self.elements(problem), &mut stepped);
                _ = factored.findings.set(factored.find_groups(
                    problem,
                    elements,
                    &self.components[id],
                    progress.stage(from, to),
                )?);
            }
            Ok(())
        };
        let work = |id| unexplained(id).map_or(0, |_| self.graph.constraints(id).len());
        in_two_shares(&self.graph, work, explain_run, explain_run, progress).map(drop)
    }

    /// The parts, largest first, and the part of each entity.
    pub fn parts(&self, problem: Problem, progress: Progress) -> Result<(Lists<EntityId>, Vec<Option<PartId>>)> {
        let (mut part_of, mut count) = (vec![None; problem.elements.len()], 0);
        for (id, component) in self.graph.ids().zip(&self.components) {
            let (entities, (from, to)) = (self.graph.entities(id), self.graph.share(id));
            let Some(factored) = component.loose() else {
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
        Ok(largest_first(part_of, count))
    }

    /// The constraints that span parts, in the model's order, and the parts that each spans.
    fn bridging(&self, problem: Problem, part_of: &[Option<PartId>]) -> (Vec<ConstraintId>, Lists<PartId>) {
        let (mut found, mut spans, mut parts) = (Vec::new(), Lists::default(), Vec::new());
        let is_loose = self.components.iter().any(|component| component.loose().is_some());
        for (link, constraint) in problem.links.iter().zip(ConstraintId::all()).filter(|_| is_loose) {
            parts.clear();
            link.on.iter().for_each(|operand| operand.for_each_base(|base| parts.extend(part_of[base])));
            if parts.iter().any(|&part| part != parts[0]) {
                parts.sort_unstable();
                parts.dedup();
                found.push(constraint);
                spans.push(parts.iter().copied());
            }
        }
        (found, spans)
    }
}

/// Numbers `count` parts anew, the largest first; a tie goes to the earliest entity. Returns their entities too.
fn largest_first(mut part_of: Vec<Option<PartId>>, count: usize) -> (Lists<EntityId>, Vec<Option<PartId>>) {
    let (mut sizes, mut order) = (vec![0_u32; count], Vec::with_capacity(count));
    for &part in part_of.iter().flatten() {
        order.extend((sizes[part] == 0).then_some(part));
        sizes[part] += 1;
    }
    order.sort_by_key(|&part| Reverse(sizes[part]));
    let mut renumbered = vec![PartId::MAIN; count];
    order.iter().zip(PartId::all()).for_each(|(&found, part)| renumbered[found] = part);
    part_of.iter_mut().flatten().for_each(|part| *part = renumbered[*part]);
    let placed = part_of.iter().zip(EntityId::all()).filter_map(|(part, entity)| Some(((*part)?, entity)));
    (Lists::gather(order.len(), placed), part_of)
}

impl Factored {
    /// Of a loose component.
    fn parts(&self, progress: Progress) -> Result<&Lists<Slot>> {
        if let Some(parts) = self.parts.get() {
            return Ok(parts);
        }
        let (system, motions) = (&self.witness.system, self.motions(0));
        let mut found = parts::partition(system, motions, progress)?;
        if let Factors::Dense(_) = self.factors {
            found = dense::subdivide(system, motions, found.items(), progress.paused_at(1.0))?;
        }
        Ok(self.parts.get_or_init(|| found))
    }

    /// Finds the parts too.
    fn find_groups(
        &self,
        problem: Problem,
        elements: (&[Element], &mut Vec<Element>),
        component: &ConnectedComponent,
        progress: Progress,
    ) -> Result<Findings> {
        let (is_loose, has_repeats) = (component.loose().is_some(), component.counts.redundancy > 0);
        let find = |progress: Progress| {
            let second_order = SecondOrder::new(problem, self, elements, is_loose);
            let assessor = Assessor::new(&self.witness, problem.tolerance, second_order);
            match &self.factors {
                Factors::Sparse(sparse) => groups::find(&**sparse, assessor, progress),
                Factors::Dense(dense) => groups::find(&**dense, assessor, progress),
            }
        };
        if !is_loose || self.parts.get().is_some() {
            return find(progress);
        }
        // The parts need only the first batch of free motions. A question mostly needs two, so where there is a second
        // thread it draws the next, and an editor's first question is as quick as its later ones.
        let draw_next = || _ = self.motions(1);
        let (parts, early) = (|progress: Progress| self.parts(progress), progress.stage(0.0, 0.4));
        if self.witness.system.graph.block_count() < 2 * LEAST_SHARE {
            parts(early)?;
        } else if has_repeats {
            return Ok(side_by_side(find, |progress| parts(progress).map(|_| draw_next()), progress)?.0);
        } else {
            side_by_side(parts, |progress| progress.report(0.0).map(|()| draw_next()), early)?;
        }
        find(progress.stage(0.4, 1.0))
    }
}
