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
    let read = |kind: ConstraintType, value: Option<f64>| {
        let mut other = Constraint { kind, value, ..constraint.clone() };
        model.link(&mut other).map(|(link, reading)| (other, link, reading))
    };
    let (link, reading) = match read(constraint.kind, constraint.value) {
        Ok((_, link, reading)) => (link, reading),
        Err(error) => return Refit::Drop(error.cause().to_owned()),
    };
    let holding = |kind: ConstraintType| {
        let (other, _, reading) = read(kind, None).ok().filter(|read| read.2.miss.is_none())?;
        Some(Constraint { value: reading.measured.map(|value| round_value(value, model)), ..other })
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
