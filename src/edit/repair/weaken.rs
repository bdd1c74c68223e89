//! Where no member of a group can go whole: a weaker constraint that says only the part that is needed.

use super::attach::Attacher;
use super::footing::Footing;
use super::prune::expendability;
use crate::analysis::{Diagnosis, FoundGroup, Mobility};
use crate::constraint::Constraint;
use crate::edit::change::{Change, ChangeKind};
use crate::edit::propose::{Candidate, Reference, propose};
use crate::error::Result;
use crate::model::ModelData;
use crate::progress::Progress;
use crate::words::counted;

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
        let mobility = Mobility::new(model, diagnosis);
        let (attacher, is_needed) = (Attacher::new(&mobility), diagnosis.needed_at_second_order(model));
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
        let (model, diagnosis) = (mobility.model, mobility.diagnosis);
        if self.tries == 0 {
            return None;
        }
        let may_change =
            |&constraint: &u32| !model.constraints[constraint as usize].locked && !is_needed[constraint as usize];
        let mut members: Vec<u32> = group.constraints.iter().copied().filter(may_change).collect();
        // What an inferred relation repeats is no reason to reword what the user wrote.
        if group.constraints.iter().any(|&own| model.constraints[own as usize].inferred) {
            members.retain(|&own| model.constraints[own as usize].inferred);
        }
        // A relation has a weaker form more often than a dimension, whose value is the part that is needed.
        members.sort_by_cached_key(|&own| {
            (model.links[own as usize].kind.quantity().is_some(), expendability(model, diagnosis, own))
        });
        members.into_iter().find_map(|constraint| self.weaker(mobility, attacher, footing, constraint))
    }

    fn weaker(
        &mut self,
        mobility: &Mobility,
        attacher: &Attacher,
        footing: &Footing,
        constraint: u32,
    ) -> Option<(Change, usize)> {
        let (model, verdict) = (mobility.model, &mobility.diagnosis.verdict);
        let equations = verdict.gain(model, &model.links[constraint as usize])?.equations;
        if equations < 2 {
            return None;
        }
        self.tries = self.tries.checked_sub(1)?;
        let without = verdict.without(constraint)?;
        let needed = without.gain(model, &model.links[constraint as usize])?.new;
        let saved = equations.checked_sub(needed).filter(|&saved| saved > 0)?;
        let before = &model.constraints[constraint as usize];
        let reason = format!("it holds the same with {} fewer", counted(saved, "equation"));
        candidates(mobility, attacher, constraint).iter().find_map(|candidate| {
            let (link, _) = candidate.measured(model)?;
            let gain = without.gain(model, &link)?;
            if !gain.repeats_nothing() || gain.new != needed || verdict.gain(model, &link)?.new > 0 {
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
fn candidates(mobility: &Mobility, attacher: &Attacher, constraint: u32) -> Vec<Candidate> {
    let model = mobility.model;
    let on = &model.links[constraint as usize].on;
    let own: Vec<Reference> = on.iter().filter_map(|operand| Reference::new(model, operand.clone())).collect();
    let parts = on
        .iter()
        .filter_map(|operand| operand.base())
        .map(|entity| mobility.diagnosis.part_of[entity as usize] as usize);
    let landmarks =
        parts.filter(|&part| part < mobility.diagnosis.parts.len()).flat_map(|part| attacher.landmarks(part));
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
