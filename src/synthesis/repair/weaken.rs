//! Where no member of a group can go whole: a weaker constraint that says only the part that is needed.

use super::attach::Attacher;
use super::footing::Footing;
use super::prune::expendability;
use crate::analysis::{Diagnosis, FoundGroup, Mobility};
use crate::base::error::Result;
use crate::base::ids::ConstraintId;
use crate::base::progress::Progress;
use crate::base::words::counted;
use crate::constraint::Constraint;
use crate::model::ModelData;
use crate::synthesis::change::{Change, ChangeKind};
use crate::synthesis::propose::{Candidate, Reference, propose};

/// Each try factors the model again, so a large model gets few. This many constraints get one.
const EFFORT: usize = 30_000;

pub(super) struct Weakener {
    tries: usize,
}

impl Weakener {
    pub fn new(model: &ModelData) -> Self {
        Self { tries: (EFFORT / (model.links.len() + 1)).clamp(1, 400) }
    }

    /// The first replacement that helps; another could rest on the same dependency.
    pub fn replacements(
        &mut self,
        model: &ModelData,
        diagnosis: &Diagnosis,
        footing: &Footing,
        progress: Progress,
    ) -> Result<Vec<Change>> {
        let mobility = Mobility::new(model.problem(), diagnosis);
        let (attacher, is_needed) =
            (Attacher::new(model, &mobility), diagnosis.needed_at_second_order(model.links.len()));
        for group in &diagnosis.groups {
            progress.report(0.0)?;
            if let Some((change, _)) = self.replacement(&mobility, &attacher, footing, group, &is_needed) {
                return Ok(vec![change]);
            }
        }
        Ok(Vec::new())
    }

    /// With the number of equations that it saves.
    pub fn replacement(
        &mut self,
        mobility: &Mobility,
        attacher: &Attacher,
        footing: &Footing,
        group: &FoundGroup,
        is_needed: &[bool],
    ) -> Option<(Change, usize)> {
        let (model, diagnosis) = (attacher.model, mobility.diagnosis);
        if self.tries == 0 {
            return None;
        }
        let may_change = |&constraint: &ConstraintId| !model.constraints[constraint].locked && !is_needed[constraint];
        let mut members: Vec<ConstraintId> = group.constraints.iter().copied().filter(may_change).collect();
        // What an inferred relation repeats is no reason to reword what the user wrote.
        if group.constraints.iter().any(|&own| model.constraints[own].inferred) {
            members.retain(|&own| model.constraints[own].inferred);
        }
        // A relation has a weaker form more often than a dimension, whose value is the part that is needed.
        members.sort_by_cached_key(|&own| {
            (model.links[own].kind.quantity().is_some(), expendability(model, diagnosis, own))
        });
        members.into_iter().find_map(|constraint| self.weaker(mobility, attacher, footing, constraint))
    }

    fn weaker(
        &mut self,
        mobility: &Mobility,
        attacher: &Attacher,
        footing: &Footing,
        constraint: ConstraintId,
    ) -> Option<(Change, usize)> {
        let (model, verdict) = (attacher.model, &mobility.diagnosis.verdict);
        let equations = verdict.gain(model.problem(), &model.links[constraint])?.equations;
        if equations < 2 {
            return None;
        }
        self.tries = self.tries.checked_sub(1)?;
        let without = verdict.without(model.problem(), constraint, Progress::SILENT).ok()?;
        let needed = without.gain(model.problem(), &model.links[constraint])?.new;
        let saved = equations.checked_sub(needed).filter(|&saved| saved > 0)?;
        let before = &model.constraints[constraint];
        let reason = format!("it holds the same with {} fewer", counted(saved, "equation"));
        candidates(mobility, attacher, constraint).iter().find_map(|candidate| {
            let (link, _) = candidate.measured(model)?;
            let gain = without.gain(model.problem(), &link)?;
            if !gain.repeats_nothing() || gain.new != needed || verdict.gain(model.problem(), &link)?.new > 0 {
                return None;
            }
            let after = Constraint { id: before.id.clone(), inferred: before.inferred, ..model.describe(&link) };
            let change = Change::new(model, Some(before.clone()), Some(after), &reason);
            footing
                .allows(std::slice::from_ref(&change))
                .ok()?
                .then_some((Change { kind: ChangeKind::Replace, ..change }, saved))
        })
    }
}

/// On the constraint's own operands, or on one of them and a chief face of a part that either is in.
fn candidates(mobility: &Mobility, attacher: &Attacher, constraint: ConstraintId) -> Vec<Candidate> {
    let model = attacher.model;
    let on = &model.links[constraint].on;
    let own: Vec<Reference> = on.iter().filter_map(|operand| Reference::new(model, operand.clone())).collect();
    let parts = on.iter().filter_map(|operand| operand.base()).filter_map(|entity| mobility.diagnosis.part_of[entity]);
    let landmarks = parts.flat_map(|part| attacher.landmarks(part));
    let others: Vec<Reference> =
        own.iter().cloned().chain(landmarks.map(|&entity| Reference::base(model, entity))).collect();
    let mut candidates = Vec::new();
    for held in &others {
        own.iter()
            .filter(|moving| moving.operand != held.operand)
            .for_each(|moving| propose(model, held, moving, &mut candidates));
    }
    candidates.sort_by_key(|candidate| candidate.preference);
    candidates
}
