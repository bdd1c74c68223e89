//! What questions, suggestions and repairs advise on solids.

use crate::support::{fault, in_project};
use flexion::{ChangeKind, Constraint, ConstraintType, Model};

pub fn dimensioned(part: &str, constraints: &str) -> Model {
    let mut model = fault(&format!("verdict/{part}.step"));
    model.add_constraint_file(in_project(&format!("tests/faults/verdict/{constraints}.gcs"))).unwrap();
    model
}

#[test]
fn a_pitch_along_x_repeats_the_locations_along_x() {
    let report = dimensioned("plate", "pitch").analyze().unwrap();
    let probe = |kind, on: [&str; 2]| report.probe(&Constraint::new(kind, on)).unwrap();
    let pitch = probe(ConstraintType::Distance, ["F13", "F14"]);
    assert_eq!((pitch.repeats_value, pitch.repeated), (true, 3));
    assert!(pitch.group.contains(&"C37") && pitch.group.contains(&"C39"), "{:?}", pitch.group);
    assert!(!pitch.group.contains(&"C36") && !pitch.group.contains(&"C38"), "{:?}", pitch.group);
    assert!(!probe(ConstraintType::Parallel, ["F13", "F14"]).repeats_value);
}

#[test]
fn a_complete_model_has_nothing_to_repair() {
    let mut slot = dimensioned("slot", "slot");
    slot.add_relations().unwrap();
    for model in [slot, dimensioned("plate", "pitch")] {
        assert_eq!(model.repair().unwrap().changes, []);
    }
}

#[test]
fn a_pitch_stays_while_something_else_is_repaired() {
    let mut model = dimensioned("plate", "pitch");
    model.remove_constraint("C47").unwrap();
    let repair = model.repair().unwrap();
    assert_eq!(repair.changes.iter().map(|change| change.kind).collect::<Vec<_>>(), [ChangeKind::Add]);
    assert!(repair.report.is_complete());
}

#[test]
fn a_keyway_gets_a_width_a_depth_and_relations_between_faces() {
    let repair = dimensioned("keyway", "keyway").repair().unwrap();
    let added: Vec<&Constraint> =
        repair.changes.iter().filter(|own| own.before.is_none()).flat_map(|own| &own.after).collect();
    assert!(repair.report.is_complete() && added.len() == repair.changes.len(), "{:?}", repair.changes);
    assert!(added.iter().all(|own| own.kind() != ConstraintType::Rigid), "{added:?}");
    assert!(added.iter().flat_map(|own| own.on()).all(|name| name.starts_with('F')), "{added:?}");
    assert!(added.iter().any(|own| own.to_string() == "Distance(F7, F9) = 10"), "{added:?}");
    assert!(added.iter().any(|own| own.on()[1] == "F8" && own.value() == Some(20.8)), "{added:?}");
}
