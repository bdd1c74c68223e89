//! Finds the plain surface or circle that an exporter wrote in a more general form.
//!
//! Each is fitted to sampled points by least squares, and accepted only if every sample, and its normal, is on the fit.

use super::length_along;
use crate::base::tolerance::Tolerance;
use crate::base::tolerance::exchange::{LEAST_ARC, NORMAL_FIT, PROFILE_FIT, SHORTEST_CHORD};
use crate::geometry::{Element, EntityType, Vec3, across, reject};
use nalgebra::Matrix3;
use std::f64::consts::FRAC_PI_2;

/// A point of a face, and the outward normal there; zero where the surface has none.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub point: Vec3,
    pub normal: Vec3,
}

/// The plane or cylinder through a grid of samples with `columns` to a row.
pub(crate) fn recognise(samples: &[Sample], columns: usize) -> Option<Element> {
    if samples.len() < 9 {
        return None;
    }
    let centre = samples.iter().map(|sample| sample.point).sum::<Vec3>() / samples.len() as f64;
    let mut normal = least_direction(samples.iter().map(|sample| sample.point - centre))?;
    normal *= samples.iter().map(|sample| sample.normal.dot(&normal)).sum::<f64>().signum();
    let plane = Element::new(EntityType::Plane, centre, normal);
    if miss(&plane, samples).is_some() {
        return Some(plane);
    }
    // A straight parameter line gives the axis exactly even where the section is approximate.
    let chords = [columns - 1, samples.len() - columns]
        .map(|far| (samples[far].point - samples[0].point).try_normalize(SHORTEST_CHORD));
    let axes = chords.into_iter().chain([least_direction(samples.iter().map(|sample| sample.normal))]).flatten();
    let cylinders = axes.filter_map(|axis| fit_cylinder(samples.iter().map(|sample| sample.point), &centre, axis));
    let fits = cylinders.filter_map(|cylinder| Some((miss(&cylinder, samples)?, cylinder)));
    fits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|fit| fit.1)
}

/// The cone or torus that a surface of revolution is. IGES has no other way to write one.
pub(crate) fn recognise_revolved(surface: &Element, samples: &[Sample]) -> Option<Element> {
    if surface.kind != EntityType::Revolution {
        return None;
    }
    let in_profile = |sample: &Sample| {
        let offset = sample.point - surface.point;
        Vec3::new(reject(&offset, &surface.direction).norm(), surface.direction.dot(&offset), 0.0)
    };
    let profile = || samples.iter().map(in_profile);
    let narrowest = profile().min_by(|a, b| a.x.total_cmp(&b.x))?;
    let slope = profile().max_by(|a, b| a.x.total_cmp(&b.x))? - narrowest;
    let on_axis = |height: f64| surface.point + surface.direction * height;
    let cone = Element {
        kind: EntityType::Cone,
        point: on_axis(narrowest.y - narrowest.x * slope.y / slope.x),
        direction: surface.direction * slope.y.signum(),
        sizes: [slope.x.atan2(slope.y.abs()), 0.0],
    };
    let torus = fit_cylinder(profile(), &narrowest, Vec3::z()).map(|tube| Element {
        kind: EntityType::Torus,
        point: on_axis(tube.point.y),
        direction: surface.direction,
        sizes: [tube.point.x.abs(), tube.radius()],
    });
    [cone].into_iter().chain(torus).find(|fit| miss(fit, samples).is_some_and(|miss| miss <= PROFILE_FIT))
}

/// The circle through the points of a curved edge.
pub(crate) fn recognise_circle(points: &[Vec3]) -> Option<Element> {
    if points.len() < 6 {
        return None;
    }
    let centre = points.iter().sum::<Vec3>() / points.len() as f64;
    let axis = least_direction(points.iter().map(|point| point - centre))?;
    let circle = Element { kind: EntityType::Circle, ..fit_cylinder(points.iter().copied(), &centre, axis)? };
    let is_on = |point: &Vec3| {
        circle.offsets(point, 0.0).iter().all(|offset| offset.distance.abs() <= Tolerance::MILLIMETRES.length)
    };
    (length_along(points) >= LEAST_ARC * circle.radius() && points.iter().all(is_on)).then_some(circle)
}

/// A flat cone is a plane, one that does not taper a cylinder, and a torus with no ring a sphere.
/// `on_face` is a point of the face.
pub(crate) fn simplified(surface: Element, is_hollow: bool, on_face: &Vec3) -> Element {
    let Tolerance { length, angle } = Tolerance::MILLIMETRES;
    match (surface.kind, surface.sizes) {
        (EntityType::Cone, [half_angle, _]) if half_angle >= FRAC_PI_2 - angle => {
            Element::new(EntityType::Plane, *on_face, if is_hollow { surface.direction } else { -surface.direction })
        }
        (EntityType::Cone, [half_angle, _]) if half_angle <= angle => {
            let radius = reject(&(on_face - surface.point), &surface.direction).norm();
            Element { kind: EntityType::Cylinder, sizes: [radius, 0.0], ..surface }
        }
        (EntityType::Torus, [ring, tube]) if ring <= length => {
            Element { kind: EntityType::Sphere, sizes: [tube, 0.0], ..surface }
        }
        _ => surface,
    }
}

/// The direction along which the vectors spread least.
fn least_direction(vectors: impl Iterator<Item = Vec3>) -> Option<Vec3> {
    let spread: Matrix3<f64> = vectors.map(|vector| vector * vector.transpose()).sum();
    let eigen = spread.try_symmetric_eigen(f64::EPSILON, 200)?;
    eigen.eigenvectors.column(eigen.eigenvalues.imin()).try_normalize(0.5)
}

/// Across the axis, x² + y² = 2ax + 2by + c is linear in the centre (a, b).
fn fit_cylinder(points: impl Iterator<Item = Vec3>, centre: &Vec3, axis: Vec3) -> Option<Element> {
    let [first, second] = across(&axis);
    let (mut normal_matrix, mut right_side) = (Matrix3::zeros(), Vec3::zeros());
    for offset in points.map(|point| point - centre) {
        let (x, y) = (offset.dot(&first), offset.dot(&second));
        let row = Vec3::new(2.0 * x, 2.0 * y, 1.0);
        normal_matrix += row * row.transpose();
        right_side += row * (x * x + y * y);
    }
    let fit = normal_matrix.cholesky()?.solve(&right_side);
    let cylinder = Element::new(EntityType::Cylinder, centre + first * fit.x + second * fit.y, axis);
    Some(Element { sizes: [(fit.z + fit.x * fit.x + fit.y * fit.y).sqrt(), 0.0], ..cylinder })
}

/// The furthest that a sample is from the surface; `None` if any is beyond the tolerances.
fn miss(surface: &Element, samples: &[Sample]) -> Option<f64> {
    samples.iter().try_fold(0.0, |worst: f64, sample| {
        let offset = surface.surface_offset(&sample.point)?;
        let fits = offset.distance.abs() <= Tolerance::MILLIMETRES.length
            && offset.normal.cross(&sample.normal).norm() <= NORMAL_FIT;
        fits.then_some(worst.max(offset.distance.abs()))
    })
}
