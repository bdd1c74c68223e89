//! What a constraint should say now that the geometry has changed under it.

use super::propose::round_value;
use crate::base::units::Quantity;
use crate::constraint::{Constraint, ConstraintType, Form, Reading};
use crate::geometry::Carrier;
use crate::model::ModelData;
use ConstraintType::*;

pub(crate) enum Refit {
    Keep,
    /// With the reason.
    Change(Constraint, String),
    Drop(String),
}

/// `was` is how the constraint read before the change, if there is a before.
pub(crate) fn refit(model: &ModelData, constraint: &Constraint, was: Option<&Reading>) -> Refit {
    let (link, reading) = match model.link(&mut constraint.clone()) {
        Ok(read) => read,
        Err(error) => return Refit::Drop(error.cause().to_owned()),
    };
    // A tolerance moves with the value, but does not pass to another type.
    let holding = |kind: ConstraintType| {
        let other = measured(model, Constraint { kind, ..constraint.clone().without_value() })?;
        Some(
            other.value.filter(|_| kind == constraint.kind).map_or(other, |value| constraint.clone().with_value(value)),
        )
    };
    let changed = |other: Constraint| {
        let reason = match (other.kind, other.value.zip(other.kind.quantity())) {
            (Parallel | Perpendicular, _) => format!("they are now {}", other.kind.name()),
            (_, Some((value, quantity))) => format!("it now measures {}", model.show(value, quantity)),
            _ => "the geometry has changed".to_owned(),
        };
        Refit::Change(other, reason)
    };
    let square = || holding(Parallel).or_else(|| holding(Perpendicular));

    // An angle that was square all along is its author's choice, and stays an angle.
    let has_turned = was
        .and_then(|was| was.measured)
        .zip(reading.measured)
        .is_some_and(|(was, now)| (was - now).abs() > model.tolerance.angle.to_degrees());
    if constraint.kind == Angle
        && (reading.miss.is_some() || has_turned)
        && let Some(square) = square()
    {
        return changed(square);
    }
    let Some(miss) = reading.miss else { return Refit::Keep };
    let element = |operand: &crate::geometry::Operand| operand.element(&model.elements);
    let has_plane =
        link.on.iter().any(|operand| element(operand).is_some_and(|element| element.carrier() == Some(Carrier::Plane)));
    let replacement = match constraint.kind {
        Parallel | Perpendicular | Angle => square().or_else(|| holding(Angle)),
        Distance | Coincident if has_plane && miss.quantity == Quantity::Angle => square().or_else(|| holding(Angle)),
        Coincident if has_plane => holding(Distance),
        Aligned => holding(DistanceAlong),
        Centered => off_centre(constraint).find_map(|other| measured(model, other)),
        // A torus has two radii, and the value says which is meant.
        Radius | Diameter => match (was.unwrap_or(&reading).form, element(&link.on[0])) {
            (Form::Size { slot, factor, .. }, Some(element)) if slot < element.kind.size_names().len() => {
                Some(constraint.clone().with_value(round_value(element.sizes[slot] * factor, model)))
            }
            _ => holding(constraint.kind),
        },
        kind if kind.quantity().is_some() => holding(kind),
        _ => None,
    };
    let gap = model.show((miss.measured - miss.stated).abs(), miss.quantity);
    replacement.map_or_else(|| Refit::Drop(format!("the geometry misses it by {gap}")), changed)
}

/// A constraint that has no value yet, with the one that the geometry shows; `None` if it is not met even so.
fn measured(model: &ModelData, mut constraint: Constraint) -> Option<Constraint> {
    let (_, reading) = model.link(&mut constraint).ok().filter(|(_, reading)| reading.miss.is_none())?;
    Some(Constraint { value: reading.measured.map(|value| round_value(value, model)), ..constraint })
}

/// The dimensions that could locate what was centred: from one side, along the normal of a third operand.
fn off_centre(centered: &Constraint) -> impl Iterator<Item = Constraint> {
    let (inner, sides) = centered.on.split_at(centered.on.len() - 2);
    let on = move |kind: ConstraintType, on: Vec<&String>| Constraint {
        kind,
        on: on.into_iter().cloned().collect(),
        ..centered.clone()
    };
    let along = centered.on.iter().rev().flat_map(move |reference| sides.iter().map(move |side| (side, reference)));
    along
        .map(move |(side, reference)| on(DistanceAlong, vec![side, &inner[0], reference]))
        .chain([on(Distance, vec![&sides[0], &inner[0]])])
}
