//! How inexact a model's geometry is.

use super::system::System;
use crate::constraint::Miss;
use crate::geometry::Vec3;
use arrayvec::ArrayVec;

/// Noise comes from the exporter, so a few directions tell as much as all.
const SAMPLES: usize = 40;
/// One pair in this many must be nearly special. A lone one among hundreds is chance.
const RARITY: usize = 20;

/// The largest residual among the constraints that count as met.
pub(super) fn in_constraints(system: &System, violated: &[(u32, Miss)]) -> f64 {
    let largest =
        |rows: std::ops::Range<usize>| system.rows.infos[rows].iter().fold(0.0, |max, row| row.residual.abs().max(max));
    let (mut start, mut noise) = (0, 0.0_f64);
    for (constraint, _) in violated {
        let rows = system.rows_of(*constraint);
        noise = noise.max(largest(start..rows.start));
        start = rows.end;
    }
    noise.max(largest(start..system.row_count()))
}

/// By how much directions miss being parallel or square, where they are so within `angle`.
/// It shows the noise of a model whose constraints do not, because their values are measured.
pub(super) fn in_directions(system: &System, angle: f64) -> f64 {
    let sampled = system.sites.iter().zip(&system.kinds).step_by(system.sites.len().div_ceil(SAMPLES));
    let directions: ArrayVec<Vec3, SAMPLES> =
        sampled.filter(|(_, kind)| kind.has_direction()).map(|(site, _)| site.direction).collect();
    let mut misses = Vec::new();
    for (place, first) in directions.iter().enumerate() {
        let miss = |second: &Vec3| match first.dot(second).abs() {
            cosine if cosine < 0.5 => cosine,
            _ => first.cross(second).norm(),
        };
        misses.extend(directions[..place].iter().map(miss).filter(|&miss| miss > 1e-9 && miss <= angle));
    }
    let pairs = directions.len() * directions.len().saturating_sub(1) / 2;
    misses.sort_unstable_by(|a, b| b.total_cmp(a));
    misses.get(pairs / RARITY).copied().unwrap_or(0.0)
}
