//! Small models with known answers, by both methods.

use crate::support::reference::Reference;
use crate::support::{METHODS, analyze, assert_mentions, case, cases};
use flexion::{Constraint, ConstraintType, GroupKind, TextOptions};
use serde_json::{Value, json};

fn pluck(list: &Value, field: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}

#[test]
fn every_case_gives_its_expected_answer() {
    for ((name, sketch), method) in cases().iter().flat_map(|case| METHODS.map(|method| (case, method))) {
        let report = analyze(&sketch.model(), method);
        let json: Value = serde_json::from_str(&report.to_json()).unwrap();
        for (key, expected) in sketch.0["meta"]["expect"].as_object().unwrap() {
            let is_rigid = |set: &&Value| {
                report.is_rigid(&set.as_array().unwrap().iter().flat_map(Value::as_str).collect::<Vec<_>>()).unwrap()
            };
            let found = match key.as_str() {
                "groups" => pluck(&json["groups"], "constraints"),
                "kinds" => pluck(&json["groups"], "kind"),
                "parts" => pluck(&json["parts"], "entities"),
                "violated" => pluck(&json["violated"], "constraint"),
                "largest_part" => json!(report.parts().next().unwrap().entities.len()),
                "rigid_sets" => expected.as_array().unwrap().iter().filter(is_rigid).cloned().collect(),
                _ => json[key].clone(),
            };
            assert_eq!(&found, expected, "{name} by {method:?}: {key}");
        }
    }
}

#[test]
fn the_reference_accepts_every_case_that_it_covers() {
    let is_covered = |sketch: &Value| {
        sketch["sizes"] != "free"
            && sketch["entities"].as_array().unwrap().iter().all(|entity| entity["faces"].is_null())
    };
    for (_, sketch) in cases().into_iter().filter(|(_, sketch)| is_covered(&sketch.0)) {
        let reference = Reference::new(&sketch.model());
        METHODS.iter().for_each(|&method| reference.check(&analyze(&sketch.model(), method)));
        reference.check_motions(&sketch.model().analyze().unwrap());
    }
}

#[test]
fn table_1() {
    for method in METHODS {
        let [planes, lines] = ["paper/four-planes", "paper/two-lines"].map(|name| analyze(&case(name), method));
        assert_eq!((planes.dof(), planes.nominal_dof()), (17, 17));
        assert_eq!((lines.dof(), lines.nominal_dof()), (9, 9), "the paper's 8 comes from its Eq. 12");
    }
}

#[test]
fn figure_6_the_hexahedron_has_one_group() {
    for report in METHODS.map(|method| analyze(&case("paper/hexahedron"), method)) {
        let groups: Vec<_> = report.groups().map(|group| (group.constraints, group.kind)).collect();
        assert_eq!(groups, [(vec!["C5", "C6", "C7"], GroupKind::Relation)]);
    }
}

#[test]
fn figure_9_the_slot_loses_one_face() {
    for report in METHODS.map(|method| analyze(&case("paper/slot"), method)) {
        assert_eq!(report.parts().nth(1).unwrap().entities, ["F7"]);
        assert!(!report.is_rigid(&["F7", "F2"]).unwrap());
        assert_mentions(
            report.to_text(TextOptions::default()),
            &["Part 1: F1-F5, F8, F10", "F7 slides along its normal and tilts two ways"],
        );
    }
}

#[test]
fn figures_12_to_14_the_eight_sets_are_rigid_and_fourteen_constraints_bridge_them() {
    let sets = [
        "F1 F2 F3 F12 F13 F14 F15 F16 F17 F18 F20 F25",
        "F6 F7 F19 F21 F26 F28",
        "F23 F29",
        "F22 F24",
        "F27 F30",
        "F4 F5",
        "F8 F9",
        "F10 F11",
    ];
    let sets = sets.map(|set| set.split(' ').collect::<Vec<_>>());
    let model = case("paper/bracket");
    let set_of = |name: &String| sets.iter().position(|set| set.contains(&name.as_str())).unwrap();
    assert_eq!(model.constraints().iter().filter(|own| set_of(&own.on()[0]) != set_of(&own.on()[1])).count(), 14);
    for report in METHODS.map(|method| analyze(&model, method)) {
        assert!(sets.iter().all(|set| report.is_rigid(set).unwrap()));
        assert_eq!(
            (report.parts().len(), report.bridging().len()),
            (6, 12),
            "two pairs of the sets are rigid together"
        );
        assert_eq!(
            report.groups().map(|group| group.constraints).collect::<Vec<_>>(),
            [["C9", "C16", "C18", "C20"], ["C9", "C25", "C28", "C29"]]
        );
    }
}

#[test]
fn a_probe_names_the_constraints_that_would_be_repeated() {
    let report = case("paper/slot").analyze().unwrap();
    let repeats = report.probe(&Constraint::new(ConstraintType::Distance, ["F8", "F10"])).unwrap();
    assert_eq!((repeats.equations, repeats.repeated, repeats.group), (3, 3, vec!["C3", "C10"]));
    let helps = report.probe(&Constraint::new(ConstraintType::Distance, ["F7", "F2"]).with_value(11.0)).unwrap();
    assert_eq!((helps.is_redundant(), helps.holds), (false, false));
}

#[test]
fn a_hinge_turns_about_the_axis_of_its_pin() {
    let report = crate::support::families::generate("linkage", 16, 1).model.analyze().unwrap();
    let motions: Vec<_> = report.motions().collect();
    assert_eq!(motions.len(), 1);
    assert!(["F8", "F15"].contains(&motions[0].moves[0].entity.unwrap()));
    assert_mentions(&motions[0].description, &["Part 2 turns about the axis of F"]);
}
