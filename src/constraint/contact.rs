//! Tangency with a cone or a torus. What it holds depends on where the surfaces touch.

use super::equations::{Equations, NO_SIZES, Placed, Role};
use crate::base::tolerance::constraint::{NO_COMMON_NORMAL, SLANTED};
use crate::geometry::{Element, EntityType, Vec3, Wrench, across, radial, reject};
use EntityType::{Cone, Cylinder, Plane, Sphere, Torus};
use std::f64::consts::TAU;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Contact {
    /// The two are one surface.
    Everywhere,
    /// Round the common axis, as a fillet on a round edge.
    Ring,
    /// Round the tube, as a fillet that runs on into the next.
    Tube,
    /// Along a straight line of the cone.
    Generator,
    Point,
}

/// The torus first, or else the cone.
fn ordered<T: std::ops::Deref<Target = Element>>([first, second]: [T; 2]) -> [T; 2] {
    if first.kind == Torus || first.kind == Cone && second.kind != Torus { [first, second] } else { [second, first] }
}

impl Contact {
    /// The ways in which two elements can touch, those that hold most first.
    pub fn possible(operands: [&Element; 2]) -> &'static [Self] {
        let [a, b] = ordered(operands);
        match (a.kind, b.kind) {
            (Torus, Torus) => &[Self::Everywhere, Self::Ring, Self::Tube, Self::Point],
            (Torus, Cylinder | Sphere) => &[Self::Ring, Self::Tube, Self::Point],
            (Torus, Plane | Cone) | (Cone, Sphere) => &[Self::Ring, Self::Point],
            (Cone, Cone) => &[Self::Everywhere, Self::Generator, Self::Point],
            (Cone, Cylinder) => &[Self::Generator, Self::Point],
            (Cone, Plane) => &[Self::Generator],
            _ => &[],
        }
    }

    /// How far from the elements' own points the equations are taken.
    pub fn reach(self, [a, b]: [&Element; 2]) -> f64 {
        let span = (b.point - a.point).norm() + a.radius() + b.radius();
        if self == Self::Generator { 1.5 * span + 1.0 } else { span }
    }

    /// Writes nothing if the surfaces cannot touch in this way from where they are.
    pub(super) fn write(self, operands: [&Placed; 2], out: &mut Equations) {
        let placed = ordered(operands.map(|placed| *placed));
        let both @ [a, b] = placed.each_ref();
        let sense = a.direction.dot(&b.direction).signum();
        match self {
            Self::Everywhere => {
                out.collinear(both, sense);
                out.no_offset(both, &[Vec3::x(), Vec3::y(), Vec3::z()]);
                out.equal_sizes(both);
            }
            Self::Ring => {
                if b.kind != Sphere {
                    out.collinear(both, sense);
                }
                if b.kind != Plane {
                    out.no_offset(both, &across(&a.direction));
                }
                if a.kind == Torus {
                    nearest_ball(a, [across(&a.direction)[0]], b, out);
                } else {
                    seated_ball(a, b, out);
                }
            }
            Self::Tube => tube(a, b, out),
            Self::Generator => generator(a, b, self.reach([a, b]), out),
            Self::Point if b.kind == Sphere => nearest_ball(b, [Vec3::zeros()], a, out),
            Self::Point if a.kind == Torus => nearest_ball(a, turning_points(a, b), b, out),
            Self::Point => crossing_generators(a, b, out),
        }
    }
}

/// The ball that sweeps a torus, at `outward` from its centre; a sphere is its own ball.
fn ball(element: &Element, outward: &Vec3) -> (Vec3, f64) {
    let radius = element.sizes[usize::from(element.kind == Torus)];
    (element.point + outward * element.sizes[0], radius)
}

fn least_by<T>(items: impl IntoIterator<Item = T>, size: impl Fn(&T) -> f64) -> Option<T> {
    items.into_iter().min_by(|a, b| size(a).abs().total_cmp(&size(b).abs()))
}

/// One row: of `owner`'s balls at these places, the one that best touches `other` does touch it.
fn nearest_ball(owner: &Placed, places: impl IntoIterator<Item = Vec3>, other: &Placed, out: &mut Equations) {
    let gaps = places.into_iter().filter_map(|outward| {
        let (centre, radius) = ball(owner, &outward);
        let mut offset = other.surface_offset(&centre)?;
        offset.normal = across_spines(owner, &outward, other).unwrap_or(offset.normal);
        Some((offset.distance - radius.copysign(offset.distance), centre, outward, offset))
    });
    let Some((gap, centre, outward, offset)) = least_by(gaps, |gap| gap.0) else { return };
    let by_radius = -offset.distance.signum();
    let sizes = if owner.kind == Torus { [offset.normal.dot(&outward), by_radius] } else { [by_radius, 0.0] };
    out.gap([other, owner], Wrench::force(offset.normal, centre), [offset.by_size, sizes], gap, Role::Relation);
}

/// Where a torus's spine runs through another spine, its ball there has no one nearest point on the other surface.
/// The surfaces then touch in the direction across both spines.
fn across_spines(torus: &Element, outward: &Vec3, other: &Element) -> Option<Vec3> {
    let offset = ball(torus, outward).0 - other.point;
    let (from_spine, along) = match other.kind {
        Cylinder => (reject(&offset, &other.direction), other.direction),
        Torus => (offset - radial(&offset, &other.direction) * other.sizes[0], other.direction.cross(&offset)),
        _ => return None,
    };
    let crosses = from_spine.norm() < NO_COMMON_NORMAL * torus.radius();
    torus.direction.cross(outward).cross(&along).try_normalize(NO_COMMON_NORMAL).filter(|_| crosses)
}

/// One row: a sphere on the cone's axis is at the height where it touches.
fn seated_ball(cone: &Placed, sphere: &Placed, out: &mut Equations) {
    let (height, (sin, cos)) = (cone.direction.dot(&(sphere.point - cone.point)), cone.sizes[0].sin_cos());
    let force = Wrench::force(cone.direction * sin * height.signum(), sphere.point);
    let sizes = [[height.abs() * cos, 0.0], [-1.0, 0.0]];
    out.gap([cone, sphere], force, sizes, height.abs() * sin - sphere.radius(), Role::Relation);
}

/// Where the torus's spine comes nearest to, or furthest from, the other surface.
fn turning_points(torus: &Element, other: &Element) -> Vec<Vec3> {
    const STEPS: u32 = 48;
    let [first, second] = across(&torus.direction);
    let outward = |angle: f64| first * angle.cos() + second * angle.sin();
    let is_receding = |angle: f64| {
        let offset = other.surface_offset(&ball(torus, &outward(angle)).0);
        offset.is_some_and(|offset| offset.normal.dot(&torus.direction.cross(&outward(angle))) > 0.0)
    };
    let step_angle = |step: u32| 0.01 + TAU * f64::from(step) / f64::from(STEPS);
    let brackets = (0..STEPS).map(|step| (step_angle(step), step_angle(step + 1)));
    let bisect = |(mut low, mut high): (f64, f64)| {
        let at_low = is_receding(low);
        for _ in 0..48 {
            let middle = (low + high) / 2.0;
            *(if is_receding(middle) == at_low { &mut low } else { &mut high }) = middle;
        }
        outward(low)
    };
    brackets.filter(|&(low, high)| is_receding(low) != is_receding(high)).map(bisect).collect()
}

/// The spines touch, and the tubes are equally thick.
fn tube(torus: &Placed, other: &Placed, out: &mut Equations) {
    let (axis, offset) = (torus.direction, other.point - torus.point);
    // The point of the other spine nearest to `point`, and the way out from its centre of curvature.
    let foot = |point: &Vec3| match other.kind {
        Sphere => (other.point, Vec3::zeros()),
        Cylinder => (point - reject(&(point - other.point), &other.direction), Vec3::zeros()),
        _ => {
            let outward = radial(&(point - other.point), &other.direction);
            (ball(other, &outward).0, outward)
        }
    };
    let towards = match other.kind {
        Torus if axis.cross(&other.direction).norm() > SLANTED => other.direction,
        Cylinder => reject(&offset, &other.direction),
        _ => offset,
    };
    let sides = [1.0, -1.0].map(|side| radial(&towards, &axis) * side);
    let apart = |outward: &Vec3| (foot(&ball(torus, outward).0).0 - ball(torus, outward).0).norm();
    let Some(outward) = least_by(sides, apart) else { return };
    let junction = ball(torus, &outward).0;
    let (nearest, other_outward) = foot(&junction);
    for across in [axis, outward] {
        let sizes = [[-across.dot(&outward), 0.0], [across.dot(&other_outward), 0.0]];
        out.gap(
            [torus, other],
            Wrench::force(across, junction),
            sizes,
            across.dot(&(nearest - junction)),
            Role::Relation,
        );
    }
    if other.kind != Sphere {
        // A kink towards the difference in curvature is taken up by sliding the junction along.
        let tangent = axis.cross(&outward);
        let along = if other.kind == Torus { other.direction.cross(&other_outward) } else { other.direction };
        let bend = radial(&(outward * other.sizes[0] - other_outward * torus.sizes[0]), &tangent);
        out.turn([torus, other], bend, tangent.cross(&along).dot(&bend) * tangent.dot(&along).signum(), Role::Relation);
    }
    out.sizes(&[(torus, 1, -1.0), (other, usize::from(other.kind == Torus), 1.0)], 0.0, Role::Relation);
}

/// One row: the surfaces, which are both near `point`, have no gap there.
fn gap_at(point: Vec3, a: &Placed, b: &Placed, out: &mut Equations) {
    if let (Some(from_a), Some(from_b)) = (a.surface_offset(&point), b.surface_offset(&point)) {
        let sense = from_a.normal.dot(&from_b.normal).signum();
        let sizes = [from_a.by_size, from_b.by_size.map(|rate| -sense * rate)];
        let gap = from_a.distance - sense * from_b.distance;
        out.gap([a, b], Wrench::force(from_a.normal, point), sizes, gap, Role::Relation);
    }
}

/// No gap at two points of the cone's nearest straight line, and the axes in one plane.
fn generator(cone: &Placed, other: &Placed, reach: f64, out: &mut Equations) {
    let (axis, offset) = (cone.direction, other.point - cone.point);
    let is_slanted = other.kind == Plane || axis.cross(&other.direction).norm() > SLANTED;
    let outward = radial(if is_slanted { &other.direction } else { &offset }, &axis);
    let (sin, cos) = cone.sizes[0].sin_cos();
    let lines = [sin, -sin].map(|sin| [1.0, 2.0].map(|step| cone.point + (axis * cos + outward * sin) * reach * step));
    let gap = |point: &Vec3| other.surface_offset(point).map_or(0.0, |offset| offset.distance.abs());
    for point in least_by(lines, |points| points.iter().map(gap).sum()).into_iter().flatten() {
        gap_at(point, cone, other, out);
    }
    if other.kind != Plane {
        let force = axis.cross(&other.direction);
        let wrench = Wrench { force, at: other.point, couple: other.direction.cross(&offset.cross(&axis)) };
        out.gap([cone, other], wrench, [NO_SIZES; 2], force.dot(&offset), Role::Relation);
    }
}

/// A cone and a cone or cylinder touch where a straight line of each crosses, in a common tangent plane.
fn crossing_generators(cone: &Placed, other: &Placed, out: &mut Equations) {
    let (first, second) = (cone.direction, other.direction);
    let (cross, cos) = (first.cross(&second), first.dot(&second));
    let slope = cone.sizes[0].sin();
    let other_slope = if other.kind == Cone { other.sizes[0].sin() } else { 0.0 };
    let signs = (0..8).map(|bits| [1, 2, 4].map(|bit| if bits & bit == 0 { 1.0 } else { -1.0 }));
    let crossings = signs.filter_map(|[nappe, side, wall]| {
        let lean = other_slope * nappe;
        let in_plane = (first * (slope - lean * cos) + second * (lean - slope * cos)) / cross.norm_squared();
        let normal = in_plane + cross.try_normalize(NO_COMMON_NORMAL)? * (1.0 - in_plane.norm_squared()).sqrt() * side;
        let start = other.point + normal * other.radius() * wall - cone.point;
        let (along, other_along) = (reject(&first, &normal), reject(&second, &normal));
        let step = start.cross(&other_along).dot(&normal) / along.cross(&other_along).dot(&normal);
        step.is_finite().then(|| (normal.dot(&start), cone.point + along * step))
    });
    if let Some((_, point)) = least_by(crossings, |crossing| crossing.0) {
        gap_at(point, cone, other, out);
    }
}
