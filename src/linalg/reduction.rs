//! Takes one more row through a finished [`Elimination`], as if it had been the matrix's last.
//!
//! What is left is the row times a basis of the kernel: the basis with one vector for each column that has no pivot.

use super::{Elimination, Entry};
use crate::base::lists::{Lists, Marks};
use nalgebra::Vector3;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(crate) struct Reducer {
    elimination: Elimination,
    pivots_of_node: Lists<u32>,
    /// Nothing is left of an entry elsewhere, and to find that out could mean a walk along a whole chain of dimensions.
    may_move: Vec<bool>,
    /// A share this small of a pivot row is rounding, and would spread over the whole matrix.
    negligible: f64,
    work: Vec<Vector3<f64>>,
    touched: Vec<u32>,
    is_touched: Marks,
    pending: BinaryHeap<Reverse<u32>>,
}

impl Reducer {
    pub fn new(elimination: Elimination, negligible: f64) -> Self {
        let (nodes, may_move) = (elimination.node_count(), elimination.may_move());
        let pivots = elimination.pivots.iter().map(|pivot| pivot.node).zip(0..);
        Self {
            pivots_of_node: Lists::gather(nodes, pivots.filter(|&(node, _)| may_move[node as usize])),
            may_move,
            elimination,
            negligible,
            work: vec![Vector3::zeros(); nodes],
            touched: Vec::new(),
            is_touched: Marks::new(nodes),
            pending: BinaryHeap::new(),
        }
    }

    pub fn into_elimination(self) -> Elimination {
        self.elimination
    }

    pub fn column_count(&self) -> usize {
        3 * self.work.len()
    }

    /// What is left of `row` beyond the matrix's rows, by column.
    pub fn reduce(&mut self, row: &[Entry]) -> impl Iterator<Item = (u32, f64)> + '_ {
        self.touched.clear();
        self.is_touched.clear();
        row.iter().for_each(|entry| self.accumulate(entry, 1.0));
        while let Some(Reverse(step)) = self.pending.pop() {
            let pivot = self.elimination.pivots[step as usize];
            let places = self.elimination.rows[pivot.row].entries.range();
            let own = self.elimination.entries[places.clone()].iter().find(|entry| entry.node == pivot.node);
            let share =
                own.map_or(0.0, |own| self.work[own.node as usize].dot(&own.vector) / own.vector.norm_squared());
            if share.abs() > self.negligible {
                places.for_each(|place| self.accumulate(&self.elimination.entries[place].clone(), -share));
            }
        }
        let columns = self.touched.iter().flat_map(|&node| (3 * node..).zip(self.work[node as usize].iter().copied()));
        columns.filter(|(_, value)| value.abs() > self.negligible)
    }

    fn accumulate(&mut self, entry: &Entry, factor: f64) {
        if !self.may_move[entry.node as usize] {
            return;
        } else if self.is_touched.insert(entry.node) {
            self.touched.push(entry.node);
            self.work[entry.node as usize] = Vector3::zeros();
            self.pending.extend(self.pivots_of_node[entry.node as usize].iter().copied().map(Reverse));
        }
        self.work[entry.node as usize] += entry.vector * factor;
    }
}
