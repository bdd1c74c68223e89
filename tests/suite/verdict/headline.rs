//! `complete`, `harmless`, the headline and `--check`.

use super::run;
use crate::command::flexion;
use crate::support::{assert_mentions, case, model_of, with};
use flexion::{Entity, State};
use serde_json::Value;

/// The headline and the JSON report. `--check` must agree with both.
fn checked(input: &str) -> (String, Value) {
    let text = run(&format!("analyze {input} --check"));
    let report: Value = serde_json::from_str(&run(&format!("analyze {input} --json")).out).unwrap();
    let headline = text.out.lines().next().unwrap().to_owned();
    assert_eq!(report["summary"], headline);
    assert_eq!(report["complete"], text.status == 0);
    (headline, report)
}

#[test]
fn an_overlap_that_repeats_no_value_is_harmless_and_not_advised_against() {
    for input in ["slot.step -c slot.gcs --relations", "plate.step -c pitch.gcs"] {
        let (headline, report) = checked(input);
        assert_eq!(headline, "The model is complete: nothing can move and no value is given twice.");
        assert_eq!((&report["complete"], &report["state"]), (&true.into(), &"over-constrained".into()));
        assert!(report["groups"].as_array().unwrap().iter().all(|group| group["harmless"] == true), "{input}");
        assert_eq!(report["suggestions"], serde_json::json!([]));
    }
}

#[test]
fn a_wrong_value_leads_the_headline() {
    let (headline, report) = checked("plate.step -c wrong-size.gcs");
    assert_eq!(headline, "The geometry does not meet 2 constraints: C14, for one, measures 6 mm, not 600 mm.");
    assert_eq!((&report["complete"], &report["state"]), (&false.into(), &"well-constrained".into()));
}

#[test]
fn a_bare_cad_file_lacks_its_sizes_and_says_so() {
    for input in ["oring.step", "oring.step --relations", "oring.step --pmi"] {
        let (headline, report) = checked(input);
        assert_mentions(headline, &["under-constrained: it has no dimensions"]);
        assert_eq!((&report["complete"], &report["flexion"]), (&false.into(), &2.into()));
        assert_mentions(&report["warnings"][0], &["no dimensions", "infer"]);
    }
    assert_eq!(checked("oring.step --sizes fixed").1["complete"], true);
}

#[test]
fn a_relation_that_the_user_could_delete_is_not_harmless() {
    let run = flexion(&["analyze", "tests/cases/paper/hexahedron.json", "--check"]);
    assert!(run.out.starts_with("The model is over-constrained: 1 relation is given twice.\n"), "{}", run.out);
    assert_eq!(run.status, 1);

    let pads = model_of([0.0, 5.0].map(|height| Entity::plane([0.0, 0.0, height], [0.0, 0.0, 1.0])));
    let is_complete =
        |second: &str| with(&pads, &format!("Distance(F1, F2)\n{second}")).analyze().unwrap().is_complete();
    let seconds = ["Parallel(F1, F2) inferred", "Parallel(F1, F2)", "Distance(F2, F1) inferred"];
    assert_eq!(seconds.map(is_complete), [true, false, false]);
}

#[test]
fn a_singular_group_is_not_headlined_as_a_value_given_twice() {
    let report = case("hard/singular-prism").analyze().unwrap();
    assert_eq!(report.state(), State::UnderAndOverConstrained);
    assert!(report.summary().starts_with("The model is under-constrained"), "{}", report.summary());
}

#[test]
fn a_contradiction_is_named_after_the_value_that_is_not_met() {
    let summary = case("hard/conflict").analyze().unwrap().summary();
    assert!(summary.starts_with("The geometry does not meet 1 constraint: C9 measures 3 mm"), "{summary}");
    assert_mentions(summary, &["contradict each other"]);
}
