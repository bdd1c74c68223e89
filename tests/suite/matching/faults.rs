//! Edits with known answers.

use super::{heirs, hole, sample, side};
use crate::command::flexion;
use crate::support::{assert_mentions, fault, in_project, with};
use flexion::{ErrorKind, Model, Options};
use std::path::PathBuf;

#[test]
fn everyday_edits_keep_their_constraints() {
    for name in ["shaft-wrong-shoulder", "stacked-plates", "component-turned", "centred-box-grown", "corner-holes"] {
        let path = |file: &str| format!("tests/faults/update/{name}/{file}");
        let run = flexion(&["update", &path("old.step"), &path("new.step"), "-c", &path("old.gcs")]);
        assert_eq!(run.out, std::fs::read_to_string(in_project(&path("right.gcs"))).unwrap(), "{name}: {}", run.err);
        assert!(!run.err.contains("warning"), "{name}: {}", run.err);
    }
}

#[test]
fn a_locked_value_is_kept_and_said_to_be_broken() {
    let (old, new) = ("tests/faults/verdict/plate.step", "tests/faults/update/locked/plate-longer.step");
    let run = flexion(&["update", old, new, "-c", "tests/faults/update/locked/locked.gcs"]);
    assert_mentions(&run.out, &["= 120 locked"]);
    assert_mentions(&run.err, &["the edit broke C29", "locked"]);
}

#[test]
fn renumbering_is_listed_only_on_request() {
    let parts = ["examples/parts/bracket.step", "examples/parts/bracket-edited.step"];
    let arguments = ["update", parts[0], parts[1], "-c", "examples/parts/bracket.gcs", "--all"];
    let [brief, full] = [&arguments[..5], &arguments].map(|arguments| flexion(arguments).err.contains("new numbers"));
    assert_eq!([brief, full], [false, true]);
}

#[test]
fn a_real_tie_names_both_candidates_unless_it_makes_no_difference() {
    let (old, new) = (sample("one-hole"), sample("two-holes"));
    let own = hole(&old, 2.5, [60.0, 30.0]);
    let update = |from: [f64; 3]| with(&old, &format!("Distance({}, {own})", side(&old, from))).update(&new).unwrap();
    let lengthwise = update([-1.0, 0.0, 0.0]);
    let candidates = [[40.0, 30.0], [80.0, 30.0]].map(|place| hole(&new, 2.5, place));
    assert_mentions(&lengthwise.changes[0], &["ambiguous", &candidates[0], &candidates[1]]);
    assert!(lengthwise.model.constraints().is_empty());
    let crosswise = update([0.0, -1.0, 0.0]);
    assert!(candidates.contains(&crosswise.model.constraints()[0].on()[1]));
    assert_mentions(crosswise.warnings.concat(), &["several candidates"]);
}

#[test]
fn matching_can_be_cancelled_midway() {
    let (old, new) = (fault("update/component-turned/old.step"), fault("update/component-turned/new.step"));
    let cancelled = old.update_with(&new, Options::default().with_progress(&|done| done < 0.1));
    assert_eq!(cancelled.unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
#[ignore = "needs FLEXION_REBUILT"]
fn every_face_is_followed_through_a_modellers_edits() {
    let folder = PathBuf::from(std::env::var_os("FLEXION_REBUILT").expect("FLEXION_REBUILT names the folder of edits"));
    let tables = std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
    let (mut tried, mut missed) = (0, Vec::new());
    for table in tables.filter(|path| path.extension().is_some_and(|extension| extension == "json")) {
        let old = Model::from_file(table.with_extension("stp")).unwrap();
        let listed: serde_json::Value = serde_json::from_slice(&std::fs::read(&table).unwrap()).unwrap();
        for edit in listed["edits"].as_array().unwrap() {
            let (name, Some(became)) = (edit["edit"].as_str().unwrap(), edit["became"].as_array()) else { continue };
            let update = old.update(&Model::from_file(folder.join(format!("{name}.stp"))).unwrap()).unwrap();
            let is_right =
                heirs(&update).into_iter().zip(became).all(|(heir, number)| heir == Some(&format!("F{number}")));
            missed.extend(
                (!is_right || !update.warnings.is_empty()).then(|| format!("{name}: {is_right} {:?}", update.warnings)),
            );
            tried += 1;
        }
    }
    assert_eq!(missed, Vec::<String>::new());
    assert!(tried > 100, "{tried}");
}
