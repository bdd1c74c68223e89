//! The assignment of least total cost, by shortest augmenting paths (Jonker and Volgenant).
//!
//! It takes time in the square of the size where most rows get their cheapest column, and at worst in the cube.

use crate::base::error::Result;
use crate::base::progress::Progress;

/// Pairs of a row and a column, as many as the shorter side has.
pub(super) fn cheapest(
    [rows, columns]: [usize; 2],
    cost: &dyn Fn(usize, usize) -> f64,
    progress: Progress,
) -> Result<Vec<(usize, usize)>> {
    if rows > columns {
        let pairs = cheapest([columns, rows], &|row, column| cost(column, row), progress)?;
        return Ok(pairs.into_iter().map(|(column, row)| (row, column)).collect());
    }
    // With the prices taken off, each assigned row has its cheapest column.
    let (mut prices, mut holders) = (vec![0.0; columns], vec![None::<usize>; columns]);
    for start in 0..rows {
        progress.report(0.0)?;
        let mut distances: Vec<f64> = (0..columns).map(|column| cost(start, column) - prices[column]).collect();
        let (mut before, mut is_reached) = (vec![None::<usize>; columns], vec![false; columns]);
        let mut end = loop {
            let open = (0..columns).filter(|&column| !is_reached[column]);
            let is_held = |column: usize| holders[column].is_some();
            let nearest = open.min_by(|&a, &b| distances[a].total_cmp(&distances[b]).then(is_held(a).cmp(&is_held(b))));
            let nearest = nearest.expect("fewer rows than columns have been assigned");
            let Some(row) = holders[nearest] else { break nearest };
            is_reached[nearest] = true;
            let base = distances[nearest] - (cost(row, nearest) - prices[nearest]);
            for column in (0..columns).filter(|&column| !is_reached[column]) {
                let through = base + cost(row, column) - prices[column];
                if through < distances[column] {
                    (distances[column], before[column]) = (through, Some(nearest));
                }
            }
        };
        for column in (0..columns).filter(|&column| is_reached[column]) {
            prices[column] += distances[column] - distances[end];
        }
        while let Some(previous) = before[end] {
            holders[end] = holders[previous];
            end = previous;
        }
        holders[end] = Some(start);
    }
    Ok(holders.into_iter().zip(0..).filter_map(|(row, column)| Some((row?, column))).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn least(costs: &[Vec<f64>], free: &[usize]) -> f64 {
        let Some((row, rest)) = costs.split_first() else { return 0.0 };
        let without = |taken: usize| free.iter().copied().filter(|&column| column != taken).collect::<Vec<_>>();
        free.iter().map(|&column| row[column] + least(rest, &without(column))).fold(f64::MAX, f64::min)
    }

    #[test]
    fn it_agrees_with_trying_every_assignment() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let (rows, columns) = (random.usize(1..6), random.usize(5..7));
            let costs: Vec<Vec<f64>> =
                (0..rows).map(|_| (0..columns).map(|_| random.u8(..9).into()).collect()).collect();
            let pairs = cheapest([rows, columns], &|row, column| costs[row][column], Progress::SILENT).unwrap();
            let total: f64 = pairs.iter().map(|&(row, column)| costs[row][column]).sum();
            assert_eq!((pairs.len(), total), (rows, least(&costs, &Vec::from_iter(0..columns))));
        }
    }
}
