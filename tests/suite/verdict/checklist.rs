//! The report by feature.

use super::advice::dimensioned;
use super::run;
use crate::support::{assert_mentions, case};
use flexion::{Completeness, ErrorKind, FeatureKind, Model, Options};

/// A line for each feature that owns faces and lacks something.
fn missing(model: &Model) -> Vec<String> {
    let report = model.analyze().unwrap();
    let lacking = report.features().iter().filter(|own| own.feature.kind.owns_faces() && !own.missing.is_empty());
    lacking.map(|own| format!("{}: {}", own.feature.kind.name(), own.missing.join(", "))).collect()
}

fn plate_without(ids: &[&str]) -> Model {
    let mut model = dimensioned("plate", "pitch");
    ids.iter().for_each(|id| model.remove_constraint(id).unwrap());
    model
}

#[test]
fn a_deleted_dimension_is_missed_by_its_own_feature_alone() {
    assert_eq!(missing(&plate_without(&[])), [""; 0]);
    assert_eq!(missing(&plate_without(&["C47"])), ["hole: no location along X (F18)"]);
    assert_eq!(missing(&plate_without(&["C30"])), ["hole: no location along Y"]);
    assert_eq!(missing(&plate_without(&["C16", "C17"])), ["hole: no diameter (F13, F14)"]);
    assert_eq!(missing(&plate_without(&["C23", "C24", "C25", "C26"])), ["fillet: no radius"]);
    // Two fillets move with that end, and a hole's pitch with the first hole.
    assert_eq!(missing(&plate_without(&["C29"])), ["body: no dimension along X (F10)"]);
}

#[test]
fn a_keyway_lacks_its_width() {
    let lines = missing(&dimensioned("keyway", "keyway"));
    assert_eq!(lines.len(), 1, "{lines:?}");
    assert_mentions(&lines[0], &["no width"]);
}

#[test]
fn faces_are_dimensioned_incomplete_or_in_conflict() {
    let mut model = plate_without(&["C47"]);
    model.set_value("C32", Some(16.0)).unwrap();
    let report = model.analyze().unwrap();
    assert_eq!(
        (report.faces_with(Completeness::Conflict), report.faces_with(Completeness::Incomplete)),
        (vec!["F11"], vec!["F18"])
    );
    assert_eq!(report.faces_with(Completeness::Dimensioned).len(), 18);
    let faulty: Vec<_> = report.features().iter().filter(|own| own.status == Completeness::Conflict).collect();
    assert_eq!(
        (faulty.len(), faulty[0].feature.kind, &faulty[0].conflicts[..]),
        (1, FeatureKind::Hole, &["C32".to_owned()][..])
    );
}

#[test]
fn a_model_without_a_shape_has_no_features_but_has_statuses() {
    let report = case("paper/slot").analyze().unwrap();
    assert_eq!((report.features().len(), report.faces_with(Completeness::Incomplete)), (0, vec!["F7"]));
}

#[test]
fn the_text_lists_what_is_missing_before_the_papers_parts() {
    let text = run("analyze plate.step").out;
    assert_mentions(&text, &["8 × Ø6 through hole (F11-F18): no diameter, no location along", "no radius"]);
    assert!(text.find("To dimension or correct").unwrap() < text.find("Rigid parts").unwrap());
    assert!(!text.contains("Part 4:") && run("analyze plate.step --all").out.contains("Part 4:"));
}

#[test]
fn the_checklist_can_be_cancelled_and_asked_for_again() {
    let report = plate_without(&["C47"]).analyze().unwrap();
    let cancelled = report.features_with(Options::default().with_progress(&|_| false));
    assert_eq!(cancelled.unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(report.features().iter().any(|own| own.status == Completeness::Incomplete));
}
