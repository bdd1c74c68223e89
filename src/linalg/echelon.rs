//! A growing subspace, held as sparse vectors in echelon form.

use super::Random;
use crate::base::lists::{Lists, Marks};
use crate::base::tolerance::rank::{CANCELLED, NEGLIGIBLE_SHARE, PIVOT_RATIO};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const NONE: u32 = u32::MAX;

pub(crate) struct Echelon {
    /// Each vector is one at its pivot, which is left out, and zero at all earlier pivots.
    tails: Lists<(u32, f64)>,
    pivots: Vec<u32>,
    vector_at: Vec<u32>,
    work: Vec<f64>,
    touched: Vec<u32>,
    is_touched: Marks,
    pending: BinaryHeap<Reverse<u32>>,
    /// The functional's values: drawn at free coordinates, remembered at pivots.
    functional: Vec<f64>,
    is_current: Marks,
}

impl Echelon {
    pub fn new(dimension: usize) -> Self {
        let mut random = Random::new(0xEC);
        Self {
            tails: Lists::default(),
            pivots: Vec::new(),
            vector_at: vec![NONE; dimension],
            work: vec![0.0; dimension],
            touched: Vec::new(),
            is_touched: Marks::new(dimension),
            pending: BinaryHeap::new(),
            functional: (0..dimension).map(|_| random.draw()).collect(),
            is_current: Marks::new(dimension),
        }
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    pub fn is_full(&self) -> bool {
        self.rank() == self.vector_at.len()
    }

    /// What is left of a vector beyond the subspace, good to well within `novelty`.
    pub fn remainder(&mut self, vector: impl Iterator<Item = (u32, f64)>, novelty: f64) -> Vec<(u32, f64)> {
        self.reduce(vector, NEGLIGIBLE_SHARE * novelty);
        self.touched.iter().map(|&coordinate| (coordinate, self.work[coordinate as usize])).collect()
    }

    fn reduce(&mut self, vector: impl Iterator<Item = (u32, f64)>, rounding: f64) {
        self.is_touched.clear();
        self.touched.clear();
        vector.for_each(|(coordinate, value)| self.accumulate(coordinate, value));
        while let Some(Reverse(earlier)) = self.pending.pop() {
            let share = std::mem::take(&mut self.work[self.pivots[earlier as usize] as usize]);
            if share.abs() > rounding {
                for place in self.tails.range(earlier as usize) {
                    let (coordinate, value) = self.tails.items()[place];
                    self.accumulate(coordinate, -share * value);
                }
            }
        }
    }

    /// Widens the subspace by a vector of size about one, if more than `novelty` of it is outside.
    pub fn insert(&mut self, vector: impl Iterator<Item = (u32, f64)>, novelty: f64) -> bool {
        let rounding = NEGLIGIBLE_SHARE * novelty;
        self.reduce(vector, rounding);
        let left = self.touched.iter().map(|&coordinate| (coordinate, self.work[coordinate as usize]));
        let largest = left.clone().fold(0.0, |max, (_, value)| value.abs().max(max));
        // Vectors arrive roughly in the order of their last coordinate; that pivot keeps tails short.
        let pivot = left.clone().filter(|(_, value)| value.abs() >= PIVOT_RATIO * largest).max_by_key(|pair| pair.0);
        let Some((pivot, scale)) = pivot.filter(|_| largest > novelty) else { return false };
        let tail = left.filter(|&(coordinate, value)| coordinate != pivot && value.abs() > rounding);
        self.tails.push(tail.map(|(coordinate, value)| (coordinate, value / scale)));
        self.vector_at[pivot as usize] = self.pivots.len() as u32;
        self.pivots.push(pivot);
        self.is_current.clear();
        true
    }

    /// Forgets all but the first `rank` vectors.
    pub fn truncate(&mut self, rank: usize) {
        self.pivots.drain(rank..).for_each(|pivot| self.vector_at[pivot as usize] = NONE);
        self.tails.truncate(rank);
    }

    fn accumulate(&mut self, coordinate: u32, value: f64) {
        if self.is_touched.insert(coordinate) {
            self.touched.push(coordinate);
            self.work[coordinate as usize] = 0.0;
            if self.vector_at[coordinate as usize] != NONE {
                self.pending.push(Reverse(self.vector_at[coordinate as usize]));
            }
        }
        self.work[coordinate as usize] += value;
    }

    /// One coefficient of a random linear functional that vanishes on the subspace, and so on
    /// almost no vector outside it.
    pub fn functional(&mut self, coordinate: u32) -> f64 {
        self.touched.clear();
        self.touched.push(coordinate);
        while let Some(&wanted) = self.touched.last() {
            if self.is_known(wanted) {
                self.touched.pop();
                continue;
            }
            let (waiting, mut sum) = (self.touched.len(), 0.0);
            for &(other, value) in &self.tails[self.vector_at[wanted as usize] as usize] {
                if self.is_known(other) {
                    sum -= value * self.functional[other as usize];
                } else {
                    self.touched.push(other);
                }
            }
            if self.touched.len() == waiting {
                self.functional[wanted as usize] = if sum.abs() > CANCELLED { sum } else { 0.0 };
                self.is_current.insert(wanted);
            }
        }
        self.functional[coordinate as usize]
    }

    fn is_known(&self, coordinate: u32) -> bool {
        self.vector_at[coordinate as usize] == NONE || self.is_current.contains(coordinate)
    }
}
