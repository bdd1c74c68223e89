//! Where no member of a group can go whole: a weaker constraint that says only the part that is needed.
//!
//! One member of each group is left out of the row space, and each is then put back in turn, or something with fewer
//! equations that spans the same. That takes one factorisation for any number of groups. What is left of a member is
//! always an orientation, so a dimension is replaced only where its own value follows from the others.

use super::prune::{expendability, row_space_without};
use crate::analysis::{FoundGroup, GroupKind};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, EntityId, PartId};
use crate::base::lists::distinct;
use crate::base::progress::Progress;
use crate::base::words::counted;
use crate::constraint::{Constraint, ConstraintType, Link};
use crate::report::Report;
use crate::synthesis::change::{Change, ChangeKind};
use crate::synthesis::propose::{Candidate, Preference, Reference, Survey, propose};
use crate::system::{Gain, RowSpace};
use std::collections::HashMap;

/// A replacement, and how many equations it saves.
pub(super) type Weaker = (Change, usize);

/// The least missed member of each group that could have a weaker form. Where no value is repeated, that is only a
/// `parallel` or `perpendicular`, and only an inferred one if the group has any inferred member or is on a shape.
pub(super) fn members<'a>(
    report: &Report,
    groups: impl Iterator<Item = &'a FoundGroup>,
    may_change: impl Fn(ConstraintId) -> bool,
) -> Vec<ConstraintId> {
    let constraints = &report.model.0.constraints;
    let member = |group: &FoundGroup| {
        let spares_stated = report.model.has_shape() || group.constraints.iter().any(|&own| constraints[own].inferred);
        let can_weaken = |&own: &ConstraintId| {
            let Constraint { kind, inferred, .. } = &constraints[own];
            let is_orientation = matches!(kind, ConstraintType::Parallel | ConstraintType::Perpendicular);
            let is_at_fault = match group.kind {
                GroupKind::Relation => is_orientation && (*inferred || !spares_stated),
                kind => kind == GroupKind::Dimension,
            };
            is_at_fault && may_change(own) && report.diagnosis.verdict.equation_count(own) > 1
        };
        group.constraints.iter().copied().filter(can_weaken).min_by_key(|&own| expendability(report, own))
    };
    distinct(groups.filter_map(member))
}

/// For each of the members, its replacement if it has one. Any or all of them can be made.
pub(super) fn replacements(
    report: &Report,
    survey: &Survey,
    members: &[ConstraintId],
    progress: Progress,
) -> Result<Vec<(ConstraintId, Option<Weaker>)>> {
    let (model, diagnosis) = (&*report.model.0, &report.diagnosis);
    let (mut others, mut found) = (Vec::new(), Vec::new());
    let mut row_space = row_space_without(model, members, &mut others, progress)?;
    let mut references_of: HashMap<PartId, Vec<EntityId>> = HashMap::new();
    for (done, &member) in members.iter().enumerate() {
        progress.step(done, members.len())?;
        let (link, mut references) = (&model.links[member], Vec::new());
        for part in link.on.iter().filter_map(|operand| diagnosis.part_of[operand.base()?]) {
            let find = || survey.references(&survey.by_connection(&diagnosis.parts[part]));
            references.extend_from_slice(references_of.entry(part).or_insert_with(find));
        }
        let weaker = put_back(report, link, &orientations(survey, link, &references), &mut row_space)?;
        let replacement = weaker.map(|(link, saved)| {
            let before = &model.constraints[member];
            let after = Constraint { id: before.id.clone(), inferred: before.inferred, ..model.describe(&link) };
            let reason = format!("it holds the same with {} fewer", counted(saved, "equation"));
            (
                Change { kind: ChangeKind::Replace, ..Change::new(model, Some(before.clone()), Some(after), reason) },
                saved,
            )
        });
        found.push((member, replacement));
    }
    Ok(found)
}

/// Takes `link` into the row space, and returns the candidate with fewest equations that would have done as well.
fn put_back(
    report: &Report,
    link: &Link,
    candidates: &[Candidate],
    row_space: &mut RowSpace,
) -> Result<Option<(Link, usize)>> {
    let model = &*report.model.0;
    let (form, mark) = (link.form_at(&model.elements, &model.tolerance)?, row_space.mark());
    let own = row_space.offer(link, &form, |_| true).unwrap_or_default();
    row_space.rewind(mark);
    let is_weaker = |gain: Gain| gain.new == own.new && gain.new > 0 && gain.equations < own.equations;
    let equivalent = |candidate: &Candidate| {
        let (weaker, weaker_form) = candidate.measured(model)?;
        let gain = row_space.offer(&weaker, &weaker_form, is_weaker)?;
        let spans_the_same = row_space.offer(link, &form, |gain| gain.new == 0).is_some();
        row_space.rewind(mark);
        spans_the_same.then_some((weaker, gain.equations))
    };
    let best = candidates.iter().filter_map(equivalent).min_by_key(|(_, equations)| *equations);
    row_space.offer(link, &form, |_| true);
    Ok(best.map(|(weaker, equations)| (weaker, own.equations - equations)))
}

/// Between the link's own operands, or between one of them and a reference face. A relation never becomes an angle.
fn orientations(survey: &Survey, link: &Link, references: &[EntityId]) -> Vec<Candidate> {
    let (model, mut candidates) = (survey.model, Vec::new());
    let own: Vec<Reference> = link.on.iter().filter_map(|operand| Reference::new(model, operand.clone())).collect();
    for held in own.iter().cloned().chain(references.iter().map(|&entity| Reference::base(model, entity))) {
        for moving in own.iter().filter(|moving| moving.operand != held.operand) {
            propose(model, &held, moving, &mut candidates);
        }
    }
    let is_dimension = link.kind.quantity().is_some();
    candidates
        .retain(|own| own.preference == Preference::Alignment || own.preference == Preference::Angle && is_dimension);
    candidates.sort_by_key(|candidate| candidate.preference);
    candidates
}
