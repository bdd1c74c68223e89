//! What an editor does besides analysing large models, timed in this process.

use crate::families::generate;
use crate::runs::median;
use flexion::{Constraint, ConstraintType, Model, Report};
use std::time::Instant;

const SIZE: usize = 10_000;
const TURNS: usize = 15;

fn seconds<T>(repeats: usize, mut work: impl FnMut() -> T) -> f64 {
    let once = |_| {
        let start = Instant::now();
        std::hint::black_box(work());
        start.elapsed().as_secs_f64()
    };
    median((0..repeats).map(once))
}

pub fn bracket() -> String {
    let model = Model::from_file(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/paper/bracket.json")).unwrap();
    assert_eq!(model.clone().analyze().unwrap().parts().len(), 6);
    format!("The paper's bracket, whole report: {:.3} ms", 1e3 * seconds(501, || model.clone().analyze().unwrap()))
}

pub const HEADER: &str =
    "| family | redundant? µs | / verdict | with its group, µs | repair, ms | / analysis |\n|---|--:|--:|--:|--:|--:|";

/// Asks about the model's own constraints, and about distances between entities picked at random.
pub fn row(family: &str) -> String {
    let model = generate(family, SIZE, 1).model;
    let own = model.constraints().iter().take(100).map(|own| Constraint::new(own.kind(), own.on()));
    let ids: Vec<&str> = model.entities().map(|(id, _)| id).take(200).collect();
    let across = ids.chunks(2).flat_map(|pair| model.fitting_constraints(pair).unwrap());
    let asked: Vec<_> = own.chain(across.filter(|asked| asked.kind() == ConstraintType::Distance)).collect();
    let answers = |report: &Report| asked.iter().filter(|asked| report.is_redundant(asked).unwrap()).count();
    let groups = |report: &Report| asked.iter().filter(|asked| !report.probe(asked).unwrap().group.is_empty()).count();
    // A model keeps its last analysis for the next, so each cold one is of a clone. The questions get a new report, so
    // that what the first of them prepares is counted.
    let analyze = || model.clone().analyze().unwrap();
    let turns = [(); TURNS].map(|()| {
        let report = analyze();
        let [verdict, total] = [report.timings().verdict, report.timings().total].map(|time| time.as_secs_f64());
        let answer = seconds(1, || answers(&report)) / asked.len() as f64;
        drop(report);
        let repair = seconds(1, || {
            let report = model.repair().unwrap().report;
            assert_eq!((report.flexion(), report.removable().len()), (0, 0));
        });
        [answer, answer / verdict, repair, repair / total]
    });
    let [answer, share, repair, cost] = [0, 1, 2, 3].map(|figure| median(turns.iter().map(|turn| turn[figure])));
    let (report, mut found) = (analyze(), 0);
    let group = seconds(1, || found = groups(&report)) / asked.len() as f64;
    assert_eq!(answers(&report), found);
    format!("| {family} | {:.0} | {share:.4} | {:.0} | {:.0} | {cost:.1} |", 1e6 * answer, 1e6 * group, 1e3 * repair)
}
