//! What the tests share.

pub mod families;
pub mod grid;
pub mod reference;
pub mod sketch;

use flexion::{Method, Model, Options, Report};
use sketch::Sketch;
use std::path::{Path, PathBuf};

pub const METHODS: [Method; 2] = [Method::Sparse, Method::Dense];

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A case such as `paper/cuboid`.
pub fn case(name: &str) -> Model {
    Model::from_file(in_project(&format!("tests/cases/{name}.json"))).unwrap()
}

/// Every case, with its answers under `meta.expect`.
pub fn cases() -> Vec<(String, Sketch)> {
    let files =
        ["paper", "hard"].iter().flat_map(|folder| std::fs::read_dir(in_project("tests/cases").join(folder)).unwrap());
    let read = |path: PathBuf| {
        (
            path.file_stem().unwrap().to_string_lossy().into_owned(),
            Sketch(serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()),
        )
    };
    let cases: Vec<_> = files.map(|file| read(file.unwrap().path())).collect();
    assert_eq!(cases.len(), 31);
    cases
}

pub fn analyze(model: &Model, method: Method) -> Report {
    model.analyze_with(Options::default().with_method(method)).unwrap()
}

/// The flexion and the redundancy, on which both methods must agree.
pub fn counts(model: &Model) -> (usize, usize) {
    let [sparse, dense] =
        METHODS.map(|method| analyze(model, method)).map(|report| (report.flexion(), report.redundancy()));
    assert_eq!(sparse, dense);
    sparse
}

pub fn with(model: &Model, constraints: &str) -> Model {
    let mut model = model.clone();
    model.add_constraints(constraints).unwrap();
    model
}

pub fn model_of(entities: impl IntoIterator<Item = flexion::Entity>) -> Model {
    let mut model = Model::new();
    entities.into_iter().zip(1..).for_each(|(entity, number)| model.add_entity(&format!("F{number}"), entity).unwrap());
    model
}

#[track_caller]
pub fn assert_mentions(text: impl ToString, pieces: &[&str]) {
    let text = text.to_string();
    pieces.iter().for_each(|piece| assert!(text.contains(piece), "`{piece}` is not in:\n{text}"));
}

/// A model or CAD file that the first release got wrong, such as `core/flat-triangle.json`.
pub fn fault(path: &str) -> Model {
    Model::from_file(in_project("tests/faults").join(path)).unwrap()
}

/// Random points in a 100 mm cube, each barred to three before it. The lengths are measured after moving each point
/// by a normal deviate of `spread` along each axis, so a solution exists.
pub fn framework(seed: u64, count: usize, spread: f64) -> Model {
    let mut random = fastrand::Rng::with_seed(seed);
    let points: Vec<_> = (0..count).map(|_| sketch::Vec3::from_fn(|_, _| 100.0 * random.f64())).collect();
    let mut normal = || (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (std::f64::consts::TAU * random.f64()).cos();
    let moved: Vec<_> = points.iter().map(|point| point + sketch::Vec3::from_fn(|_, _| spread * normal())).collect();
    let mut model = model_of(points.iter().map(|&point| flexion::Entity::point(point.into())));
    for own in 1..count {
        for other in random.choose_multiple(0..own, 3) {
            let ends = [other, own].map(|index| format!("F{}", index + 1));
            let bar = flexion::Constraint::new(flexion::ConstraintType::Distance, ends);
            model.add_constraint(bar.with_value((moved[own] - moved[other]).norm())).unwrap();
        }
    }
    model
}
