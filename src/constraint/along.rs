//! `distance_along`: how far the second operand is from the first, along the third's normal or axis.
//!
//! It is one equation, and holds nothing parallel. Each of the two is a point, an axis that is square to the direction,
//! or a plane that faces along it.

use super::equations::{Equations, NO_SIZES, Placed, Role};
use super::form::{Form, Miss, Reading};
use crate::base::tolerance::Tolerance;
use crate::base::units::Quantity;
use crate::geometry::{Carrier, Element, Wrench};

/// `None` if it has no meaning for these elements.
pub(super) fn read([a, b, reference]: [&Element; 3], stated: Option<f64>, tolerance: &Tolerance) -> Option<Reading> {
    let direction = matches!(reference.carrier()?, Carrier::Plane | Carrier::Axis).then_some(reference.direction)?;
    let has_one_place = |end: &&Element| match end.carrier() {
        Some(Carrier::Point) => true,
        Some(Carrier::Axis) => end.direction.dot(&direction).abs() <= tolerance.angle,
        Some(Carrier::Plane) => end.direction.cross(&direction).norm() <= tolerance.angle,
        None => false,
    };
    [a, b].iter().all(has_one_place).then_some(())?;
    let signed = direction.dot(&(b.point - a.point));
    let (measured, side) = (signed.abs(), if signed < -tolerance.length { -1.0 } else { 1.0 });
    let wanted = stated.unwrap_or(measured);
    let miss = ((measured - wanted).abs() > tolerance.length).then(|| Miss::length(wanted, measured));
    Some(Reading {
        form: Form::Along { offset: stated.map_or(signed, |own| own * side) },
        measured: Some(measured),
        miss,
    })
}

pub(super) fn write([a, b, reference]: [&Placed; 3], offset: f64, out: &mut Equations) {
    let (direction, span) = (reference.direction, b.point - a.point);
    out.apply(a, &-Wrench::force(direction, a.point), NO_SIZES);
    out.apply(b, &Wrench::force(direction, b.point), NO_SIZES);
    out.apply(reference, &Wrench::couple(direction.cross(&span)), NO_SIZES);
    out.finish(direction.dot(&span) - offset, Quantity::Length, Role::Value);
}
