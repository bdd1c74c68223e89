//! Levenberg and Marquardt's method: damped least-norm steps down the sum of squared errors.
//!
//! It needs no rank, so it works at flat positions and on rows that repeat or contradict each other. Each step solves
//! min |J x + r|² + damping |x|² by conjugate gradients (CGLS), which touches only what the errors reach. The damping
//! is updated as Nielsen proposes in "Damping Parameter in Marquardt's Method".

use super::Solver;
use super::goals::Goals;
use crate::base::error::Result;
use crate::base::tolerance::solve::{DAMPING, INNER_ACCURACY, LEAST_GAIN, LONGEST_TURN};
use crate::geometry::Vec3;
use crate::linalg::{Entry, dot};

/// Building a row costs about as much as this many products with it.
const ASSEMBLY_COST: usize = 20;

/// How many more products of a row's entry with a vector a search may take.
pub(super) struct Effort(pub usize);

impl Effort {
    fn spend(&mut self, products: usize) -> bool {
        self.0 = self.0.saturating_sub(products);
        self.0 > 0
    }
}

impl Solver<'_> {
    /// Goes down to a minimum, and returns the length of the errors there; `None` if the effort runs out first.
    pub(super) fn descend(&mut self, goals: &Goals, effort: &mut Effort) -> Result<Option<f64>> {
        let merit = |solver: &Self| goals.rows(solver.system).map(|aimed| aimed.error * aimed.error).sum::<f64>();
        let (mut damping, mut growth, mut now) = (DAMPING.0, 2.0, merit(self));
        while now.sqrt() > self.system.rounding() && damping < DAMPING.1 {
            self.progress.report(0.0)?;
            if !effort.spend(ASSEMBLY_COST * self.system.rows.entries.items().len()) {
                return Ok(None);
            }
            let (step, foreseen) = self.damped_step(goals, damping, effort);
            let turn = step.chunks(self.system.stride() as usize).fold(0.0, |max, nodes| nodes[1].norm().max(max));
            let start = self.saved();
            let next = if turn <= LONGEST_TURN && self.advance(&step) { merit(self) } else { f64::INFINITY };
            if next < now {
                let agreement = (now - next) / (now - foreseen).max(f64::MIN_POSITIVE);
                (damping, growth) = (damping * (1.0 - (2.0 * agreement - 1.0).powi(3)).max(1.0 / 3.0), 2.0);
                if std::mem::replace(&mut now, next) - next < LEAST_GAIN * next {
                    break;
                }
            } else {
                self.restore(&start)?;
                (damping, growth) = (damping * growth, 2.0 * growth);
            }
        }
        Ok(Some(now.sqrt()))
    }

    /// The step, and the sum of squared errors that the linear model foresees after it.
    fn damped_step(&self, goals: &Goals, damping: f64, effort: &mut Effort) -> (Vec<Vec3>, f64) {
        let (system, gauge) = (&*self.system, self.gauge());
        let (rows, mut left): (Vec<&[Entry]>, Vec<f64>) =
            goals.rows(system).map(|aimed| (&system.rows.entries[aimed.row], -aimed.error)).unzip();
        let mut step = vec![Vec3::zeros(); system.graph.slot_count() * system.stride() as usize];
        let gradient = |left: &[f64], step: &[Vec3]| {
            let mut sum: Vec<Vec3> = step.iter().map(|node| node * -damping).collect();
            for (row, left) in rows.iter().zip(left) {
                row.iter().for_each(|entry| sum[entry.node as usize] += entry.vector * *left);
            }
            without_pins(&mut sum, &gauge.pins);
            sum
        };
        let square = |nodes: &[Vec3]| nodes.iter().map(Vec3::norm_squared).sum::<f64>();
        let mut direction = gradient(&left, &step);
        let mut size = square(&direction);
        let enough = size * INNER_ACCURACY * INNER_ACCURACY;
        // In exact arithmetic it ends after as many steps as there are rows.
        for _ in 0..2 * rows.len() {
            if size <= enough || !effort.spend(2 * system.rows.entries.items().len()) {
                break;
            }
            let times =
                |row: &&[Entry]| row.iter().map(|entry| entry.vector.dot(&direction[entry.node as usize])).sum();
            let change: Vec<f64> = rows.iter().map(times).collect();
            let length = size / (dot(&change, &change) + damping * square(&direction));
            step.iter_mut().zip(&direction).for_each(|(node, direction)| *node += direction * length);
            left.iter_mut().zip(&change).for_each(|(left, change)| *left -= change * length);
            let steepest = gradient(&left, &step);
            let kept = square(&steepest) / size;
            size *= kept;
            direction.iter_mut().zip(steepest).for_each(|(node, steepest)| *node = steepest + *node * kept);
        }
        (step, dot(&left, &left))
    }
}

/// Takes the pinned directions out of a step.
pub(super) fn without_pins(step: &mut [Vec3], pins: &[Entry]) {
    let mut done: Vec<Entry> = Vec::with_capacity(pins.len());
    for pin in pins {
        let earlier = done.iter().filter(|other| other.node == pin.node);
        let vector = earlier.fold(pin.vector, |left, other| left - other.vector * other.vector.dot(&left)).normalize();
        let node = &mut step[pin.node as usize];
        *node -= vector * vector.dot(node);
        done.push(Entry { node: pin.node, vector });
    }
}
