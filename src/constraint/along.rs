//! Places along one direction: `distance_along`, `aligned` and `centered`.
//!
//! Each is one equation, and holds nothing parallel. What is placed is a point, an axis that is square to the
//! direction, or a plane that faces along it.

use super::equations::{Equations, NO_SIZES, Placed, Role};
use super::form::{Form, Miss, Reading};
use crate::base::tolerance::Tolerance;
use crate::base::units::Quantity;
use crate::geometry::{Carrier, Element, Vec3, Wrench};

pub(crate) fn has_one_place(element: &Element, direction: &Vec3, tolerance: &Tolerance) -> bool {
    match element.carrier() {
        Some(Carrier::Point) => true,
        Some(Carrier::Axis) => element.direction.dot(direction).abs() <= tolerance.angle,
        Some(Carrier::Plane) => element.direction.cross(direction).norm() <= tolerance.angle,
        None => false,
    }
}

/// How far `b` is from `a` along the reference's normal or axis. `None` if that has no meaning for them.
pub(super) fn read([a, b, reference]: [&Element; 3], stated: Option<f64>, tolerance: &Tolerance) -> Option<Reading> {
    let direction = matches!(reference.carrier()?, Carrier::Plane | Carrier::Axis).then_some(reference.direction)?;
    [a, b].iter().all(|end| has_one_place(end, &direction, tolerance)).then_some(())?;
    let (offset, measured, miss) = sided(direction.dot(&(b.point - a.point)), stated, tolerance);
    Some(Reading { form: Form::Along { offset, role: Role::Value }, measured: Some(measured), miss })
}

/// A stated distance is on the side that the geometry is on. Returns the signed target, the distance, and the miss.
pub(super) fn sided(signed: f64, stated: Option<f64>, tolerance: &Tolerance) -> (f64, f64, Option<Miss>) {
    let (measured, side) = (signed.abs(), if signed < -tolerance.length { -1.0 } else { 1.0 });
    let wanted = stated.unwrap_or(measured);
    let miss = ((measured - wanted).abs() > tolerance.length).then(|| Miss::length(wanted, measured));
    (stated.map_or(signed, |own| own * side), measured, miss)
}

pub(super) fn read_aligned(elements: [&Element; 3], tolerance: &Tolerance) -> Option<Reading> {
    let miss = read(elements, Some(0.0), tolerance)?.miss;
    Some(Reading { form: Form::Along { offset: 0.0, role: Role::Relation }, measured: None, miss })
}

pub(super) fn write([a, b, reference]: [&Placed; 3], offset: f64, role: Role, out: &mut Equations) {
    weighted_sum([(a, -1.0), (b, 1.0)].into_iter(), reference, offset, role, out);
}

/// The middle of all but the last two operands is the middle of those two. The last plane gives the direction.
pub(super) fn read_centered(operands: &[Placed], tolerance: &Tolerance) -> Option<Reading> {
    let reference = operands.iter().rposition(|operand| operand.carrier() == Some(Carrier::Plane))?;
    let direction = operands[reference].direction;
    operands.iter().all(|operand| has_one_place(operand, &direction, tolerance)).then_some(())?;
    let apart: f64 = centering(operands).map(|(operand, weight)| weight * direction.dot(&operand.point)).sum();
    Some(Reading { form: Form::Centered { reference }, measured: None, miss: sided(apart, Some(0.0), tolerance).2 })
}

pub(super) fn write_centered(operands: &[Placed], reference: usize, out: &mut Equations) {
    weighted_sum(centering(operands), &operands[reference], 0.0, Role::Relation, out);
}

fn centering<'a>(operands: &'a [Placed<'a>]) -> impl Iterator<Item = (&'a Placed<'a>, f64)> {
    let (inner, outer) = operands.split_at(operands.len() - 2);
    inner.iter().map(|own| (own, 1.0 / inner.len() as f64)).chain(outer.iter().map(|own| (own, -0.5)))
}

/// One row: the places along the reference's direction, with weights that sum to zero, come to `target`.
fn weighted_sum<'a>(
    terms: impl Iterator<Item = (&'a Placed<'a>, f64)>,
    reference: &Placed,
    target: f64,
    role: Role,
    out: &mut Equations,
) {
    let (direction, mut span) = (reference.direction, Vec3::zeros());
    for (operand, weight) in terms {
        out.apply(operand, &Wrench::force(direction * weight, operand.point), NO_SIZES);
        span += (operand.point - reference.point) * weight;
    }
    out.apply(reference, &Wrench::couple(direction.cross(&span)), NO_SIZES);
    out.finish(direction.dot(&span) - target, Quantity::Length, role);
}
