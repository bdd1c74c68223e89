//! `rigid` and `fixed`: the first operand moves as one body with the others.

use super::equations::{Equations, NO_SIZES, Placed, Role};
use crate::geometry::{Body, Site, Twist, Wrench};
use crate::linalg::extend_basis;
use crate::units::Quantity;
use nalgebra::{Matrix6, Vector6};

/// Motions this close to invariant count as invariant.
const TOLERANCE: f64 = 1e-6;

fn coordinates(twist: &Twist) -> Vector6<f64> {
    Vector6::from_iterator(twist.slide.iter().chain(&twist.turn).copied()).normalize()
}

fn orthonormal<'a>(twists: impl IntoIterator<Item = &'a Twist>) -> Vec<f64> {
    let mut basis = Vec::with_capacity(36);
    for twist in twists {
        extend_basis(&mut basis, coordinates(twist).as_slice(), TOLERANCE);
    }
    basis
}

fn projector(basis: &[f64]) -> Matrix6<f64> {
    basis.chunks(6).map(Vector6::from_column_slice).map(|unit| unit * unit.transpose()).sum()
}

/// One row for each wrench that the first operand feels and the others together can bear. The
/// others share it by least squares, which ties nothing among them.
pub(super) fn write(first: &Placed, others: &[Placed], out: &mut Equations) {
    let scale = others.iter().map(|other| (other.point - first.point).norm()).fold(1.0, f64::max);
    let site = |placed: &Placed| Site::new(placed, &first.point, scale);
    let unborne = Body::common_symmetry(others.iter().map(site), TOLERANCE);
    let felt_by = |other: &Placed| Matrix6::identity() - projector(&orthonormal(&site(other).invariant_motions()));
    let felt: Vec<_> = others.iter().map(felt_by).collect();
    let stiffness = felt.iter().sum::<Matrix6<f64>>() + projector(&orthonormal(&unborne));
    let Some(compliance) = stiffness.cholesky() else { return };

    let mut basis = orthonormal(site(first).invariant_motions().iter().chain(&unborne));
    let unfelt = basis.len();
    for twist in Twist::basis() {
        extend_basis(&mut basis, coordinates(&twist).as_slice(), 0.2);
    }
    let physical = |wrench: Vector6<f64>| Wrench {
        force: wrench.fixed_rows::<3>(0).into(),
        at: first.point,
        couple: wrench.fixed_rows::<3>(3) * scale,
    };
    for wrench in basis[unfelt..].chunks(6).map(Vector6::from_column_slice) {
        out.apply(first, &physical(wrench), NO_SIZES);
        let deflection = compliance.solve(&wrench);
        for (other, felt) in others.iter().zip(&felt) {
            out.apply(other, &-physical(felt * deflection), NO_SIZES);
        }
        out.finish(0.0, Quantity::Length, Role::Relation);
    }
}
