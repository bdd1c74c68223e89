//! Dependencies that run through a stated `rigid` with several leaders.
//!
//! Its follower moves with the best fit of the leaders. If the follower is held another way too, it would show that fit
//! shifting, so the constraints that hold the leaders together look removable. They must stay.

use crate::analysis::{FoundGroup, Method, Verdict};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, EntityId, PartId};
use crate::base::lists::distinct;
use crate::base::progress::Progress;
use crate::constraint::{ConstraintType, Link};
use crate::model::Problem;
use crate::report::Report;
use std::collections::HashMap;

/// A `rigid` with several leaders, in a group.
pub(super) struct FittedRigid<'a> {
    pub group: &'a FoundGroup,
    pub rigid: ConstraintId,
    /// Whether the constraints among the leaders alone hold them together.
    pub is_self_supported: bool,
    leaders: Vec<EntityId>,
}

impl<'a> FittedRigid<'a> {
    pub fn all(report: &'a Report, progress: Progress) -> Result<Vec<Self>> {
        let (model, mut known, mut found) = (&*report.model.0, HashMap::new(), Vec::new());
        for group in &report.diagnosis.groups {
            for (rigid, link) in group.constraints.iter().map(|&own| (own, &model.links[own])) {
                // What holds a component's own leaders together is implied too, and is never deleted.
                if link.kind != ConstraintType::Rigid || link.on.len() == 2 || model.is_implied(rigid) {
                    continue;
                }
                let mut bases = Vec::new();
                link.on[1..].iter().for_each(|operand| operand.for_each_base(|base| bases.push(base)));
                let leaders = distinct(bases.into_iter());
                if !known.contains_key(&leaders) {
                    let is_rigid = rigid_by_itself(model.problem(), leaders.clone(), progress)?.len() == leaders.len();
                    known.insert(leaders.clone(), is_rigid);
                }
                found.push(Self { group, rigid, is_self_supported: known[&leaders], leaders });
            }
        }
        Ok(found)
    }

    /// The group's members that hold the leaders together, or that may where those do not support themselves.
    pub fn supports(&self, links: &'a [Link]) -> impl Iterator<Item = ConstraintId> {
        let mut bases = Vec::new();
        self.group.constraints.iter().copied().filter(move |&own| {
            links[own].bases_into(&mut bases);
            match self.is_self_supported {
                true => bases.iter().all(|base| self.leaders.contains(base)),
                false => !links[own].on.contains(&links[self.rigid].on[0]),
            }
        })
    }
}

/// Narrows a set of entities to some that the constraints among them alone hold together.
pub(super) fn rigid_by_itself(whole: Problem, mut members: Vec<EntityId>, progress: Progress) -> Result<Vec<EntityId>> {
    loop {
        let mut is_ignored = vec![true; whole.elements.len()];
        members.iter().for_each(|&entity| is_ignored[entity] = false);
        let is_within = |link: &&Link| {
            link.on.iter().all(|operand| {
                let mut is_within = true;
                operand.for_each_base(|base| is_within &= !is_ignored[base]);
                is_within
            })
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
