//! Would one more constraint be redundant, and with which others? Answered without a new analysis.
//!
//! Its new rank is that of its rows times a few random free motions, which takes constant time. The constraints that
//! it repeats are found as groups are: in ever larger pools round its entities. Where its value follows from
//! others, the search is for those that give the value, and not for those that only give its orientation.

use super::Verdict;
use super::connected::SAMPLES;
use super::freedom::Modes;
use super::groups::{FIRST_BUDGET, Pool, Search, Subset};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, EntityId, Id, RowId};
use crate::base::lists::distinct;
use crate::base::progress::Progress;
use crate::base::tolerance::rank::at_noise;
use crate::constraint::{Link, MOST_EQUATIONS, Role};
use crate::geometry::{Twist, Vec3};
use crate::linalg::{LANES, Random};
use crate::model::Problem;
use crate::system::{Gain, Graph, RowBuilder, Rows, Sparse, System, add_responses, assumed_noise};
use nalgebra::SVector;
use smallvec::SmallVec;

/// Operations to spend on making the group smaller than merely minimal.
const EFFORT: usize = 100_000;
/// An entity's slide, turn and sizes.
const NODES: usize = 3;

type Sampled = [[Vec3; SAMPLES]; NODES];

/// A system that the verdict has kept, or one built for a question.
enum Kept<'a> {
    /// With the present number of each block's constraint.
    Old(&'a System, &'a [ConstraintId]),
    New(Box<System>),
}

impl Kept<'_> {
    fn constraints(&self) -> &[ConstraintId] {
        match self {
            Self::Old(_, constraints) => constraints,
            Self::New(system) => &system.graph.constraint_of,
        }
    }
}

impl std::ops::Deref for Kept<'_> {
    type Target = System;

    fn deref(&self) -> &System {
        match self {
            Self::Old(system, _) => system,
            Self::New(system) => system,
        }
    }
}

impl Verdict {
    /// What one more constraint would add; `None` if it is the first to tie anything to the ground.
    pub fn checked_gain(&self, problem: Problem, link: &Link) -> Result<Option<Gain>> {
        self.gain_of_rows(problem, link, true)
    }

    /// The same, and `None` too if it has no meaning here.
    pub fn gain(&self, problem: Problem, link: &Link) -> Option<Gain> {
        self.checked_gain(problem, link).ok()?
    }

    /// Whether the value that one more constraint states follows from the model's constraints.
    pub fn repeats_value(&self, problem: Problem, link: &Link) -> Result<bool> {
        let [all, relations] = [true, false].map(|with_values| self.gain_of_rows(problem, link, with_values));
        let repeated = |gain: Option<Gain>| gain.map_or(0, |gain| gain.equations - gain.new);
        Ok(repeated(all?) > repeated(relations?))
    }

    fn gain_of_rows(&self, problem: Problem, link: &Link, with_values: bool) -> Result<Option<Gain>> {
        let (elements, mut entities) = (self.elements(problem), Vec::new());
        link.bases_into(&mut entities);
        if entities.iter().any(|&entity| self.graph.of(entity).is_none()) {
            return Ok(None);
        }
        entities.sort_unstable();
        let columns = |entity: EntityId| {
            ((NODES * entities.partition_point(|&other| other < entity)) as u32, self.component(entity).frame.scale)
        };
        let (form, mut rows) = (link.form_at(elements, &problem.tolerance)?, Rows::default());
        rows.restart(MOST_EQUATIONS, MOST_EQUATIONS * NODES * entities.len());
        RowBuilder::new(problem, elements, columns).append(link, &form, &mut rows)?;

        let is_counted = |row: RowId| with_values || rows.infos[row].role == Role::Relation;
        let equations = RowId::below(rows.infos.len()).filter(|&row| is_counted(row)).count();
        // A batch of samples costs a pass over the component, so more are drawn only while the rank may be higher.
        // With two to spare, a chance dependency is negligible.
        let mut count = LANES;
        loop {
            let new = self.rank_in_samples(problem, &entities, &rows, is_counted, count);
            if new == equations || new + 2 <= count || count == SAMPLES {
                return Ok(Some(Gain { equations, new }));
            }
            count += LANES;
        }
    }

    /// The rank of the counted rows times the first `count` random free motions. The rows' columns are those of the
    /// sorted `entities`.
    fn rank_in_samples(
        &self,
        problem: Problem,
        entities: &[EntityId],
        rows: &Rows,
        is_counted: impl Fn(RowId) -> bool,
        count: usize,
    ) -> usize {
        let mut motions: SmallVec<[Sampled; 2]> = entities.iter().map(|&entity| self.sampled(entity, count)).collect();
        if entities.windows(2).any(|pair| self.graph.of(pair[0]) != self.graph.of(pair[1])) {
            entities
                .iter()
                .zip(&mut motions)
                .for_each(|(&own, motion)| self.add_rigid_motions(problem, own, count, motion));
        }
        let nodes = motions.as_flattened();
        let size = nodes.iter().flat_map(|node| &node[..count]).fold(1.0, |max, node| node.amax().max(max));
        let noise = entities.iter().fold(0.0, |max, &entity| self.component(entity).noise.max(max));
        let mut taken = Modes::default();
        let gain = add_responses(rows, assumed_noise(problem, noise), |row, least| {
            let mut response = SVector::<f64, SAMPLES>::zeros();
            for entry in &rows.entries[row] {
                let sampled = &nodes[entry.node as usize][..count];
                response.iter_mut().zip(sampled).for_each(|(sum, motion)| *sum += entry.vector.dot(motion));
            }
            is_counted(row) && taken.extend(&(response / size), least)
        });
        gain.new
    }

    /// An entity's slide, turn and sizes in so many random free motions of its component.
    fn sampled(&self, entity: EntityId, count: usize) -> Sampled {
        let [mut slides, mut turns, mut sizes] = Sampled::default();
        for sample in 0..count {
            let Some((system, motions)) = self.loose(entity, sample / LANES) else { break };
            let (slot, lane) = (self.graph.slot_of(entity), sample % LANES);
            let (twist, [first, second]) = (system.twist(motions, slot, lane), system.size_rates(motions, slot, lane));
            (slides[sample], turns[sample], sizes[sample]) = (twist.slide, twist.turn, Vec3::new(first, second, 0.0));
        }
        [slides, turns, sizes]
    }

    /// A component's own samples hold it still, so to be joined to another it gets random rigid-body motions on top.
    fn add_rigid_motions(&self, problem: Problem, entity: EntityId, count: usize, [slides, turns, _]: &mut Sampled) {
        let point = self.component(entity).frame.site(&self.elements(problem)[entity]).point;
        let mut random = Random::new(self.graph.of(entity).unwrap_or_default().index() as u64);
        for sample in 0..count {
            let mut draw = || Vec3::from_fn(|_, _| random.draw());
            let twist = Twist { slide: draw(), turn: draw() }.shifted(&point);
            slides[sample] += twist.slide;
            turns[sample] += twist.turn;
        }
    }

    /// The rows of the components that `link` is on, at the witness.
    fn system_of(&self, problem: Problem, link: &Link) -> Result<Kept<'_>> {
        let (elements, mut entities) = (self.elements(problem), Vec::new());
        link.bases_into(&mut entities);
        let ids = distinct(entities.iter().filter_map(|&entity| self.graph.of(entity)));
        let mut graph = Graph::default();
        match (&ids[..], &self.components[ids[0]].factored) {
            (&[only], Some(factored)) => return Ok(Kept::Old(&factored.witness.system, self.graph.constraints(only))),
            (&[only], None) => graph.load(&self.graph, only),
            _ => graph = Graph::joining(&self.graph, ids.iter().copied()),
        }
        let mut system = System::new(graph, problem, elements, problem.millimetre);
        system.tolerance = at_noise(ids.iter().fold(0.0, |max, &id| self.components[id].noise.max(max)));
        system.assemble(problem, elements, |_, link| link.form_at(elements, &problem.tolerance))?;
        Ok(Kept::New(Box::new(system)))
    }

    /// A small set of the model's constraints that give `link`'s value, if it is `for_value`, or else that any of its
    /// rows depend on. All its entities take part. If rounding hides which they are, it is all that are connected to it.
    pub fn repeated_by(
        &self,
        problem: Problem,
        link: &Link,
        for_value: bool,
        progress: Progress,
    ) -> Result<Vec<ConstraintId>> {
        let (system, elements) = (self.system_of(problem, link)?, self.elements(problem));
        let (graph, mut rows, mut entities) = (&system.graph, Rows::default(), Vec::new());
        system.row_builder(problem, elements).append(link, &link.form_at(elements, &problem.tolerance)?, &mut rows)?;
        link.bases_into(&mut entities);
        let seeds: Vec<_> = entities.iter().map(|&entity| graph.slot_of(entity)).collect();
        let (mut pool, mut core, mut search) = (Pool::new(graph), Vec::new(), Search::default());
        let mut subset = Subset::<Sparse>::new(&system, Some(&rows.entries));
        let (candidate, mut budget) = (subset.candidate_block(), FIRST_BUDGET);
        loop {
            pool.grow(graph, &seeds, budget, |block| !system.rows_of(block).is_empty());
            pool.lead_with(candidate);
            pool.trim(&system, &seeds, &mut core);
            subset.factor(&core, progress)?;
            let on_candidate = |subset: &Subset<Sparse>, functional: &mut Vec<f64>| {
                let mut random = Random::new(1);
                let own = if subset.constraints[0] == candidate { rows.infos.len() } else { 0 };
                let is_asked = |row: usize| row < own && (!for_value || rows.infos[row].role == Role::Value);
                *functional =
                    (0..subset.row_count()).map(|row| if is_asked(row) { random.draw() } else { 0.0 }).collect();
            };
            let found = search.run(&mut subset, EFFORT, on_candidate, progress)?.filter(|found| !found.is_empty());
            if found.is_some() || pool.is_closed {
                // Rounding can hide a dependency that runs through thousands of constraints. A closed pool holds it.
                let others =
                    found.as_ref().unwrap_or(&pool.constraints).iter().copied().filter(|&block| block != candidate);
                return Ok(distinct(others.map(|block| system.constraints()[block])));
            }
            budget *= 2;
        }
    }
}
