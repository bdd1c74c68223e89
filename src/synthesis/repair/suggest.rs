//! Single changes that would each improve a model, ranked.

use super::attach::Attacher;
use super::footing::Footing;
use super::weaken::Weakener;
use super::{correction, prune};
use crate::analysis::Mobility;
use crate::base::ids::{ConstraintId, PartId};
use crate::base::progress::Progress;
use crate::base::words::listed;
use crate::constraint::Link;
use crate::report::Report;
use crate::synthesis::change::Change;

/// How many ways to mend one group or one part are offered.
const ALTERNATIVES: usize = 3;

/// A change, and what it would do if it alone were made.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Suggestion {
    /// What to do; [`Model::apply`](crate::Model::apply) does it.
    #[serde(flatten)]
    pub change: Change,
    /// The change in the flexion.
    pub flexion: isize,
    /// The change in the redundancy.
    pub redundancy: isize,
}

impl Suggestion {
    fn new(mut change: Change, flexion: isize, redundancy: isize) -> Self {
        let effects = [("flexion", flexion), ("redundancy", redundancy)];
        let effects: Vec<String> =
            effects.iter().filter(|effect| effect.1 != 0).map(|(name, by)| format!("{name} {by:+}")).collect();
        if !effects.is_empty() {
            change.reason = format!("{} ({})", change.reason, listed(&effects));
        }
        Self { change, flexion, redundancy }
    }
}

impl Report {
    /// At most `limit` changes that would each improve the model, the best first.
    ///
    /// Values that the geometry does not meet come first. Then comes the best change for each group
    /// and each loose part in turn, and then their alternatives. Locked constraints are left alone.
    pub fn suggestions(&self, limit: usize) -> Vec<Suggestion> {
        let mobility = Mobility::new(self.model.0.problem(), &self.diagnosis);
        let attacher = Attacher::new(&self.model.0, &mobility);
        let mut ranked = self.corrections(limit);
        let faults = [self.for_groups(&mobility, &attacher, limit), self.for_parts(&attacher, limit)];
        for alternative in 0..ALTERNATIVES {
            let of_each = (0..limit.min(faults[0].len().max(faults[1].len())))
                .flat_map(|fault| faults.iter().filter_map(move |list| list.get(fault)));
            for suggestion in of_each.filter_map(|options| options.get(alternative)) {
                if ranked.len() < limit
                    && !ranked.iter().any(|known| known.change.description == suggestion.change.description)
                {
                    ranked.push(suggestion.clone());
                }
            }
        }
        ranked
    }

    /// A correction moves the solved geometry, and ranks with it, so its effect is found by trying it.
    fn corrections(&self, limit: usize) -> Vec<Suggestion> {
        let model = &*self.model.0;
        let affordable = limit.min(1 + 50_000 / (model.links.len() + 1));
        let violations = &self.diagnosis.verdict.violated;
        let changes = violations.iter().filter_map(|(constraint, _)| correction(model, *constraint));
        let tried = changes.take(affordable).filter_map(|change| {
            let mut changed = self.model.clone();
            changed.apply(&change).ok()?;
            let after =
                crate::analysis::Verdict::new(changed.0.problem(), Default::default(), Progress::SILENT).ok()?;
            let redundancy = after.counts.redundancy as isize - self.redundancy() as isize;
            Some(Suggestion::new(change, after.flexion() as isize - self.flexion() as isize, redundancy))
        });
        tried.collect()
    }

    fn for_groups(&self, mobility: &Mobility, attacher: &Attacher, limit: usize) -> Vec<Vec<Suggestion>> {
        let (model, diagnosis) = (&*self.model.0, &self.diagnosis);
        let mut place_of = vec![usize::MAX; model.links.len()];
        prune::by_expendability(model, diagnosis)
            .into_iter()
            .enumerate()
            .for_each(|(place, own)| place_of[own] = place);
        let (mut weakener, is_needed) = (Weakener::new(model), diagnosis.needed_at_second_order(model.links.len()));
        let footing = Footing::new(model, Progress::SILENT);
        let options = |group: &crate::analysis::FoundGroup| {
            let mut removable: Vec<ConstraintId> =
                group.constraints.iter().copied().filter(|&own| place_of[own] != usize::MAX).collect();
            // In a conflict, what the geometry does not meet is what should go.
            let is_met = |own: ConstraintId| {
                model.links[own].read(&model.elements, &model.tolerance).is_ok_and(|read| read.miss.is_none())
            };
            removable.sort_by_key(|&own| (is_met(own), place_of[own]));
            let deletion = |&own: &ConstraintId| {
                let equations = diagnosis.verdict.equation_count(own);
                Suggestion::new(prune::deletion(model, own), 0, -(equations as isize))
            };
            let mut options: Vec<Suggestion> = removable.iter().take(ALTERNATIVES).map(deletion).collect();
            if options.is_empty() {
                let replacement = weakener.replacement(mobility, attacher, &footing, group, &is_needed);
                options.extend(replacement.map(|(change, saved)| Suggestion::new(change, 0, -(saved as isize))));
            }
            options
        };
        diagnosis
            .groups
            .iter()
            .filter(|group| !self.is_harmless(group))
            .map(options)
            .filter(|options| !options.is_empty())
            .take(limit)
            .collect()
    }

    fn for_parts(&self, attacher: &Attacher, limit: usize) -> Vec<Vec<Suggestion>> {
        if self.flexion() == 0 {
            return Vec::new();
        }
        let (model, verdict) = (&*self.model.0, &self.diagnosis.verdict);
        let addition = |link: Link| {
            let gain = verdict.gain(model.problem(), &link).filter(|gain| gain.repeats_nothing())?;
            Some(Suggestion::new(attacher.addition(&link, gain.new), -(gain.new as isize), 0))
        };
        let options = |(part, still): (PartId, PartId)| {
            let sizes = attacher.sizes(part).into_iter().filter_map(|size| Some(size.measured(model)?.0));
            let ties = if part == still { Vec::new() } else { attacher.options(part, still, 2 * ALTERNATIVES) };
            let mut options: Vec<Suggestion> = sizes.chain(ties).filter_map(addition).take(ALTERNATIVES).collect();
            options.sort_by_key(|option| option.flexion);
            options
        };
        let parts = [(PartId::MAIN, PartId::MAIN)].into_iter().chain(attacher.tree()).take(limit.saturating_mul(10));
        parts.map(options).filter(|options| !options.is_empty()).take(limit).collect()
    }
}
