//! What a finished [`Elimination`] can answer.

use super::elimination::Pivot;
use super::{Dependencies, Elimination, Random};
use crate::base::ids::{Id, RowId};
use crate::base::tolerance::rank::CANCELLED;
use nalgebra::{SMatrix, Vector3};
use std::collections::BTreeMap;

/// How many kernel vectors one pass draws.
pub(crate) const LANES: usize = 2;

/// One node's three columns in each of [`LANES`] vectors, a vector to a row.
pub(crate) type Lanes = SMatrix<f64, LANES, 3>;

impl Elimination {
    /// The pivots that are rows of the matrix, each with its multipliers.
    fn steps(&self) -> impl DoubleEndedIterator<Item = (&Pivot, &[(RowId, f64)])> {
        let steps = self.pivots.iter().enumerate().skip(self.pins.entries().len());
        steps.map(|(index, pivot)| (pivot, self.multipliers_of(index)))
    }

    fn multipliers_of(&self, pivot: usize) -> &[(RowId, f64)] {
        let start = pivot.checked_sub(1).map_or(0, |previous| self.pivots[previous].end);
        &self.multipliers[start as usize..self.pivots[pivot].end as usize]
    }

    /// Gives a row's weight in each dependent row's own stress, by that row's place among the dependent ones.
    /// It visits only the rows that this one was subtracted from, and follows no weight that is `negligible`.
    pub fn weights_in_stresses(&self, negligible: f64) -> impl Fn(RowId) -> Vec<(u32, f64)> {
        // A row is subtracted only from later pivots and from dependent rows, so those are numbered last.
        let mut place_of = vec![0; self.rows.len()];
        let in_order = self.pivots.iter().map(|pivot| pivot.row).chain(self.dependent.iter().copied());
        in_order.enumerate().for_each(|(place, row)| place_of[row] = place);
        move |row| {
            let (mut pending, mut weights) = (BTreeMap::from([(place_of[row], 1.0_f64)]), Vec::new());
            while let Some((place, weight)) = pending.pop_first() {
                match place.checked_sub(self.pivots.len()) {
                    _ if weight.abs() <= negligible => {}
                    Some(stress) => weights.push((stress as u32, weight)),
                    None => self.multipliers_of(place).iter().for_each(|&(later, multiplier)| {
                        *pending.entry(place_of[later]).or_default() -= multiplier * weight;
                    }),
                }
            }
            weights
        }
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
