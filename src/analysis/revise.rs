//! The verdict after some constraints have been added, removed or changed, from the verdict before.
//!
//! The components that the edits touch are searched and analysed again, and all others are taken over with whatever
//! has been worked out for them. Nothing in a component depends on another, so the result is exactly a new verdict's.
//! What remains proportional to the model is the copying of a few numbers for each entity and constraint.

use super::connected::Analyses;
use super::verdict::{Method, Verdict};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, Id};
use crate::base::lists::distinct;
use crate::base::progress::Progress;
use crate::model::{Edits, Problem};
use crate::system::{ComponentRun, Components};
use std::borrow::Cow;
use std::sync::Arc;

impl Verdict {
    /// `problem` is the one that this verdict is of, after `edits`. The method is the sparse one.
    pub(super) fn revised(mut self: Arc<Self>, problem: Problem, edits: &Edits, progress: Progress) -> Result<Self> {
        progress.report(0.0)?;
        let stale = distinct(edits.touched.iter().filter_map(|&entity| self.graph.of(entity)));
        let entities = distinct(stale.iter().flat_map(|&id| self.graph.entities(id)).chain(&edits.touched).copied());
        let stale_constraints = distinct(stale.iter().flat_map(|&id| self.graph.constraints(id)).copied());
        let left = stale_constraints.iter().filter(|own| edits.removed.binary_search(own).is_err());
        let added = (edits.left..problem.links.len()).map(ConstraintId::new);
        let constraints: Vec<_> = left.map(|&own| edits.renumbered(own)).chain(added).collect();
        let roots = entities.iter().copied().filter(|&entity| !problem.is_ignored[entity]);
        let touched = Components::among(problem, roots, &constraints);

        // The witness is copied only if a report or a clone of the model still shows this verdict.
        let moved = Arc::get_mut(&mut self).and_then(|unshared| unshared.moved.take()).or_else(|| self.moved.clone());
        let elements = moved.map_or(Cow::Borrowed(problem.elements), |mut moved| {
            entities.iter().for_each(|&entity| moved[entity] = problem.elements[entity]);
            Cow::Owned(moved)
        });
        let mut analyses = Analyses::of_all(problem, &touched, elements, Method::Sparse, progress)?;
        let mut equation_counts = without(&self.equation_counts, &edits.removed);
        equation_counts.resize(problem.links.len(), 0);
        analyses.count_equations(&touched, &mut equation_counts);

        let kept = |own: ConstraintId| stale_constraints.binary_search(&own).is_err().then(|| edits.renumbered(own));
        analyses.violated.extend(self.violated.iter().filter_map(|&(own, miss)| Some((kept(own)?, miss))));
        analyses.doubts.extend(self.doubts.iter().copied().filter_map(|mut doubt| {
            *doubt.constraint_mut() = kept(*doubt.constraint_mut())?;
            Some(doubt)
        }));
        let (graph, runs) = self.graph.spliced(&stale, &touched, |own| edits.renumbered(own));
        let new = std::mem::replace(&mut analyses.components, Vec::with_capacity(graph.ids().len()));
        for ComponentRun { is_new, components } in runs {
            analyses.components.extend_from_slice(&(if is_new { &new } else { &self.components })[components]);
        }
        Ok(Self::sum_up(problem, graph, analyses, equation_counts, Method::Sparse))
    }
}

/// `counts` less the places of the sorted `removed`.
fn without(counts: &[u8], removed: &[ConstraintId]) -> Vec<u8> {
    let (mut left, mut start) = (Vec::with_capacity(counts.len()), 0);
    for end in removed.iter().map(|gone| gone.index()).chain([counts.len()]) {
        left.extend_from_slice(&counts[start..end]);
        start = end + 1;
    }
    left
}
