//! What a constraint file can say of components.

use super::{description, related, sample};
use crate::support::{assert_mentions, counts, with};
use flexion::{Completeness, Model};

#[test]
fn a_file_that_names_no_component_sees_only_faces() {
    let (model, text) = (sample("table"), "Distance(F3, F28) = 8 \n Diameter(F46) = 6");
    let (stated, plain) = (with(&model, text), with(&Model::from_json(&model.to_json()).unwrap(), text));
    assert_eq!(counts(&stated), counts(&plain));
    assert_eq!(stated.constraints()[1].on(), ["F46"]);
    let report = stated.analyze().unwrap();
    assert_eq!((report.components().len(), report.joints().len(), report.dimensioning().len()), (9, 0, 0));
}

#[test]
fn components_are_made_rigid_by_name_in_any_spelling() {
    let model = sample("table");
    let flexion = |text: &str| counts(&with(&model, text)).0;
    // A block's six planes have 18 freedoms, and as one body 6.
    assert_eq!(flexion("Rigid(solid4:1)"), flexion("") - 12);
    assert_eq!(flexion("rigid( \"SOLID4 : 1\" )  # the block"), flexion("Rigid(solid4)"));
    assert_eq!(flexion("Rigid(solid7)"), flexion("Rigid(solid7:1) \n Rigid(solid7:2)"));

    let error = |text: &str| model.clone().add_constraints(text).unwrap_err();
    assert_mentions(error("\nRigid(solid7:3)"), &["line 2", "unknown component `solid7:3`"]);
    assert_mentions(error("Coaxial(solid7:2, F9)"), &["is a component", "F43-F47"]);
    assert_mentions(error("components loose"), &["components rigid"]);
    let mut single = Model::from_file(crate::support::in_project("examples/parts/bracket.step")).unwrap();
    assert_mentions(single.add_constraints("instances follow").unwrap_err(), &["line 1", "no assembly"]);
}

#[test]
fn a_constraint_on_any_instance_belongs_to_the_part() {
    let model = with(&sample("table"), "sizes free \n instances follow \n shank. Diameter(F46) = 6");
    assert_eq!(model.constraints().iter().map(|own| own.to_string()).collect::<Vec<_>>(), ["Diameter(F41) = 6"]);
    let twice = with(&model, "again. Diameter(F41) = 6").analyze().unwrap();
    assert_eq!(twice.groups().map(|group| group.constraints).collect::<Vec<_>>(), [["shank", "again"]]);
    // Whichever comes first.
    let late = with(&with(&sample("table"), "sizes free \n shank. Diameter(F46) = 6"), "instances follow");
    assert_eq!(counts(&late), counts(&model));
}

#[test]
fn a_parts_loose_dimension_counts_once_and_shows_on_every_instance() {
    let model = sample("table");
    let mut inferred = with(&model, &model.infer().unwrap());
    let head = inferred
        .constraints()
        .iter()
        .find(|own| own.value() == Some(10.0) && own.on() == ["F38"])
        .unwrap()
        .id()
        .to_owned();
    inferred.remove_constraint(&head).unwrap();
    let report = inferred.analyze().unwrap();
    assert_eq!((report.flexion(), report.faces_with(Completeness::Incomplete)), (1, vec!["F38", "F43"]));
    let lacking: Vec<_> =
        report.features().iter().filter(|own| !own.missing.is_empty()).map(|own| own.part.as_deref()).collect();
    assert_eq!(lacking, [Some("solid7")]);
    assert_mentions(description(&report, "solid7:1").unwrap(), &["can change shape"]);
}

#[test]
fn within_a_rigid_component_a_constraint_is_only_checked() {
    let rigid = with(&sample("table"), "components rigid");
    assert_eq!(counts(&with(&rigid, "Distance(F27, F28) = 8")), counts(&rigid));
    let wrong = with(&rigid, "height. Distance(F27, F28) = 9").analyze().unwrap();
    assert_eq!(wrong.violated().iter().map(|own| own.constraint).collect::<Vec<_>>(), ["height"]);
    assert!(!wrong.is_complete());
}

#[test]
fn settings_are_written_back_and_survive_an_update() {
    let model = sample("table");
    let text = "instances follow\nRigid(solid4:1)   # bought in\nIgnore(F28)\nCoincident(F3, F27)\n";
    let stated = with(&model, text);
    assert_eq!(stated.constraint_text().unwrap(), text);
    let update = stated.update(&model).unwrap();
    assert_eq!((update.model.constraint_text().unwrap().as_str(), update.changes.len()), (text, 0));
    assert_eq!(counts(&update.model), counts(&stated));

    for own in [related(&model), related(&with(&model, "Distance(F27, F28) = 8"))] {
        assert_eq!(counts(&with(&model, &own.constraint_text().unwrap())), counts(&own));
    }
}
