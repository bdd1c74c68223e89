//! Drives of one model share their set-up, which must never show in a result.

use super::{refused, set, told};
use crate::support::{in_project, with};
use flexion::{DriveOptions, Driven, ErrorKind, Model};

fn bracket() -> Model {
    Model::from_file(in_project("examples/parts/bracket.step")).unwrap()
}

fn whole(driven: &Driven) -> (String, Vec<u8>, String, Vec<String>, Vec<String>) {
    let (model, changes) = (&driven.model, driven.changes.iter().map(ToString::to_string).collect());
    (model.to_json(), model.to_cad_bytes("new.brep").unwrap(), model.constraint_text().unwrap(), told(driven), changes)
}

/// Lengths, a radius, an angle, added dimensions and a change of topology, with returns to earlier ones.
const STEPS: [(&str, &str); 11] = [
    ("boss_x", "64"),
    ("boss_x", "62.5"),
    ("boss_radius", "13"),
    ("boss_angle", "72"),
    ("boss_x", "65"),
    ("boss_x", "66"),
    ("Distance(F33, F20)", "26"),
    ("Distance(F33, F20)", "27"),
    ("Distance(F1, F37)", "4"),
    ("Distance(F11, F13)", "25"),
    ("boss_x", "64"),
];

#[test]
fn each_step_of_a_drag_gives_the_bytes_of_a_first_drive() {
    let dragged = bracket();
    for step in STEPS {
        assert!(whole(&set(&dragged, &[step])) == whole(&set(&bracket(), &[step])), "{step:?}");
    }
}

#[test]
fn threads_can_drive_one_model_at_once() {
    let shared = &bracket();
    std::thread::scope(|scope| {
        let threads = STEPS.map(|step| scope.spawn(move || set(shared, &[step])));
        for (thread, step) in threads.into_iter().zip(STEPS) {
            assert_eq!(thread.join().unwrap().model.to_json(), set(&bracket(), &[step]).model.to_json(), "{step:?}");
        }
    });
}

#[test]
fn a_changed_model_forgets_its_set_up() {
    let mut model = with(&bracket(), "C1. Distance(F4, F22) = 15");
    assert_eq!(told(&set(&model, &[("C1", "14")])), ["F22 moved 1 mm"]);
    model.add_constraints("Distance(F22, F20)").unwrap();
    assert_eq!(told(&set(&model, &[("C1", "14")])), ["F20, F22 moved 1 mm"]);
}

#[test]
fn a_cancelled_or_refused_drive_leaves_nothing_behind() {
    let model = bracket();
    for stop in [0.01, 0.1, 0.3] {
        let proceed = |fraction: f64| fraction < stop;
        let error = model.drive_with(&[STEPS[0]], DriveOptions::default().with_progress(&proceed)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Cancelled);
    }
    refused(&model, &[("boss_x", "500")]);
    assert!(whole(&set(&model, &[STEPS[0]])) == whole(&set(&bracket(), &[STEPS[0]])));
}

/// A drive reads only the faces that it has changed.
#[track_caller]
fn assert_reads_as_its_shape(driven: &Model) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new.brep");
    std::fs::write(&path, driven.to_cad_bytes(&path).unwrap()).unwrap();
    let read = with(&Model::from_file(&path).unwrap(), &driven.constraint_text().unwrap());
    assert!(read.analyze().unwrap().violated().is_empty());
    assert_eq!(read.entities().count(), driven.entities().count());
    for ((id, own), (_, theirs)) in driven.entities().zip(read.entities()) {
        let gaps = own.position().into_iter().zip(theirs.position()).map(|(a, b)| (a - b).abs());
        assert!(own.kind() == theirs.kind() && gaps.fold(0.0, f64::max) < 1e-6, "{id}");
    }
    // Lengths go by the numbers of edges and vertices.
    let length = |model: &Model, edge: usize| {
        let fitting = model.fitting_constraints(&[&format!("E{edge}")]).ok()?;
        Some(fitting.iter().map(|constraint| constraint.value().map(|value| (value * 1e4).round())).collect::<Vec<_>>())
    };
    (1..=100).for_each(|edge| assert_eq!(length(driven, edge), length(&read, edge), "E{edge}"));
}

#[test]
fn the_driven_model_is_what_reading_its_shape_gives() {
    let model = bracket();
    STEPS[..4].iter().for_each(|&step| assert_reads_as_its_shape(&set(&model, &[step]).model));
}
