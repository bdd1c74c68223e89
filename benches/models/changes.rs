//! The analysis after one change to one of 1,000 separate bodies, beside a cold one in the same process.

use crate::families::generate;
use crate::runs::median;
use flexion::{Constraint, ConstraintType, Model};
use std::time::Instant;

const BODIES: usize = 1000;
const TURNS: usize = 101;

/// Makes a change to a body that `turn` picks, and gives the flexion that it adds.
type Change = fn(&mut Model, usize) -> isize;

/// A body's first constraint is the distance between two of its faces, and its first face is one of those.
const CHANGES: [(&str, Change); 3] = [
    ("added", |model, turn| {
        let faces = [2 * turn, 2 * turn + 1].map(|body| format!("F{}", 6 * body + 1));
        model.add_constraint(Constraint::new(ConstraintType::Parallel, faces)).map(|_| -2).unwrap()
    }),
    ("removed", |model, turn| model.remove_constraint(&format!("C{}", 6 * turn + 1)).map(|()| 3).unwrap()),
    ("revalued", |model, turn| model.set_value(&format!("C{}", 6 * turn + 1), Some(11.0)).map(|()| 0).unwrap()),
];

pub fn print() {
    println!(
        "| constraint | cold verdict, µs | after the change, µs | / cold | change and report, µs | / cold report \
        | last report kept, µs |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    for (name, change) in CHANGES {
        let [never_analysed, mut model, mut shared] = [(); 3].map(|()| generate("bodies", 6 * BODIES, 1).model);
        let mut flexion = model.analyze().unwrap().flexion() as isize;
        // A report goes on showing its model as it was, so the model is copied when it is changed under one.
        let mut kept = shared.analyze().unwrap();
        let timed_turn = |turn: usize| {
            let cold = never_analysed.clone().analyze().unwrap().timings();
            let start = Instant::now();
            flexion += change(&mut model, turn);
            let (report, whole) = (model.analyze().unwrap(), start.elapsed());
            let start = Instant::now();
            change(&mut shared, turn);
            kept = shared.analyze().unwrap();
            let with_copy = start.elapsed();
            assert_eq!([&report, &kept].map(|report| report.flexion() as isize), [flexion; 2]);
            [cold.verdict, cold.total, report.timings().verdict, whole, with_copy].map(|time| 1e6 * time.as_secs_f64())
        };
        let times: Vec<[f64; 5]> = (0..TURNS).map(timed_turn).collect();
        let [cold, cold_report, verdict, whole, with_copy] =
            std::array::from_fn(|column| median(times.iter().map(|turn| turn[column])));
        let shares = [verdict / cold, whole / cold_report];
        println!(
            "| {name} | {cold:.0} | {verdict:.0} | {:.3} | {whole:.0} | {:.3} | {with_copy:.0} |",
            shares[0], shares[1]
        );
    }
}
