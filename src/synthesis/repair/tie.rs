//! Holds with `rigid` what no plain constraint can, without relying on a best fit.
//!
//! A `rigid`'s follower moves with the best fit of its leaders. That means one thing only while the leaders are rigid
//! together by other constraints, and no dependency runs through the fit. Both hold here by construction:
//!
//! - The leaders are in the *core*, a set that is rigid by the constraints within it. Those are never deleted.
//! - A follower is outside the core. The constraints on its part are set aside, it is tied, and they are taken back
//!   one by one, each only if it adds as much as it would without the tie. The follower is then in the core.
//!
//! A locked constraint is always taken back, and so can be left repeating a tie.

use super::attach::{addition, by_connection};
use super::prune::{expendability, row_space_without};
use crate::analysis::{Method, Verdict};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, EntityId, PartId};
use crate::base::progress::Progress;
use crate::base::tolerance::synthesis::BREAKS_SYMMETRY;
use crate::constraint::Link;
use crate::geometry::{Body, Fit};
use crate::model::Problem;
use crate::report::Report;
use crate::synthesis::alike::Likeness;
use crate::synthesis::change::Change;
use crate::synthesis::propose::{Candidate, Survey};
use crate::system::Gain;
use std::cmp::Reverse;
use std::collections::HashSet;

pub(super) struct Core<'a> {
    survey: &'a Survey<'a>,
    /// By entity.
    is_member: Vec<bool>,
    /// A few members that have no more symmetry than the whole core, and that symmetry.
    leaders: Vec<EntityId>,
    frame: Body,
}

impl<'a> Core<'a> {
    /// Starts from the main part, or from `first_main`, that of the model before any addition, if that has less
    /// symmetry. A symmetric core cannot hold its first followers wholly, and so costs more deletions.
    pub fn new(report: &Report, first_main: &[EntityId], survey: &'a Survey<'a>, progress: Progress) -> Result<Self> {
        let core = Self::within(report, &report.diagnosis.parts[PartId::MAIN], survey, progress)?;
        let is_there = |&entity: &EntityId| report.diagnosis.part_of[entity].is_some();
        if core.frame.slack.is_empty() || !first_main.iter().all(is_there) {
            return Ok(core);
        }
        let other = Self::within(report, first_main, survey, progress)?;
        Ok(if other.frame.slack.len() < core.frame.slack.len() { other } else { core })
    }

    /// As much of a part as is rigid by itself.
    fn within(report: &Report, part: &[EntityId], survey: &'a Survey<'a>, progress: Progress) -> Result<Self> {
        let (model, diagnosis) = (&*report.model.0, &report.diagnosis);
        let members = rigid_by_itself(model.problem(), part.to_vec(), progress)?;
        let members = by_connection(model, &diagnosis.verdict, &members);
        let datums = survey.datums(&members);
        let frame = Body::new(&survey.site(datums[0]), &Default::default());
        let mut core = Self { survey, is_member: vec![false; model.elements.len()], leaders: vec![datums[0]], frame };
        datums[1..].iter().chain(&members).for_each(|&entity| core.admit(entity));
        Ok(core)
    }

    fn narrowed_by(&self, entity: EntityId) -> Option<Body> {
        match self.frame.fit(&self.survey.site(entity), &Default::default(), BREAKS_SYMMETRY) {
            Fit::Tightens(narrower) => Some(narrower),
            _ => None,
        }
    }

    fn admit(&mut self, entity: EntityId) {
        self.is_member[entity] = true;
        if let Some(narrower) = self.narrowed_by(entity) {
            self.frame = narrower;
            self.leaders.push(entity);
        }
    }

    /// One round of ties, with the deletions that they call for. Nothing if no entity can be tied.
    pub fn tie(&mut self, report: &Report, singular: &HashSet<String>, progress: Progress) -> Result<Vec<Change>> {
        let model = &*report.model.0;
        let followers = self.followers(report, singular);
        let must_stay =
            |own: ConstraintId| model.constraints[own].locked || singular.contains(report.constraint_id(own));
        // Those with most equations go back first: deleting one of them for a part of it would loosen more.
        let mut set_aside = self.constraints_near(report, &followers);
        set_aside.sort_by_cached_key(|&own| {
            (!must_stay(own), Reverse((report.diagnosis.verdict.equation_count(own), expendability(report, own))))
        });
        let (mut changes, mut others) = (Vec::new(), [Vec::new(), Vec::new()]);
        let [tied, untied] = others.each_mut().map(|others| row_space_without(model, &set_aside, others, progress));
        let (mut tied, mut untied) = (tied?, untied?);
        for follower in followers {
            if let Some((link, form)) = Candidate::rigid(follower, &self.leaders).measured(model)
                && let Some(gain) = tied.offer(&link, &form, |gain| gain.new > 0)
            {
                changes.push(addition(model, &link, gain.new));
            }
            self.admit(follower);
        }
        for (done, &own) in set_aside.iter().enumerate() {
            progress.step(done, set_aside.len())?;
            let link = &model.links[own];
            let form = link.form_at(&model.elements, &model.tolerance)?;
            let mark = untied.mark();
            let alone = untied.offer(link, &form, |_| true);
            if tied.offer(link, &form, |gain| Some(gain) == alone || must_stay(own)).is_none() {
                untied.rewind(mark);
                let reason = "a rigid constraint repeats it, and no plain one can take the place of that";
                changes.push(Change::new(model, Some(model.constraints[own].clone()), None, reason));
            }
        }
        Ok(changes)
    }

    /// A loose entity of each part. Of parallel ones only the first, since a plain distance may then hold the others.
    fn followers(&self, report: &Report, singular: &HashSet<String>) -> Vec<EntityId> {
        let (model, verdict) = (&*report.model.0, &report.diagnosis.verdict);
        let mut is_singular = vec![false; model.elements.len()];
        for link in singular.iter().filter_map(|id| Some(&model.links[model.find_constraint(id)?])) {
            link.on.iter().for_each(|operand| operand.for_each_base(|base| is_singular[base] = true));
        }
        let is_loose =
            |&entity: &EntityId| !self.is_member[entity] && !verdict.is_rigid(&[&self.leaders[..], &[entity]].concat());
        let mut directions = HashSet::new();
        let followers: Vec<EntityId> = (report.diagnosis.parts.iter())
            .filter_map(|part| part.iter().copied().filter(|&entity| !is_singular[entity]).find(is_loose))
            .filter(|&entity| directions.insert(self.survey.leader(Likeness::Direction, entity)))
            .collect();
        // Whichever first breaks the core's symmetry becomes a leader, and the largest part makes the best.
        if let Some(&leader) = followers.iter().find(|&&entity| self.narrowed_by(entity).is_some()) {
            return vec![leader];
        } else if !followers.is_empty() {
            return followers;
        }
        // Entities can each be rigid with a symmetric core and still move against each other: one must join it.
        // A singular group's entity is tied only if that leaves the group's constraints needed.
        let narrows = |&entity: &EntityId| !self.is_member[entity] && self.narrowed_by(entity).is_some();
        let leaves_needed = |&entity: &EntityId| {
            let tie = Candidate::rigid(entity, &self.leaders).link;
            !is_singular[entity] || verdict.gain(model.problem(), &tie).is_some_and(Gain::repeats_nothing)
        };
        model
            .entities()
            .filter(is_loose)
            .chain(model.entities().filter(narrows))
            .filter(leaves_needed)
            .take(1)
            .collect()
    }

    /// The constraints on the followers' parts, but for those within the core.
    fn constraints_near(&self, report: &Report, followers: &[EntityId]) -> Vec<ConstraintId> {
        let (model, part_of, mut bases) = (&*report.model.0, &report.diagnosis.part_of, Vec::new());
        let parts: HashSet<Option<PartId>> = followers.iter().map(|&follower| part_of[follower]).collect();
        let is_near = |&own: &ConstraintId| {
            model.links[own].bases_into(&mut bases);
            bases.iter().any(|&base| !self.is_member[base] && parts.contains(&part_of[base]))
        };
        model.constraint_ids().filter(is_near).collect()
    }
}

/// Narrows a rigid part to entities that the constraints among them alone hold together.
fn rigid_by_itself(whole: Problem, mut members: Vec<EntityId>, progress: Progress) -> Result<Vec<EntityId>> {
    loop {
        let (mut is_ignored, mut bases) = (vec![true; whole.elements.len()], Vec::new());
        members.iter().for_each(|&entity| is_ignored[entity] = false);
        let is_within = |link: &&Link| {
            link.bases_into(&mut bases);
            bases.iter().all(|&base| !is_ignored[base])
        };
        let links: Vec<Link> = whole.links.iter().filter(is_within).cloned().collect();
        let problem = Problem { is_ignored: &is_ignored, links: &links, ..whole };
        let (parts, _) = Verdict::new(problem, Method::Sparse, progress)?.parts(problem, progress)?;
        if parts.len() == 1 {
            return Ok(members);
        }
        members = parts[PartId::MAIN].to_vec();
    }
}
