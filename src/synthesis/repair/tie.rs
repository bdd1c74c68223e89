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

use super::attach::addition;
use super::best_fit::rigid_by_itself;
use super::prune::{expendability, must_stay, row_space_without};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, EntityId, PartId};
use crate::base::progress::Progress;
use crate::features::Likeness;
use crate::geometry::EntityType;
use crate::report::Report;
use crate::synthesis::change::Change;
use crate::synthesis::propose::{Candidate, LeaderSet, Survey};
use crate::system::Gain;
use std::cmp::Reverse;
use std::collections::HashSet;

pub(super) struct Core<'a> {
    survey: &'a Survey<'a>,
    /// By entity.
    is_member: Vec<bool>,
    leaders: LeaderSet<'a>,
}

impl<'a> Core<'a> {
    /// Starts from the main part, or from `first_main`, that of the model before any addition, if that has less
    /// symmetry. A symmetric core cannot hold its first followers wholly, and so costs more deletions.
    pub fn new(report: &Report, first_main: &[EntityId], survey: &'a Survey<'a>, progress: Progress) -> Result<Self> {
        let core = Self::within(report, &report.diagnosis.parts[PartId::MAIN], survey, progress)?;
        let is_there = |&entity: &EntityId| report.diagnosis.part_of[entity].is_some();
        if core.leaders.symmetries() == 0 || !first_main.iter().all(is_there) {
            return Ok(core);
        }
        let other = Self::within(report, first_main, survey, progress)?;
        Ok(if other.leaders.symmetries() < core.leaders.symmetries() { other } else { core })
    }

    /// As much of a part as is rigid by itself.
    fn within(report: &Report, part: &[EntityId], survey: &'a Survey<'a>, progress: Progress) -> Result<Self> {
        let model = &*report.model.0;
        let members = rigid_by_itself(model.problem(), part.to_vec(), progress)?;
        let members = survey.by_connection(&members);
        let datums = survey.datums(&members);
        let (is_member, leaders) = (vec![false; model.elements.len()], LeaderSet::new(survey, datums[0]));
        let mut core = Self { survey, is_member, leaders };
        datums.iter().chain(&members).for_each(|&entity| core.admit(entity));
        Ok(core)
    }

    fn admit(&mut self, entity: EntityId) {
        self.is_member[entity] = true;
        self.leaders.admit(entity);
    }

    /// One round of ties, with the deletions that they call for. Nothing if no entity can be tied.
    pub fn tie(&mut self, report: &Report, singular: &HashSet<String>, progress: Progress) -> Result<Vec<Change>> {
        let model = &*report.model.0;
        let followers = self.followers(report, singular);
        let must_stay = |own: ConstraintId| must_stay(report, singular, own);
        // Those with most equations go back first: deleting one of them for a part of it would loosen more.
        let mut set_aside = self.constraints_near(report, &followers);
        set_aside.sort_by_cached_key(|&own| {
            (!must_stay(own), Reverse((report.diagnosis.verdict.equation_count(own), expendability(report, own))))
        });
        let (mut changes, mut others) = (Vec::new(), Vec::new());
        let mut tied = row_space_without(model, &set_aside, &mut others, progress)?;
        let mut untied = tied.fork();
        for follower in followers {
            if let Some((link, form)) = Candidate::rigid(follower, &self.leaders.entities).measured(model)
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
            let (mark, alone) =
                tied.in_fork(&mut untied, |untied| (untied.mark(), untied.offer(link, &form, |_| true)));
            if tied.offer(link, &form, |gain| Some(gain) == alone || must_stay(own)).is_none() {
                tied.in_fork(&mut untied, |untied| untied.rewind(mark));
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
        let is_loose = |&entity: &EntityId| {
            !self.is_member[entity] && !verdict.is_rigid(&[&self.leaders.entities[..], &[entity]].concat())
        };
        let one_of_each_part = |is_eligible: &dyn Fn(EntityId) -> bool| -> Vec<EntityId> {
            let (parts, mut directions) = (report.diagnosis.parts.iter(), HashSet::new());
            parts
                .filter_map(|part| {
                    let mut eligible: Vec<EntityId> =
                        part.iter().copied().filter(|&own| !is_singular[own] && is_eligible(own)).collect();
                    // What holds a component rigid cannot make way for a second tie, so one should hold it all.
                    if model.assembled.is_some() {
                        eligible.sort_by_key(|&own| model.elements[own].kind.symmetry().invariant_count());
                    }
                    eligible.into_iter().find(is_loose)
                })
                .filter(|&entity| directions.insert(self.survey.leader(Likeness::Direction, entity)))
                .collect()
        };
        // A shape's planes and cylinders wait, since they may be loose only for want of a cone or a freeform face.
        let is_plain =
            |entity: EntityId| matches!(model.elements[entity].kind, EntityType::Plane | EntityType::Cylinder);
        let mut followers = one_of_each_part(&|entity| model.brep.is_some() && !is_plain(entity));
        if followers.is_empty() {
            followers = one_of_each_part(&|_| true);
        }
        // Whichever first breaks the core's symmetry becomes a leader, and the largest part makes the best.
        if let Some(&leader) = followers.iter().find(|&&entity| self.leaders.are_narrowed_by(entity)) {
            return vec![leader];
        } else if !followers.is_empty() {
            return followers;
        }
        // Entities can each be rigid with a symmetric core and still move against each other: one must join it.
        // A singular group's entity is tied only if that leaves the group's constraints needed.
        let narrows = |&entity: &EntityId| !self.is_member[entity] && self.leaders.are_narrowed_by(entity);
        let leaves_needed = |&entity: &EntityId| {
            let tie = Candidate::rigid(entity, &self.leaders.entities).link;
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
