//! The command, as a process.

use crate::support::{assert_mentions, in_project};
use serde_json::Value;
use std::process::Command;

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn flexion(arguments: &[&str]) -> Run {
    let output =
        Command::new(env!("CARGO_BIN_EXE_flexion")).args(arguments).current_dir(in_project("")).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code().unwrap(), out, err }
}

pub fn json(arguments: &[&str]) -> Value {
    let run = flexion(arguments);
    assert_eq!(run.status, 0, "{}", run.err);
    serde_json::from_str(&run.out).unwrap()
}

const BRACKET: &str = "tests/cases/paper/bracket.json";

#[test]
fn the_text_report_spells_the_diagnosis_out() {
    let run = flexion(&["analyze", BRACKET]);
    let pieces = [
        "The model is under-constrained",
        "it is under- and over-constrained: flexion 12",
        "C18. Tangent(F19, F20)",
        "Part 1: F1-F3, F12-F18, F20, F25",
        "Parts 1 and 3: C6",
        "Suggestions\n  1. ",
    ];
    assert_mentions(&run.out, &pieces);
    assert_eq!((run.status, run.out.contains('\u{1b}'), run.err.as_str()), (0, false, ""));
}

#[test]
fn long_lists_are_cut_short_unless_all_are_asked_for() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), crate::support::families::generate("loose", 100, 1).model.to_json()).unwrap();
    let path = file.path().to_str().unwrap();
    assert_mentions(flexion(&["analyze", path]).out, &["... and 85 more (--all lists them)"]);
    assert_mentions(flexion(&["analyze", path, "--all"]).out, &["Part 95: "]);
}

#[test]
fn check_sets_the_exit_status() {
    let status = |case: &str| flexion(&["analyze", &format!("tests/cases/{case}.json"), "--check"]).status;
    assert_eq!(["paper/cuboid", "paper/slot", "hard/conflict", "missing"].map(status), [0, 1, 1, 2]);
}

#[test]
fn only_timings_differ_between_runs() {
    let (plain, mut timed) =
        (json(&["analyze", BRACKET, "--json"]), json(&["analyze", BRACKET, "--json", "--timings"]));
    let seconds = timed.as_object_mut().unwrap().shift_remove("seconds").unwrap();
    assert!(seconds["read"].as_f64() > Some(0.0) && seconds["verdict"].as_f64() <= seconds["total"].as_f64());
    assert_eq!(plain.to_string(), timed.to_string());
    assert_eq!(json(&["analyze", BRACKET, "--json", "--method", "dense"])["groups"], plain["groups"]);
}

#[test]
fn an_output_file_is_whole_or_untouched() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.json").to_string_lossy().into_owned();
    assert_eq!(flexion(&["repair", BRACKET, "-o", &path]).out, "");
    assert_eq!(flexion(&["repair", "Cargo.toml", "-o", &path]).status, 2);
    assert_eq!(json(&["analyze", &path, "--json"])["state"], "well-constrained");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    assert_mentions(flexion(&["export", BRACKET, "-o", &format!("{path}/no")]).err, &["out.json/no"]);
}

#[test]
fn repair_lists_its_steps_and_respects_locks() {
    let run = flexion(&["repair", "tests/cases/paper/hexahedron.json", "--lock", "C7"]);
    assert_mentions(run.err, &["delete C5. Perpendicular(F4, F5)"]);
    assert!(run.out.contains("\"C7\"") && !run.out.contains("locked"));
}
