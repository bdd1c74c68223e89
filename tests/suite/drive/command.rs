//! `flexion drive`, as a process.

use super::entity;
use crate::command::{flexion, json};
use crate::support::assert_mentions;
use flexion::Model;

const PLATE: &str = "tests/faults/verdict/plate.step";

#[test]
fn each_format_is_written_with_constraints_that_fit_it() {
    let folder = tempfile::tempdir().unwrap();
    for extension in ["step", "brep", "igs"] {
        let [solid, text] =
            [extension, "gcs"].map(|own| folder.path().join("new").with_extension(own).display().to_string());
        let run = flexion(&["drive", PLATE, "--set", "Distance(F20, F1)=12", "-o", &solid, "--constraints-out", &text]);
        assert_eq!((run.status, &run.out[..]), (0, ""), "{}", run.err);
        assert_mentions(run.err, &["moved 2 mm"]);
        let written = Model::from_file(&solid).unwrap();
        assert!((entity(&written, "F1").position()[2] - entity(&written, "F20").position()[2] - 12.0).abs() < 1e-6);
        assert_eq!(json(&["analyze", &solid, "-c", &text, "--json"])["complete"], true, "{extension}");
    }
}

#[test]
fn a_model_file_is_printed() {
    let moved = json(&["drive", "tests/faults/core/fixed-moves.json"]);
    assert_eq!((&moved["entities"][0]["point"][2], &moved["entities"][1]["point"][2]), (&0.0.into(), &25.0.into()));
}

#[test]
fn nothing_is_written_unless_all_can_be() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    let (solid, lost) = (path("new.step"), path("nowhere/new.gcs"));
    let failures: [(&[&str], i32, &str); 7] = [
        (&["--set", "Distance(F20, F1)=-3", "-o", &solid], 1, "no valid solid"),
        (&["--set", "Distance(F20, F1)=12", "-o", &solid, "--constraints-out", &lost], 2, "nowhere"),
        (&["--set", "Distance(F20, F99)=12", "-o", &solid], 2, "F99"),
        (&["--set", "wal=12", "-o", &solid], 2, "wal"),
        (&["--set", "12", "-o", &solid], 2, "WHAT=VALUE"),
        (&["-o", &path("new.stl")], 2, "new.stl"),
        (&[], 2, "-o"),
    ];
    for (arguments, status, piece) in failures {
        let run = flexion(&[&["drive", PLATE], arguments].concat());
        assert_eq!(run.status, status, "{}", run.err);
        assert_mentions(run.err, &[piece]);
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}
