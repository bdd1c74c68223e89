//! How inexact a component's geometry is. The rank tolerance follows from it.

use super::System;
use crate::base::ids::Block;
use crate::base::tolerance::rank::LEAST_NOISE;
use crate::geometry::{Element, Vec3};
use arrayvec::ArrayVec;

/// Noise comes from the exporter, so a few directions tell as much as all.
const SAMPLES: usize = 40;
/// One pair in this many must be nearly special. A lone one among hundreds is chance.
const RARITY: usize = 20;

impl System {
    /// The largest residual, outside the blocks that the geometry does not meet. Those come in order.
    pub fn noise_in_constraints(&self, unmet: impl Iterator<Item = Block>) -> f64 {
        let largest = |rows: std::ops::Range<usize>| {
            self.rows.infos[rows].iter().fold(0.0, |max, row| row.residual.abs().max(max))
        };
        let (mut start, mut noise) = (0, 0.0_f64);
        for rows in unmet.map(|block| self.rows_of(block)) {
            noise = noise.max(largest(start..rows.start));
            start = rows.end;
        }
        noise.max(largest(start..self.row_count()))
    }
}

/// By how much directions miss being parallel or square, where they are so within `angle`.
/// It shows the noise of a model whose constraints do not, because their values are measured.
pub(crate) fn in_directions<'a>(elements: impl ExactSizeIterator<Item = &'a Element>, angle: f64) -> f64 {
    let step = elements.len().div_ceil(SAMPLES).max(1);
    let directed = elements.step_by(step).filter(|element| element.kind.has_direction());
    let directions: ArrayVec<Vec3, SAMPLES> = directed.map(|element| element.direction).collect();
    let mut misses = Vec::new();
    for (place, first) in directions.iter().enumerate() {
        let miss = |second: &Vec3| match first.dot(second).abs() {
            cosine if cosine < 0.5 => cosine,
            _ => first.cross(second).norm(),
        };
        misses.extend(directions[..place].iter().map(miss).filter(|&miss| miss > LEAST_NOISE && miss <= angle));
    }
    let pairs = directions.len() * directions.len().saturating_sub(1) / 2;
    misses.sort_unstable_by(|a, b| b.total_cmp(a));
    misses.get(pairs / RARITY).copied().unwrap_or(0.0)
}
