//! Single changes that would each improve a model, ranked.

use super::attach::{Attacher, addition};
use super::{correction, prune, weaken};
use crate::analysis::{FoundGroup, Mobility, Verdict};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, PartId};
use crate::base::progress::Progress;
use crate::base::words::listed;
use crate::constraint::Link;
use crate::report::{Options, Report};
use crate::synthesis::change::Change;
use crate::synthesis::propose::{Repeats, Survey};
use std::collections::HashMap;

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
    /// and each loose part in turn, and then their alternatives. Locked constraints, harmless groups and singular
    /// ones are left alone.
    pub fn suggestions(&self, limit: usize) -> Vec<Suggestion> {
        // Only cancelling can fail: the model has been analysed already.
        self.suggestions_with(limit, Options::default()).unwrap_or_default()
    }

    /// As [`Report::suggestions`], with progress.
    pub fn suggestions_with(&self, limit: usize, options: Options) -> Result<Vec<Suggestion>> {
        let progress = options.progress();
        progress.report(0.0)?;
        let mut ranked = self.corrections(limit, progress.stage(0.0, 0.5))?;
        if ranked.len() == limit || self.is_complete() {
            return Ok(ranked);
        }
        let survey = Survey::of_report(self);
        let faults = [
            self.for_groups(&survey, limit, progress.stage(0.5, 0.7))?,
            self.for_parts(&survey, limit, progress.stage(0.7, 1.0))?,
        ];
        for alternative in 0..ALTERNATIVES {
            let of_each = (0..faults[0].len().max(faults[1].len()))
                .flat_map(|fault| faults.iter().filter_map(move |list| list.get(fault)));
            for suggestion in of_each.filter_map(|options| options.get(alternative)) {
                if ranked.len() < limit
                    && !ranked.iter().any(|known| known.change.description == suggestion.change.description)
                {
                    ranked.push(suggestion.clone());
                }
            }
        }
        Ok(ranked)
    }

    /// A correction moves the solved geometry, and ranks with it, so its effect is found by trying it.
    fn corrections(&self, limit: usize, progress: Progress) -> Result<Vec<Suggestion>> {
        let violated = &self.diagnosis.verdict.violated;
        let changes = violated.iter().filter_map(|(constraint, _)| correction(&self.model.0, *constraint));
        let (share, mut tried) = (1.0 / limit.min(violated.len()).max(1) as f64, Vec::new());
        for change in changes.take(limit) {
            let (mut changed, done) = (self.model.clone(), tried.len() as f64 * share);
            changed.data_mut().apply(&mut [change.clone()])?;
            let after = Verdict::new(changed.0.problem(), Default::default(), progress.stage(done, done + share))?;
            let redundancy = after.counts.redundancy as isize - self.redundancy() as isize;
            tried.push(Suggestion::new(change, after.flexion() as isize - self.flexion() as isize, redundancy));
        }
        Ok(tried)
    }

    /// For each harmful group: deletions, or where no member can go whole, a weaker constraint.
    fn for_groups(&self, survey: &Survey, limit: usize, progress: Progress) -> Result<Vec<Vec<Suggestion>>> {
        let (model, verdict) = (&*self.model.0, &self.diagnosis.verdict);
        let protected = prune::protected(self, &prune::in_singular_groups(self), progress)?;
        let place_of: HashMap<ConstraintId, usize> =
            prune::by_expendability(self, &protected).into_iter().zip(0..).collect();
        let deletions = |group: &FoundGroup| -> Vec<Suggestion> {
            let mut removable: Vec<ConstraintId> =
                group.constraints.iter().copied().filter(|own| place_of.contains_key(own)).collect();
            // In a conflict, what the geometry does not meet is what should go.
            let is_met = |own: &ConstraintId| verdict.violated.binary_search_by_key(own, |unmet| unmet.0).is_err();
            removable.sort_by_key(|own| (is_met(own), place_of[own]));
            let deletion = |&own: &ConstraintId| {
                Suggestion::new(prune::deletion(model, own), 0, -(verdict.equation_count(own) as isize))
            };
            removable.iter().take(ALTERNATIVES).map(deletion).collect()
        };
        let (mut options, mut stuck) = (Vec::new(), Vec::new());
        for group in self.diagnosis.groups.iter().filter(|group| !self.is_harmless(group)) {
            match deletions(group) {
                none if none.is_empty() => stuck.push(group),
                some => options.push(some),
            }
            if options.len() == limit {
                return Ok(options);
            }
        }
        let members = weaken::members(self, stuck.into_iter(), |own| !protected.contains(&own));
        if !members.is_empty() {
            let weaker = weaken::replacements(self, survey, &members, progress)?.into_iter().filter_map(|own| own.1);
            options.extend(weaker.map(|(change, saved)| vec![Suggestion::new(change, 0, -(saved as isize))]));
        }
        Ok(options)
    }

    /// For each loose part, its best additions. Those that are between faces come first.
    fn for_parts(&self, survey: &Survey, limit: usize, progress: Progress) -> Result<Vec<Vec<Suggestion>>> {
        if self.flexion() == 0 {
            return Ok(Vec::new());
        }
        let (model, verdict) = (&*self.model.0, &self.diagnosis.verdict);
        let mobility = Mobility::new(model.problem(), &self.diagnosis);
        let attacher = Attacher::new(model, survey, &mobility);
        let (order, mut found) = (attacher.order(), Vec::<Vec<Suggestion>>::new());
        let suggestion = |(link, repeats): (Link, Repeats)| {
            let gain = verdict.gain(model.problem(), &link)?;
            let is_wanted = gain.repeats_nothing() || gain.new > 0 && repeats != Repeats::Never;
            let repeated = (gain.equations - gain.new) as isize;
            is_wanted.then(|| Suggestion::new(addition(model, &link, gain.new), -(gain.new as isize), repeated))
        };
        for (done, &(part, still)) in [(PartId::MAIN, PartId::MAIN)].iter().chain(&order).enumerate() {
            progress.step(done, order.len())?;
            let sizes =
                attacher.sizes(part).into_iter().filter_map(|size| Some((size.measured(model)?.0, Repeats::Never)));
            let ties = if part == still { Vec::new() } else { attacher.options(part, still, 2 * ALTERNATIVES) };
            let mut options: Vec<Suggestion> = sizes.chain(ties).filter_map(suggestion).take(ALTERNATIVES).collect();
            options.sort_by_key(|option| option.flexion);
            found.extend(Some(options).filter(|options| !options.is_empty()));
            if found.len() == limit {
                break;
            }
        }
        let is_face = |name: &String| model.base_named(name).is_ok();
        found.sort_by_key(|options| !options[0].change.after.iter().flat_map(|added| added.on()).all(is_face));
        Ok(found)
    }
}
