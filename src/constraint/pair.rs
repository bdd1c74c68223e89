//! Constraints between two planes, axes or points.
//!
//! Each is at most one condition on the directions and one on the positions. A dot product has no
//! gradient at 0° and 180°, nor a distance at zero, so those are conditions of their own.

use super::ConstraintType;
use super::equations::{Equations, NO_SIZES, Placed, Role};
use super::form::{Form, Miss, Reading};
use crate::base::tolerance::Tolerance;
use crate::base::tolerance::constraint::{NO_AXIS, NO_COMMON_NORMAL, ROUNDING, SMALL_ANGLE};
use crate::geometry::{Carrier, Element, Vec3, Wrench, across, radial, reject};
use std::f64::consts::FRAC_PI_2;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Orientation {
    Free,
    Collinear {
        opposed: bool,
    },
    /// The angle between the directions, in radians.
    Angle(f64),
}

/// How the second operand's point lies to the first operand.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Position {
    Free,
    /// At a signed distance from the plane.
    OffPlane,
    OnAxis,
    OffAxis,
    /// The two axes pass at a signed distance.
    Skew,
    OnPoint,
    OffPoint,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair {
    orientation: Orientation,
    position: Position,
    /// The distance is this, plus each radius times its sign.
    offset: f64,
    radius_signs: [i8; 2],
    /// The operands are taken in the order plane, axis, point.
    swapped: bool,
    /// The role of the last equation.
    role: Role,
}

/// The two operands in order, and the measures that every type needs.
struct Layout<'a> {
    a: &'a Element,
    b: &'a Element,
    carriers: (Carrier, Carrier),
    sin: f64,
    cos: f64,
    tolerance: &'a Tolerance,
}

impl Layout<'_> {
    fn collinear(&self) -> Orientation {
        Orientation::Collinear { opposed: self.cos < 0.0 }
    }

    fn is_plane_and_axis(&self) -> bool {
        self.carriers == (Carrier::Plane, Carrier::Axis)
    }

    /// An axis is parallel to a plane when it is at right angles to the normal.
    fn aligned(&self, parallel: bool) -> Orientation {
        if parallel == self.is_plane_and_axis() { Orientation::Angle(FRAC_PI_2) } else { self.collinear() }
    }

    /// The angle as users state it, in degrees.
    fn angle(&self) -> f64 {
        if self.is_plane_and_axis() { self.cos.abs().atan2(self.sin) } else { self.sin.atan2(self.cos) }.to_degrees()
    }

    fn at_angle(&self, degrees: f64) -> Orientation {
        let stated = degrees.to_radians();
        let between = if self.is_plane_and_axis() { FRAC_PI_2 - stated.copysign(self.cos) } else { stated };
        if between.sin() <= self.tolerance.angle {
            Orientation::Collinear { opposed: between > FRAC_PI_2 }
        } else {
            Orientation::Angle(between)
        }
    }

    /// What a distance holds, short of its being zero.
    #[inline]
    fn apart(&self, force_parallel: bool) -> (Orientation, Position) {
        match self.carriers {
            (Carrier::Plane, Carrier::Point) => (Orientation::Free, Position::OffPlane),
            (Carrier::Plane, _) => (self.aligned(true), Position::OffPlane),
            (Carrier::Axis, Carrier::Point) => (Orientation::Free, Position::OffAxis),
            (Carrier::Axis, _) if force_parallel || self.sin <= self.tolerance.angle => {
                (self.collinear(), Position::OffAxis)
            }
            (Carrier::Axis, _) => (Orientation::Free, Position::Skew),
            (Carrier::Point, _) => (Orientation::Free, Position::OffPoint),
        }
    }

    /// By how much the directions miss `orientation`, in radians.
    #[inline]
    fn tilt(&self, orientation: Orientation) -> f64 {
        let small_angle = |sin: f64, cos: f64| if cos > 0.0 && sin < SMALL_ANGLE { sin } else { sin.atan2(cos) };
        match orientation {
            Orientation::Free => 0.0,
            Orientation::Collinear { opposed } => small_angle(self.sin, if opposed { -self.cos } else { self.cos }),
            Orientation::Angle(FRAC_PI_2) => small_angle(self.cos.abs(), self.sin),
            Orientation::Angle(target) => (self.sin.atan2(self.cos) - target).abs(),
        }
    }
}

impl Position {
    /// The force whose work is the change in distance, and the distance.
    #[inline]
    fn separation(self, a: &Element, b: &Element) -> (Wrench, f64) {
        let offset = b.point - a.point;
        let (direction, at) = match self {
            Self::Free => (Vec3::zeros(), b.point),
            Self::OffPlane => (a.direction, b.point),
            Self::OnAxis | Self::OffAxis => (radial(&offset, &a.direction), b.point),
            Self::OnPoint | Self::OffPoint => (offset.try_normalize(0.0).unwrap_or(Vec3::x()), b.point),
            Self::Skew => {
                let normal = a.direction.cross(&b.direction);
                if normal.norm_squared() < NO_COMMON_NORMAL * NO_COMMON_NORMAL {
                    return Self::OffAxis.separation(a, b);
                }
                let along = offset.cross(&a.direction).dot(&normal) / normal.norm_squared();
                (normal.normalize(), b.point + b.direction * along)
            }
        };
        (Wrench::force(direction, at), direction.dot(&offset))
    }

    fn closed(self) -> Self {
        match self {
            Self::OffAxis => Self::OnAxis,
            Self::OffPoint => Self::OnPoint,
            other => other,
        }
    }
}

impl Pair {
    /// Reads a constraint on two elements, or `None` if it has no meaning for them.
    #[inline]
    pub fn read(
        kind: ConstraintType,
        [first, second]: [&Element; 2],
        stated: Option<f64>,
        tolerance: &Tolerance,
    ) -> Option<Reading> {
        use ConstraintType::*;
        let mut carriers = (first.carrier()?, second.carrier()?);
        if kind == Concentric {
            carriers = (first.has_centre() && second.has_centre()).then_some((Carrier::Point, Carrier::Point))?;
        }
        let swapped = carriers.0 > carriers.1;
        let (a, b, carriers) =
            if swapped { (second, first, (carriers.1, carriers.0)) } else { (first, second, carriers) };
        let (sin, cos) = (a.direction.cross(&b.direction).norm(), a.direction.dot(&b.direction));
        let layout = Layout { a, b, carriers, sin, cos, tolerance };
        let (orientation, position, role) = (Orientation::Free, Position::Free, Role::Relation);
        let pair = Self { orientation, position, offset: 0.0, radius_signs: [0; 2], swapped, role };
        match kind {
            Parallel | Perpendicular | Angle if carriers.1 != Carrier::Point => {
                Some(pair.oriented(kind, stated, &layout))
            }
            Coaxial if carriers != (Carrier::Axis, Carrier::Axis) => None,
            Tangent if !a.kind.has_radius() && !b.kind.has_radius() => None,
            Distance | Coincident | Coaxial | Concentric | Tangent => Some(pair.positioned(kind, stated, &layout)),
            _ => None,
        }
    }

    fn oriented(mut self, kind: ConstraintType, stated: Option<f64>, layout: &Layout) -> Reading {
        let measured = (kind == ConstraintType::Angle).then(|| layout.angle());
        let value = stated.or(measured);
        self.orientation =
            value.map_or_else(|| layout.aligned(kind == ConstraintType::Parallel), |v| layout.at_angle(v));
        if value.is_some() && matches!(self.orientation, Orientation::Angle(_)) {
            self.role = Role::Value;
        }
        let miss = (layout.tilt(self.orientation) > layout.tolerance.angle).then(|| {
            let measured = layout.angle();
            let parallel = if measured > 90.0 { 180.0 } else { 0.0 };
            Miss::angle(value.unwrap_or(if kind == ConstraintType::Parallel { parallel } else { 90.0 }), measured)
        });
        Reading { form: Form::Pair(self), measured, miss }
    }

    #[inline]
    fn positioned(mut self, kind: ConstraintType, stated: Option<f64>, layout: &Layout) -> Reading {
        let Layout { a, b, tolerance, .. } = *layout;
        let is_spaced = matches!(kind, ConstraintType::Distance | ConstraintType::Tangent);
        (self.orientation, self.position) = layout.apart(!is_spaced);
        let signed = self.position.separation(a, b).1;
        let (distance, side) = (signed.abs(), if signed < -ROUNDING * a.point.amax() { -1 } else { 1 });
        let mut wanted = if is_spaced { stated.unwrap_or(distance) } else { 0.0 };
        if kind == ConstraintType::Tangent {
            let (outside, inside) = (a.radius() + b.radius(), (a.radius() - b.radius()).abs());
            let is_inside = (distance - inside).abs() < (distance - outside).abs();
            let larger = if a.radius() > b.radius() { side } else { -side };
            (wanted, self.radius_signs) = if is_inside { (inside, [larger, -larger]) } else { (outside, [side; 2]) };
        } else if wanted.abs() > tolerance.length {
            // A negative distance is on the other side from where the geometry is.
            (self.offset, self.role) = (wanted * f64::from(side), Role::Value);
        }
        if wanted.abs() <= tolerance.length {
            self.position = self.position.closed();
        }
        let tilt = layout.tilt(self.orientation);
        let miss = if tilt > tolerance.angle {
            Some(Miss::angle(0.0, tilt.to_degrees()))
        } else {
            // Within the angle's tolerance, the distance still depends on where it is measured.
            let allowed = tolerance.length + tilt * (b.point - a.point).norm() + ROUNDING * a.point.amax();
            ((distance - wanted).abs() > allowed).then(|| Miss::length(wanted, distance))
        };
        Reading { form: Form::Pair(self), measured: (kind == ConstraintType::Distance).then_some(distance), miss }
    }

    /// Whether the distance is taken along a direction, and so has two sides.
    pub fn has_sides(&self) -> bool {
        matches!(self.position, Position::OffPlane | Position::Skew)
    }

    /// Whether its value can be met in several ways that lie apart, as a bar's length can by mirror images.
    pub fn has_branches(&self) -> bool {
        matches!(self.position, Position::OffAxis | Position::OffPoint | Position::Skew)
    }

    pub fn is_skew(&self) -> bool {
        self.position == Position::Skew
    }

    /// The conditions without their values, to tell whether two readings have the same equations.
    pub fn has_rows_of(&self, other: &Self) -> bool {
        use std::mem::discriminant;
        discriminant(&self.orientation) == discriminant(&other.orientation) && self.position == other.position
    }

    /// The equations that have a gradient where a relation is not met: a missed incidence becomes
    /// a distance that should be zero, and missed collinearity an angle.
    pub fn relaxed(mut self, operands: [&Element; 2], tolerance: &Tolerance) -> Self {
        let [a, b] = self.ordered(operands);
        let (sin, cos) = (a.direction.cross(&b.direction).norm(), a.direction.dot(&b.direction));
        let is_tilted = match self.orientation {
            Orientation::Collinear { opposed } if sin > tolerance.angle => {
                self.orientation = Orientation::Angle(if opposed { std::f64::consts::PI } else { 0.0 });
                true
            }
            Orientation::Collinear { .. } | Orientation::Free => false,
            Orientation::Angle(_) => cos.abs() > tolerance.angle,
        };
        let is_apart = |gap: Vec3| gap.norm() > tolerance.length;
        self.position = match self.position {
            _ if is_tilted => Position::Free,
            Position::OnAxis if is_apart(reject(&(b.point - a.point), &a.direction)) => Position::OffAxis,
            Position::OnPoint if is_apart(b.point - a.point) => Position::OffPoint,
            other => other,
        };
        self
    }

    fn ordered<T>(&self, [first, second]: [T; 2]) -> [T; 2] {
        if self.swapped { [second, first] } else { [first, second] }
    }

    #[inline]
    pub(super) fn write(&self, operands: [&Placed; 2], out: &mut Equations) {
        let both @ [a, b] = self.ordered(operands);
        match self.orientation {
            Orientation::Free => {}
            Orientation::Collinear { opposed } => out.collinear(both, if opposed { -1.0 } else { 1.0 }),
            Orientation::Angle(target) => {
                let (cross, cos) = (a.direction.cross(&b.direction), a.direction.dot(&b.direction));
                let is_nearly_square = target == FRAC_PI_2 && cos.abs() < SMALL_ANGLE;
                let residual = if is_nearly_square { -cos } else { cross.norm().atan2(cos) - target };
                let axis = cross.try_normalize(NO_AXIS).unwrap_or_else(|| across(&a.direction)[0]);
                out.turn(
                    both,
                    axis,
                    residual,
                    if self.position == Position::Free { self.role } else { Role::Relation },
                );
            }
        }
        match self.position {
            Position::Free => return,
            Position::OnAxis => out.no_offset(both, &across(&a.direction)),
            Position::OnPoint => out.no_offset(both, &[Vec3::x(), Vec3::y(), Vec3::z()]),
            _ => {
                let (force, distance) = self.position.separation(a, b);
                let (mut sizes, mut residual) = ([NO_SIZES; 2], distance - self.offset);
                for (index, operand) in both.into_iter().enumerate() {
                    if self.radius_signs[index] != 0 && operand.kind.has_radius() {
                        sizes[index][0] = -f64::from(self.radius_signs[index]);
                        residual += sizes[index][0] * operand.radius();
                    }
                }
                return out.gap(both, force, sizes, residual, self.role);
            }
        }
        if self.radius_signs != [0; 2] {
            out.equal_sizes(both);
        }
    }
}
