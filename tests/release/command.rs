//! The commands, their flags and exit statuses, and the fields of their JSON.

use crate::{assert_keeps, stored, stored_json};
use serde_json::Value;
use std::process::Command;

/// What the command prints and what it says on standard error. `OUT` stands for a file, which counts as printed.
fn run(line: &str, status: i32) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("out");
    let words = line.split(' ').map(|word| if word == "OUT" { file.as_os_str() } else { word.as_ref() });
    let done = Command::new(env!("CARGO_BIN_EXE_flexion")).args(words).current_dir(stored("")).output().unwrap();
    let [printed, said] = [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(done.status.code(), Some(status), "{line}: {said}");
    (printed + &std::fs::read_to_string(file).unwrap_or_default(), said)
}

fn json(line: &str) -> Value {
    serde_json::from_str(&run(line, 0).0).unwrap()
}

#[test]
fn json_keeps_its_fields_and_values() {
    for (line, file) in [
        ("analyze entities.json --json", "entities.report.json"),
        ("analyse entities.json --json --method dense -o OUT", "entities.report.json"),
        ("analyze part.brep -c typed.gcs --json --check --method sparse", "typed.report.json"),
        ("analyze plate.step --json --check", "plate.report.json"),
        ("analyze plate.step --pmi --relations --sizes free --json --output OUT", "plate.report.json"),
        ("export part.brep --constraints typed.gcs", "typed.json"),
        ("export entities.json", "entities.json"),
    ] {
        assert_keeps(&stored_json(file), &json(line), line);
    }
    let seconds = &json("analyze entities.json --json --timings")["seconds"];
    assert!(["read", "verdict", "total"].iter().all(|stage| seconds[stage].is_f64()));
}

#[test]
fn flags_keep_their_effects() {
    assert_eq!(json("export part.brep -c typed.gcs --sizes fixed")["sizes"], "fixed");
    let violated =
        |flags: &str| json(&format!("analyze part-edited.brep -c typed.gcs --json{flags}"))["violated"].take();
    assert_eq!(violated("")[0]["constraint"], "depth");
    assert_eq!(violated(" --tolerance 2.5 --angle-tolerance 1e-4"), serde_json::json!([]));
    assert!(run("analyze entities.json --all --check", 1).0.contains("C5"));
    assert!(run("analyze part.brep -c typed.gcs --html OUT", 0).0.contains("<canvas"));
    assert!(run("faces part.brep", 0).0.lines().any(|line| line.starts_with("F15") && line.contains("torus")));
    assert!(run("faces part.brep --edges", 0).0.contains("E25"));
    assert!(run("completions bash", 0).0.contains("--relations"));
    assert!(run("--version", 0).0.starts_with("flexion "));
    assert!(run("analyze missing.step", 2).1.contains("missing.step"));
}

#[test]
fn update_infer_and_repair_print_constraints() {
    let (carried, changes) = run("update part.brep part-edited.brep -c typed.gcs --tolerance 1e-4", 0);
    assert_eq!(carried, std::fs::read_to_string(stored("typed.gcs")).unwrap().replace("= 47", "= 45"));
    assert!(changes.contains("depth"));
    assert!(run("infer part.brep --tolerance 1e-4 --angle-tolerance 1e-5", 0).0.contains("Distance("));

    let repaired = json("repair entities.json --lock C1,C6");
    let model = flexion::Model::from_json(&repaired.to_string()).unwrap();
    assert!(model.constraint("C6").is_ok());
    assert_eq!(model.analyze().unwrap().state(), flexion::State::WellConstrained);
    assert!(run("repair part-edited.brep -c typed.gcs", 0).0.contains("depth. Distance(F4, F10) = 45"));
}
