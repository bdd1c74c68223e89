//! What a drive does to a shape's faces and constraints. The rebuild's own tests judge the solids.

use super::{assert_at, entity, refused, set, told};
use crate::support::{assert_mentions, fault, in_project, with};
use flexion::{ChangeKind, Model};

fn bracket() -> Model {
    let mut model = Model::from_file(in_project("examples/parts/bracket.step")).unwrap();
    model.add_constraint_file(in_project("examples/parts/bracket.gcs")).unwrap();
    model
}

#[test]
fn a_bare_part_takes_a_new_dimension_and_stays_complete() {
    let driven = set(&fault("verdict/slot.step"), &[("Distance(F5, F3)", "14")]);
    assert_eq!(driven.movements.len(), 1);
    let [bottom, top] = ["F5", "F3"].map(|id| entity(&driven.model, id).position()[2]);
    assert!((top - bottom - 14.0).abs() < 1e-9 && driven.keeps_topology);
    assert!(driven.model.analyze().unwrap().is_complete());
}

#[test]
fn a_dimension_that_the_inferred_set_lacks_takes_the_place_of_one() {
    let driven = set(&fault("verdict/plate.step"), &[("Distance(F10, F19)", "50")]);
    let [end, bore] = ["F10", "F19"].map(|id| entity(&driven.model, id).position()[0]);
    assert!((end - bore - 50.0).abs() < 1e-9);
    assert_mentions(&driven.changes[0], &["gives way"]);
    assert!(driven.model.analyze().unwrap().flexion() == 0);
}

#[test]
fn fillets_follow_their_faces_whether_unconstrained_or_ignored() {
    for text in ["Distance(F3, F10) = 130", "Ignore(F4, F5, F8, F9)\nDistance(F3, F10) = 130"] {
        let driven = with(&fault("verdict/plate.step"), text).drive().unwrap();
        assert_eq!(told(&driven), ["F8-F10 moved 10 mm"]);
        assert_eq!(driven.model.constraints().len(), 1);
    }
}

#[test]
fn a_slot_gets_wider_with_its_ends() {
    let driven = with(&fault("verdict/slot.step"), "sizes free\nDistance(F10, F8) = 12").drive().unwrap();
    assert!((entity(&driven.model, "F7").sizes()[0] - 6.0).abs() < 1e-9);
    assert_at(&driven.model, "F10", [45.0, 25.0, 5.0]);
}

#[test]
fn a_wall_that_leaves_the_part_takes_its_constraints_along() {
    let driven = with(
        &Model::from_file(in_project("examples/parts/bracket.step")).unwrap(),
        "Distance(F11, F13) = 25\nDistance(F11, F5)\nDistance(F1, F10)",
    )
    .drive()
    .unwrap();
    let gone: Vec<&str> = driven.faces.iter().filter(|face| face.new.is_empty()).map(|face| &face.old[..]).collect();
    assert_eq!((driven.keeps_topology, gone), (false, vec!["F13", "F14"]));
    assert!(driven.changes.iter().any(|change| (change.kind, change.id()) == (ChangeKind::Delete, "C1")));
    assert_eq!(driven.model.constraints().len(), 2);
}

#[test]
fn a_refused_solid_names_its_faces_and_the_model_stays() {
    let model = with(&fault("verdict/slot.step"), "Distance(F5, F3) = 10");
    let error = refused(&model, &[("C1", "-5")]);
    assert!(!error.faces().is_empty(), "{error}");
    assert_eq!(model.constraint("C1").unwrap().value(), Some(10.0));
}

#[test]
fn a_value_that_takes_the_meaning_from_a_constraint_is_refused() {
    let bare = Model::from_file(in_project("examples/parts/bracket.step")).unwrap();
    let tilting = "Fixed(F5)\nFixed(F12)\nFixed(F28)\nC8. Angle(F12, F13) = 90\n";
    assert!(set(&with(&bare, tilting), &[("C8", "95")]).keeps_topology);
    let model = with(&bare, &format!("{tilting}C9. DistanceAlong(F5, F13, F28) = 10"));
    assert_eq!(refused(&model, &[("C8", "95")]).constraints(), ["C9"]);
}

#[test]
fn a_model_that_meets_its_constraints_comes_back_as_it_is() {
    let (model, driven) = (bracket(), bracket().drive().unwrap());
    assert!(driven.movements.is_empty() && driven.model.entities().eq(model.entities()));
    assert_eq!(driven.model.constraint_text().unwrap(), model.constraint_text().unwrap());
}

#[test]
fn the_dimension_that_locates_a_lug_gives_way_and_not_its_width() {
    let bare = Model::from_file(in_project("examples/parts/bracket.step")).unwrap();
    let driven = set(&bare, &[("Distance(F33, F20)", "36")]);
    assert!(driven.keeps_topology && driven.changes.len() == 1);
    assert_mentions(&driven.changes[0], &["Distance(F3, F30)", "gives way"]);
    assert_eq!(told(&driven), ["F30, F33 moved 12 mm"]);
}

#[test]
fn the_face_that_dimensions_are_taken_from_stays() {
    let flange = Model::from_file(in_project("tests/suite/features/samples/flange.brep")).unwrap();
    let driven = set(&flange, &[("thickness", "14")]).model;
    assert_eq!(["F9", "F1"].map(|id| entity(&driven, id).position()[2].round()), [0.0, 14.0]);
}

#[test]
fn a_pocket_that_becomes_a_boss_is_told_of() {
    let bare = Model::from_file(in_project("examples/parts/bracket.step")).unwrap();
    let model = with(&bare, "Fixed(F1)\nFixed(F10)\nC9. Distance(F1, F37) = 5");
    assert!(set(&model, &[("C9", "8")]).warnings.is_empty());
    assert_mentions(&set(&model, &[("C9", "12")]).warnings[0], &["F25-F28 turned over"]);
}
