//! Finds the plane or cylinder that an exporter wrote as a spline.

use crate::geometry::{Element, EntityType, Tolerance, Vec3, across};
use nalgebra::Matrix3;

/// How far the normals may stray, in radians. A sliver of any surface is near a plane by distance alone.
const NORMAL_TOLERANCE: f64 = 2e-3;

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
    let chords =
        [columns - 1, samples.len() - columns].map(|far| (samples[far].point - samples[0].point).try_normalize(1e-9));
    let axes = chords.into_iter().chain([least_direction(samples.iter().map(|sample| sample.normal))]).flatten();
    let cylinders = axes.filter_map(|axis| fit_cylinder(samples, &centre, axis));
    let fits = cylinders.filter_map(|cylinder| Some((miss(&cylinder, samples)?, cylinder)));
    fits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|fit| fit.1)
}

/// The direction along which the vectors spread least.
fn least_direction(vectors: impl Iterator<Item = Vec3>) -> Option<Vec3> {
    let spread: Matrix3<f64> = vectors.map(|vector| vector * vector.transpose()).sum();
    let eigen = spread.try_symmetric_eigen(f64::EPSILON, 200)?;
    eigen.eigenvectors.column(eigen.eigenvalues.imin()).try_normalize(0.5)
}

/// Across the axis, x² + y² = 2ax + 2by + c is linear in the centre (a, b).
fn fit_cylinder(samples: &[Sample], centre: &Vec3, axis: Vec3) -> Option<Element> {
    let [first, second] = across(&axis);
    let (mut normal_matrix, mut right_side) = (Matrix3::zeros(), Vec3::zeros());
    for offset in samples.iter().map(|sample| sample.point - centre) {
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
            && offset.normal.cross(&sample.normal).norm() <= NORMAL_TOLERANCE;
        fits.then_some(worst.max(offset.distance.abs()))
    })
}
