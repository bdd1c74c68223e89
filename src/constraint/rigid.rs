//! `rigid` and `fixed`: the first operand moves as one body with the others.

use super::equations::{Equations, NO_SIZES, Placed, Role};
use crate::geometry::{Body, Site, Twist, Vec3, Wrench};
use crate::linalg::extend_basis;
use crate::units::Quantity;
use arrayvec::ArrayVec;
use nalgebra::{Matrix6, Vector6};

/// Motions this close to invariant count as invariant.
const TOLERANCE: f64 = 1e-5;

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

/// An origin and a unit of length, in which a wrench or a twist is six comparable numbers.
struct Frame {
    origin: Vec3,
    scale: f64,
}

impl Frame {
    fn new(origin: Vec3, reaching: &[Placed]) -> Self {
        Self { origin, scale: reaching.iter().map(|other| (other.point - origin).norm()).fold(1.0, f64::max) }
    }

    fn site(&self, placed: &Placed) -> Site {
        Site::new(placed, &self.origin, self.scale)
    }

    /// The motions that leave all of `others` unchanged, so that they can bear no wrench along them.
    fn unborne(&self, others: &[Placed]) -> ArrayVec<Twist, 3> {
        Body::common_symmetry(others.iter().map(|other| self.site(other)), TOLERANCE)
    }

    fn wrench(&self, numbers: Vector6<f64>) -> Wrench {
        Wrench {
            force: numbers.fixed_rows::<3>(0).into(),
            at: self.origin,
            couple: numbers.fixed_rows::<3>(3) * self.scale,
        }
    }

    fn numbers(&self, wrench: &Wrench) -> Vector6<f64> {
        let moment = (wrench.couple + (wrench.at - self.origin).cross(&wrench.force)) / self.scale;
        Vector6::from_iterator(wrench.force.iter().chain(&moment).copied())
    }
}

/// One row for each wrench that the first operand feels and the others together can bear.
///
/// The others share it by least squares, which ties nothing among them. They do so in a frame of their
/// own, so that all entities that follow the same ones follow the same body.
pub(super) fn write(first: &Placed, others: &[Placed], out: &mut Equations) {
    let shared = Frame::new(others.iter().map(|other| other.point).sum::<Vec3>() / others.len() as f64, others);
    let felt_by = |other| Matrix6::identity() - projector(&orthonormal(&shared.site(other).invariant_motions()));
    let felt: Vec<_> = others.iter().map(felt_by).collect();
    let stiffness = felt.iter().sum::<Matrix6<f64>>() + projector(&orthonormal(&shared.unborne(others)));
    let Some(compliance) = stiffness.cholesky() else { return };

    let own = Frame::new(first.point, others);
    let mut basis = orthonormal(own.site(first).invariant_motions().iter().chain(&own.unborne(others)));
    let unfelt = basis.len();
    for twist in Twist::basis() {
        extend_basis(&mut basis, coordinates(&twist).as_slice(), 0.2);
    }
    for wrench in basis[unfelt..].chunks(6).map(|numbers| own.wrench(Vector6::from_column_slice(numbers))) {
        out.apply(first, &wrench, NO_SIZES);
        let deflection = compliance.solve(&shared.numbers(&wrench));
        for (other, felt) in others.iter().zip(&felt) {
            out.apply(other, &-shared.wrench(felt * deflection), NO_SIZES);
        }
        out.finish(0.0, Quantity::Length, Role::Relation);
    }
}
