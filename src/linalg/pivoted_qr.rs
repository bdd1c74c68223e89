//! The paper's Eqs. 16 to 19: a dense QR of the transpose, with column pivoting.

use super::Dependencies;
use crate::base::ids::{Id, RowId};
use crate::base::tolerance::rank::{CANCELLED, CLOSE_CALL};
use nalgebra::{DMatrix, DVector};

#[derive(Default)]
pub(crate) struct PivotedQr {
    /// An orthonormal basis of the row space, as columns.
    row_space: DMatrix<f64>,
    /// The rows in pivot order: the basis (the paper's C), then the dependent ones (D).
    order: Vec<RowId>,
    /// The X of `C X = D`.
    combinations: DMatrix<f64>,
    /// A row that another tolerance nearby would have judged the other way.
    pub close_call: Option<RowId>,
}

impl PivotedQr {
    /// Factors the matrix whose rows are the columns of `transposed`.
    pub fn new(transposed: DMatrix<f64>, tolerance: f64) -> Self {
        let (columns, rows) = transposed.shape();
        if transposed.is_empty() {
            let (row_space, combinations) = (DMatrix::zeros(columns, 0), DMatrix::zeros(0, rows));
            return Self { row_space, order: RowId::below(rows).collect(), combinations, close_call: None };
        }
        let (q, r, permutation) = transposed.col_piv_qr().unpack();
        let rank = (0..r.nrows()).take_while(|&k| r[(k, k)].abs() > tolerance).count();
        let mut order = DMatrix::from_fn(1, rows, |_, row| RowId::new(row));
        permutation.permute_columns(&mut order);
        let mut combinations = r.view((0, rank), (rank, rows - rank)).into_owned();
        r.view((0, 0), (rank, rank)).solve_upper_triangular_mut(&mut combinations);
        let is_close = |&k: &usize| (tolerance / CLOSE_CALL..tolerance * CLOSE_CALL).contains(&r[(k, k)].abs());
        let close_call = (0..r.nrows()).find(is_close).map(|k| order[k]);
        Self { close_call, row_space: q.columns(0, rank).into_owned(), order: order.as_slice().to_vec(), combinations }
    }

    pub fn rank(&self) -> usize {
        self.row_space.ncols()
    }

    /// What is left of the columns of `vectors` in the kernel.
    pub fn project_on_kernel(&self, vectors: &DMatrix<f64>) -> DMatrix<f64> {
        vectors - &self.row_space * self.row_space.tr_mul(vectors)
    }

    fn pick(rows: &[RowId], numbers: &[f64]) -> DVector<f64> {
        DVector::from_iterator(rows.len(), rows.iter().map(|&row| numbers[row]))
    }
}

impl Dependencies for PivotedQr {
    fn dependent_rows(&self) -> &[RowId] {
        &self.order[self.rank()..]
    }

    fn complete_stress(&self, weights: &mut [f64]) {
        let on_basis = &self.combinations * Self::pick(self.dependent_rows(), weights);
        for (&row, &weight) in self.order.iter().zip(&on_basis) {
            weights[row] = if weight.abs() > CANCELLED { -weight } else { 0.0 };
        }
    }

    fn weigh_by_stresses(&self, numbers: &mut [f64]) {
        let on_basis = Self::pick(&self.order[..self.rank()], numbers);
        for (&row, combination) in self.dependent_rows().iter().zip(self.combinations.column_iter()) {
            numbers[row] -= combination.dot(&on_basis);
        }
    }
}
