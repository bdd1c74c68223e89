//! Dimensions to the edge where two surfaces meet: `edge_distance` and `chamfer`.
//!
//! The edge is the line where two planes meet, or the circle where a cone meets a plane that is square to its axis or a
//! cylinder on that axis. It need not be an edge of the solid, so the dimension outlasts a fillet on it. The distance is
//! taken at one point of the edge, and is the same at all.

use super::along::sided;
use super::equations::{Equations, NO_SIZES, Placed, Role};
use super::form::{Form, Reading};
use crate::base::tolerance::Tolerance;
use crate::base::tolerance::constraint::LEAST_CROSSING;
use crate::base::units::Quantity;
use crate::geometry::{Carrier, Element, EntityType::*, Vec3, Wrench, across, radial, reject};
use std::f64::consts::FRAC_PI_4;

/// The first step lands on the edge of surfaces that lie as they should, and the others follow a solver's trial poses.
const STEPS_TO_EDGE: usize = 3;

/// A point of the edge where `a` and `b` meet.
fn meeting(a: &Element, b: &Element) -> Option<Vec3> {
    let (cone, other) = if b.kind == Cone { (b, a) } else { (a, b) };
    let mut point = a.point;
    if cone.kind == Cone {
        let (sin, cos) = cone.sizes[0].sin_cos();
        let height = if other.kind == Plane {
            cone.direction.dot(&(other.point - cone.point))
        } else {
            other.radius() * cos / sin
        };
        point = cone.point + cone.direction * height + across(&cone.direction)[0] * (height.abs() * sin / cos);
    }
    for _ in 0..STEPS_TO_EDGE {
        let [first, second] = [a.surface_offset(&point)?, b.surface_offset(&point)?];
        let [along_first, along_second] = duals(&first.normal, &second.normal)?;
        point -= along_first * first.distance + along_second * second.distance;
    }
    Some(point)
}

/// How the edge moves as each of its two surfaces advances by 1 along its normal. `None` if they are tangent.
fn duals(first: &Vec3, second: &Vec3) -> Option<[Vec3; 2]> {
    let along = first.cross(second);
    (along.norm() > LEAST_CROSSING)
        .then(|| [second.cross(&along), along.cross(first)].map(|dual| dual / along.norm_squared()))
}

/// Whether all of the edge between `a` and `b` is equally far from a plane or an axis.
fn runs_along([a, b, reference]: [&Element; 3], tolerance: &Tolerance) -> bool {
    let is_along = |own: &Vec3, other: &Element| own.cross(&other.direction).norm() <= tolerance.angle;
    let (cone, other) = if b.kind == Cone { (b, a) } else { (a, b) };
    let is_round_cone = |own: &Element| {
        let is_on_axis = reject(&(own.point - cone.point), &cone.direction).norm() <= tolerance.length;
        is_along(&cone.direction, own) && (own.kind == Plane || own.carrier() == Some(Carrier::Axis) && is_on_axis)
    };
    match (cone.kind, other.kind, a.direction.cross(&b.direction).try_normalize(LEAST_CROSSING)) {
        (Cone, Plane | Cylinder, _) => is_round_cone(other) && is_round_cone(reference),
        (Plane, Plane, Some(edge)) if reference.kind == Plane => {
            edge.dot(&reference.direction).abs() <= tolerance.angle
        }
        (Plane, Plane, Some(edge)) => reference.carrier() == Some(Carrier::Axis) && is_along(&edge, reference),
        _ => false,
    }
}

/// What a distance is taken from. To a chamfer, a cylinder is its surface; to other constraints, its axis.
#[derive(Clone, Copy, PartialEq)]
enum From {
    Carrier,
    Surface,
}

/// The signed distance of `point` from the reference, the direction in which it grows, and its rate by the sizes.
fn distance(reference: &Element, from: From, point: &Vec3) -> Option<(f64, Vec3, [f64; 2])> {
    if from == From::Surface || reference.kind == Plane {
        return reference.surface_offset(point).map(|offset| (offset.distance, offset.normal, offset.by_size));
    }
    let outward = radial(&(point - reference.point), &reference.direction);
    Some((outward.dot(&(point - reference.point)), outward, NO_SIZES))
}

fn measure([a, b, reference]: [&Element; 3], from: From) -> Option<f64> {
    Some(distance(reference, from, &meeting(a, b)?)?.0)
}

/// Applies the gradient of `factor` times the distance, and returns that product.
fn apply([a, b, reference]: [&Placed; 3], from: From, factor: f64, out: &mut Equations) -> Option<f64> {
    let point = meeting(a, b)?;
    let (distance, outward, by_size) = distance(reference, from, &point)?;
    let offsets = [a.surface_offset(&point)?, b.surface_offset(&point)?];
    for ((face, offset), dual) in [a, b].into_iter().zip(offsets).zip(duals(&offsets[0].normal, &offsets[1].normal)?) {
        let share = factor * outward.dot(&dual);
        out.apply(face, &Wrench::force(offset.normal * share, point), offset.by_size.map(|rate| -rate * share));
    }
    out.apply(reference, &Wrench::force(outward * -factor, point), by_size.map(|rate| rate * factor));
    Some(distance * factor)
}

/// How far from the third element the first two meet. `None` if that has no meaning for them.
pub(super) fn read(elements: [&Element; 3], stated: Option<f64>, tolerance: &Tolerance) -> Option<Reading> {
    let signed = measure(elements, From::Carrier).filter(|_| runs_along(elements, tolerance))?;
    let (has_sides, (offset, measured, miss)) = (elements[2].kind == Plane, sided(signed, stated, tolerance));
    let form = Form::FromEdge { offset, has_sides };
    (has_sides || measured > tolerance.length).then_some(Reading { form, measured: Some(measured), miss })
}

pub(super) fn write(operands: [&Placed; 3], offset: f64, out: &mut Equations) -> Option<()> {
    let distance = apply(operands, From::Carrier, 1.0, out)?;
    out.finish(distance - offset, Quantity::Length, Role::Value);
    Some(())
}

/// A plane or cone that meets each of two supports equally far from the other.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chamfer {
    /// The side of the second support that it meets the first on.
    side: f64,
    size: f64,
}

impl Chamfer {
    /// With the size that the geometry has. `None` if it has no meaning for these elements.
    pub(super) fn read([face, a, b]: [&Element; 3], stated: Option<f64>, tolerance: &Tolerance) -> Option<(Self, f64)> {
        let is_corner = match (face.kind, a.kind, b.kind) {
            (Plane, Plane, Plane) => duals(&a.direction, &b.direction).is_some(),
            (Cone, Plane, Cylinder) | (Cone, Cylinder, Plane) => true,
            _ => false,
        };
        (is_corner && runs_along([face, a, b], tolerance)).then_some(())?;
        let leg = measure([face, a, b], From::Surface)?;
        let chamfer = Self { side: leg.signum(), size: stated.unwrap_or(leg.abs()) };
        (leg.abs() > tolerance.length).then_some((chamfer, leg.abs()))
    }

    pub(super) fn write(&self, [face, a, b]: [&Placed; 3], out: &mut Equations) -> Option<()> {
        if face.kind == Cone {
            out.coaxial([if a.kind == Cylinder { a } else { b }, face]);
            out.sizes(&[(face, 0, 1.0)], FRAC_PI_4, Role::Relation);
        } else {
            // The three normals lie in one plane, so that it runs along the corner.
            let normals = [face, a, b].map(|own| own.direction);
            for (index, own) in [face, a, b].into_iter().enumerate() {
                let others = normals[(index + 1) % 3].cross(&normals[(index + 2) % 3]);
                out.apply(own, &Wrench::couple(normals[index].cross(&others)), NO_SIZES);
            }
            out.finish(normals[0].dot(&normals[1].cross(&normals[2])), Quantity::Angle, Role::Relation);
            // Its legs are equal if it leans equally to both.
            let mut difference = 0.0;
            for (support, sign) in [(a, 1.0), (b, -1.0)] {
                let normal = support.direction * (sign * face.direction.dot(&support.direction).signum());
                out.apply(face, &Wrench::couple(face.direction.cross(&normal)), NO_SIZES);
                out.apply(support, &Wrench::couple(normal.cross(&face.direction)), NO_SIZES);
                difference += face.direction.dot(&normal);
            }
            out.finish(difference, Quantity::Angle, Role::Relation);
        }
        let leg = apply([face, a, b], From::Surface, self.side, out)?;
        out.finish(leg - self.size, Quantity::Length, Role::Value);
        Some(())
    }
}
