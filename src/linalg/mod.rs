//! Rank-revealing factorisations. Nothing here knows about geometry.

mod arena;
mod echelon;
mod elimination;
mod pins;
mod pivot_queue;
mod pivoted_qr;
mod reduction;
mod substitution;

pub(crate) use echelon::Echelon;
pub(crate) use elimination::Elimination;
pub(crate) use pivoted_qr::PivotedQr;
pub(crate) use reduction::Reducer;
pub(crate) use substitution::{LANES, Lanes};

use crate::base::ids::RowId;
use nalgebra::Vector3;

/// The part of a sparse row that falls in one node: a block of three columns.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Entry {
    pub node: u32,
    pub vector: Vector3<f64>,
}

/// The linear dependencies among the rows of a factored matrix.
///
/// A dependency is a weight for each row such that the weighted rows sum to zero. Statics calls it a self-stress.
/// Its weights on the dependent rows can be chosen freely, and fix the others.
pub(crate) trait Dependencies {
    /// The rows outside the chosen basis.
    fn dependent_rows(&self) -> &[RowId];

    /// Given weights on the dependent rows and zeros elsewhere, fills in the rest of the stress.
    fn complete_stress(&self, weights: &mut [f64]);

    /// Given a number for each row, leaves at each dependent row the sum of those numbers weighted
    /// by that row's own stress. The other places are overwritten.
    fn weigh_by_stresses(&self, numbers: &mut [f64]);
}

/// Seeded random numbers of either sign, kept away from zero.
pub(crate) struct Random(fastrand::Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    #[inline]
    pub fn draw(&mut self) -> f64 {
        let centred = self.0.u64(..) as i64 as f64 * (i64::MAX as f64).recip();
        centred + 0.25_f64.copysign(centred)
    }
}

/// Of two vectors of one length. Four sums run side by side, since each addition waits for the one before.
#[inline]
pub(crate) fn dot(first: &[f64], second: &[f64]) -> f64 {
    let ((fours, rest), (other_fours, other_rest)) = (first.as_chunks::<4>(), second.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in fours.iter().zip(other_fours) {
        sums = [sums[0] + a[0] * b[0], sums[1] + a[1] * b[1], sums[2] + a[2] * b[2], sums[3] + a[3] * b[3]];
    }
    rest.iter().zip(other_rest).fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (a, b)| sum + a * b)
}

pub(crate) fn max_magnitude(numbers: &[f64]) -> f64 {
    numbers.iter().fold(0.0, |max, number| number.abs().max(max))
}

/// Removes from `vector` its components along the orthonormal vectors packed in `basis`.
pub(crate) fn orthogonalise(vector: &mut [f64], basis: &[f64]) {
    for unit in basis.chunks_exact(vector.len()) {
        let share = dot(unit, vector);
        if share != 0.0 {
            vector.iter_mut().zip(unit).for_each(|(part, unit)| *part -= share * unit);
        }
    }
}

/// Adds to the packed orthonormal `basis` what `vector` has beyond it, if that exceeds `tolerance`.
pub(crate) fn extend_basis(basis: &mut Vec<f64>, vector: &[f64], tolerance: f64) -> bool {
    let known = basis.len();
    basis.extend_from_slice(vector);
    let (old, new) = basis.split_at_mut(known);
    orthogonalise(new, old);
    let mut length = dot(new, new).sqrt();
    let is_new = length > tolerance && known < vector.len() * vector.len();
    if is_new && length < 0.1 {
        // Cancellation has magnified what rounding left along the basis.
        orthogonalise(new, old);
        length = dot(new, new).sqrt();
    }
    if is_new {
        new.iter_mut().for_each(|part| *part /= length);
    } else {
        basis.truncate(known);
    }
    is_new
}
