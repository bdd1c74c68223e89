//! What a finished [`Elimination`] can answer.

use super::elimination::Pivot;
use super::{Dependencies, Elimination, Random};
use crate::base::ids::{Id, RowId};
use crate::base::tolerance::rank::CANCELLED;
use nalgebra::{SMatrix, Vector3};

/// How many kernel vectors one pass draws.
pub(crate) const LANES: usize = 2;

/// One node's three columns in each of [`LANES`] vectors, a vector to a row.
pub(crate) type Lanes = SMatrix<f64, LANES, 3>;

impl Elimination {
    /// The pivots that are rows of the matrix, each with its multipliers.
    fn steps(&self) -> impl DoubleEndedIterator<Item = (&Pivot, &[(RowId, f64)])> {
        self.pivots.iter().enumerate().skip(self.pins.entries().len()).map(|(index, pivot)| {
            let start = index.checked_sub(1).map_or(0, |previous| self.pivots[previous].end);
            (pivot, &self.multipliers[start as usize..pivot.end as usize])
        })
    }

    /// Moves `x` along each pivot in reverse until that pivot's row is met. A node's later pivots
    /// are at right angles to its earlier ones, so the rows met before stay met.
    fn substitute<const N: usize>(&self, x: &mut [SMatrix<f64, N, 3>], target: impl Fn(usize) -> f64) {
        for pivot in self.pivots.iter().rev() {
            let mut excess = SMatrix::<f64, N, 1>::repeat(-target(pivot.row.index()));
            let mut direction = Vector3::zeros();
            for entry in &self.entries[self.rows[pivot.row].entries.range()] {
                excess += x[entry.node as usize] * entry.vector;
                if entry.node == pivot.node {
                    direction = entry.vector;
                }
            }
            x[pivot.node as usize] -= excess * (direction / direction.norm_squared()).transpose();
        }
    }

    /// Random vectors of the kernel, zero along the pins.
    pub fn kernel_samples(&self, random: &mut Random) -> Vec<Lanes> {
        let mut samples: Vec<_> = (0..self.node_count()).map(|_| Lanes::from_fn(|_, _| random.draw())).collect();
        self.substitute(&mut samples, |_| 0.0);
        samples
    }

    /// A vector on which the basis rows take the values in `targets`.
    /// What the dependent rows then miss by is left at their places in `targets`.
    pub fn solve(&self, targets: &mut [f64]) -> Vec<Vector3<f64>> {
        self.weigh_by_stresses(targets);
        let mut solution = vec![SMatrix::<f64, 1, 3>::zeros(); self.node_count()];
        self.substitute(&mut solution, |row| targets.get(row).copied().unwrap_or(0.0));
        solution.iter().map(SMatrix::transpose).collect()
    }
}

impl Dependencies for Elimination {
    fn dependent_rows(&self) -> &[RowId] {
        &self.dependent
    }

    fn complete_stress(&self, weights: &mut [f64]) {
        for (pivot, multipliers) in self.steps().rev() {
            let (mut sum, mut size) = (0.0, 0.0);
            for &(row, multiplier) in multipliers {
                let term = multiplier * weights[row];
                sum -= term;
                size += term.abs();
            }
            weights[pivot.row] = if sum.abs() <= CANCELLED * size { 0.0 } else { sum };
        }
    }

    fn weigh_by_stresses(&self, numbers: &mut [f64]) {
        for (pivot, multipliers) in self.steps() {
            let number = numbers[pivot.row];
            if number != 0.0 {
                multipliers.iter().for_each(|&(row, multiplier)| numbers[row] -= multiplier * number);
            }
        }
    }
}
