//! Why a model cannot be driven, in its own names.

use super::surfaces::{Cause, Stuck};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::ids::{ConstraintId, Id};
use crate::base::lists::distinct;
use crate::base::units::{Quantity, SHOWN_PLACES};
use crate::base::words::listed;
use crate::constraint::Link;
use crate::geometry::Element;
use crate::model::ModelData;
use crate::synthesis::{Change, ChangeKind};

/// So many constraints are spelled out in a message. The error itself lists them all.
const SPELLED: usize = 8;
/// A limit is found to about a millionth of the change, so further decimals would be wrong.
const LIMIT_DECIMALS: i32 = 3;

pub(super) fn of_solver(model: &ModelData, stuck: &Stuck) -> Error {
    let own: Vec<ConstraintId> =
        stuck.constraints.iter().copied().filter(|own| own.index() < model.links.len()).collect();
    let limits =
        stuck.limit.as_ref().map(|elements| limits(model, &stuck.unmet, elements)).filter(|text| !text.is_empty());
    let cause = match (limits, stuck.cause) {
        (Some(limits), Cause::WouldFlip) => format!("{limits}; further on, faces would flip to their other side"),
        (Some(limits), Cause::Conflict) if own.len() > 1 => {
            format!("{limits}; there these fight: {}", spelled(model, &own))
        }
        (Some(limits), _) => limits,
        (None, Cause::Conflict) => format!("these constraints contradict each other: {}", spelled(model, &own)),
        (None, _) => format!(
            "the solver did not converge on {}, though it found no contradiction; try a smaller change",
            spelled(model, &own)
        ),
    };
    refusal(model, format!("the values cannot be met: {cause}"), &own)
}

/// Fails unless the driven geometry meets every constraint. This measures it afresh, and trusts no step before it.
pub(super) fn check(driven: &ModelData) -> Result<()> {
    for constraint in driven.constraint_ids() {
        let reading = driven.links[constraint].read(&driven.elements, &driven.tolerance).map_err(Error::refusing)?;
        if let Some(miss) = reading.miss {
            let [stated, measured] = [miss.stated, miss.measured].map(|value| driven.show(value, miss.quantity));
            let cause = format!(
                "the result would not meet {}: it measures {measured}, not {stated}",
                spelled(driven, &[constraint])
            );
            return Err(refusal(driven, cause, &[constraint]));
        }
    }
    Ok(())
}

/// Fails if a constraint was lost though all its faces are still there: a distance along an axis, say, after its face
/// has tilted. It cannot be measured, and so is not met.
#[cfg_attr(not(feature = "occt"), allow(dead_code))]
pub(super) fn check_none_lost(old: &ModelData, changes: &[Change]) -> Result<()> {
    let Some(lost) = changes.iter().find(|change| change.kind == ChangeKind::Delete) else { return Ok(()) };
    let own: Vec<ConstraintId> = old.constraint_ids().filter(|&own| old.constraints[own].id == lost.id()).collect();
    Err(refusal(old, format!("the result would not meet {}: {}", spelled(old, &own), lost.reason), &own))
}

fn refusal(model: &ModelData, cause: String, constraints: &[ConstraintId]) -> Error {
    let mut entities = Vec::new();
    for operand in constraints.iter().flat_map(|&own| &model.links[own].on) {
        operand.for_each_base(|entity| entities.extend(entity.face().map(|_| entity)));
    }
    let faces = distinct(entities.into_iter()).into_iter().map(|entity| model.id(entity).to_owned());
    let ids = constraints.iter().map(|&own| model.constraints[own].id.clone());
    Error::new(ErrorKind::Refused, cause).blaming(faces.collect(), ids.collect())
}

fn spelled(model: &ModelData, constraints: &[ConstraintId]) -> String {
    let line = |&own: &ConstraintId| {
        let constraint = &model.constraints[own];
        format!("{}. {}", constraint.id, constraint.notation(model.unit, model.shown_unit, SHOWN_PLACES))
    };
    let mut lines: Vec<String> = constraints.iter().take(SPELLED).map(line).collect();
    lines.extend((constraints.len() > SPELLED).then(|| format!("{} more", constraints.len() - SPELLED)));
    listed(&lines)
}

/// How far the changed values had come at `elements`.
fn limits(model: &ModelData, changed: &[ConstraintId], elements: &[Element]) -> String {
    let reached = |&own: &ConstraintId| {
        let (link, scale) = (&model.links[own], 10_f64.powi(LIMIT_DECIMALS));
        let measured = Link { value: None, ..link.clone() }.read(elements, &model.tolerance).ok()?.measured?;
        let quantity = link.kind.quantity()?;
        let unit = if quantity == Quantity::Length { model.shown_unit.convert(1.0, model.unit) } else { 1.0 };
        let shown = model.show((measured / unit * scale).round() / scale * unit, quantity);
        Some(format!("{} can go only as far as {shown}", spelled(model, &[own])))
    };
    changed.iter().filter_map(reached).take(SPELLED).collect::<Vec<_>>().join("; ")
}
