//! A face that is tangent to two others, its *supports*: `fillet`, and `tangent` with three operands.
//!
//! Two separate tangencies would each hold the face's direction, and so say it twice. Here the direction is taken once,
//! and each support then adds one row, for the gap. Nothing is held among the supports.

use super::equations::{Equations, Placed, Role};
use crate::base::tolerance::Tolerance;
use crate::base::tolerance::constraint::{LEAST_CROSSING, SLANTED};
use crate::geometry::{Carrier, Element, EntityType::*, Vec3, Wrench, across, reject};

/// How a ball lies to a surface that it touches.
#[derive(Clone, Copy, Debug)]
struct Seat {
    /// The sign of its centre's offset from the surface.
    side: f64,
    /// Whether the ball is the larger of two cylinders, with the other inside it.
    encloses: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Between {
    seats: [Seat; 2],
    /// Whether the supports face each other across the face, so that their gap decides its radius.
    is_full_round: bool,
    /// With given sizes, whether each support's gap still says where the face is.
    locates: [bool; 2],
    /// A fillet's.
    radius: Option<f64>,
}

/// The centre and the slot of the radius of a ball that sweeps a cylinder or torus, and its way out from a torus's axis.
fn ball(element: &Element) -> (Vec3, usize, Vec3) {
    let outward = if element.kind == Torus { across(&element.direction)[0] } else { Vec3::zeros() };
    (element.point + outward * element.sizes[0], usize::from(element.kind == Torus), outward)
}

/// The radius of a cylinder, of a torus's tube, or of the ball that sweeps a spline fillet.
pub(super) fn ball_radius(element: &Element) -> f64 {
    element.sizes[usize::from(element.kind != Cylinder)]
}

/// A plane has no ball, so there the support's touches it.
fn ball_and_surface<T>(is_plane: bool, face: T, support: T) -> [T; 2] {
    if is_plane { [support, face] } else { [face, support] }
}

impl Seat {
    /// The seat that the geometry is nearest to, and the normal at the contact.
    fn read([owner, surface]: [&Element; 2]) -> Option<(Self, Vec3)> {
        let offset = surface.surface_offset(&ball(owner).0)?;
        let can_enclose = owner.kind == Cylinder && surface.kind == Cylinder;
        let seats = [(1.0, false), (-1.0, false), (1.0, can_enclose)].map(|(side, encloses)| Self { side, encloses });
        let miss = |seat: &Self| seat.gap(offset.distance, [owner, surface]).abs();
        Some((seats.into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b)))?, offset.normal))
    }

    fn gap(self, distance: f64, [owner, surface]: [&Element; 2]) -> f64 {
        distance + if self.encloses { 2.0 * surface.radius() } else { 0.0 } - self.side * ball_radius(owner)
    }

    fn write(self, [owner, surface]: [&Placed; 2], out: &mut Equations) -> Option<()> {
        let (centre, slot, outward) = ball(owner);
        let mut offset = surface.surface_offset(&centre)?;
        let mut sizes = [offset.normal.dot(&outward), 0.0];
        sizes[slot] -= self.side;
        offset.by_size[0] += if self.encloses { 2.0 } else { 0.0 };
        let (force, gap) = (Wrench::force(offset.normal, centre), self.gap(offset.distance, [owner, surface]));
        out.gap([surface, owner], force, [offset.by_size, sizes], gap, Role::Relation);
        Some(())
    }
}

impl Between {
    /// `radius` is a fillet's. `None` if it has no meaning for these elements.
    pub(super) fn read([face, a, b]: [&Element; 3], radius: Option<f64>, tolerance: &Tolerance) -> Option<Self> {
        let fits = |support: &Element| match face.kind {
            Plane => support.kind == Cylinder && radius.is_none(),
            Cylinder => matches!(support.kind, Plane | Cylinder),
            Torus => matches!(support.kind, Plane | Cylinder | Cone | Torus | Sphere),
            _ => false,
        };
        let has_axis = [a, b].iter().any(|support| support.carrier() == Some(Carrier::Axis));
        let is_one_axis = face.kind == Plane && reject(&(b.point - a.point), &a.direction).norm() <= tolerance.length;
        (fits(a) && fits(b) && (has_axis || face.kind != Torus) && !is_one_axis).then_some(())?;
        let [(first, from_first), (second, from_second)] = [
            Seat::read(ball_and_surface(face.kind == Plane, face, a))?,
            Seat::read(ball_and_surface(face.kind == Plane, face, b))?,
        ];
        let is_full_round = face.kind != Plane && from_first.cross(&from_second).norm() <= LEAST_CROSSING;
        let [rise, other_rise] = [from_first, from_second].map(|normal| normal.dot(&face.direction).abs());
        let locates = match face.kind {
            // A torus that keeps its sizes can only slide along its axis.
            Torus => [rise >= other_rise && rise > SLANTED, other_rise > rise && other_rise > SLANTED],
            _ => [true, !is_full_round],
        };
        (radius.is_none() || !is_full_round).then_some(Self { seats: [first, second], is_full_round, locates, radius })
    }

    pub(super) fn write(&self, [face, a, b]: [&Placed; 3], out: &mut Equations) -> Option<()> {
        let square = |support: &Placed, out: &mut Equations| {
            let (axis, cos) = (face.direction.cross(&support.direction), face.direction.dot(&support.direction));
            out.turn([support, face], axis, cos, Role::Relation);
        };
        match (face.kind, [a, b].into_iter().find(|support| support.carrier() == Some(Carrier::Axis))) {
            (Torus, Some(axis)) => out.coaxial([axis, face]),
            (Cylinder, Some(axis)) => out.collinear([axis, face], axis.direction.dot(&face.direction).signum()),
            (Cylinder, None) if !self.is_full_round => [a, b].into_iter().for_each(|support| square(support, out)),
            _ => square(a, out),
        }
        for ((support, seat), locates) in [a, b].into_iter().zip(self.seats).zip(self.locates) {
            if locates || out.sizes_are_free() {
                seat.write(ball_and_surface(face.kind == Plane, face, support), out)?;
            }
        }
        if let Some(radius) = self.radius {
            out.sizes(&[(face, ball(face).1, 1.0)], radius, Role::Value);
        }
        Some(())
    }
}
