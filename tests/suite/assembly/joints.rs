//! What contact makes of real solids.

use super::{assert_parts_are_of_whole_components, description, related, sample};
use crate::support::{assert_mentions, counts, fault, in_project, with};
use flexion::{JointKind, JointKind::*, Model, State, TextOptions};

fn kinds(model: &Model) -> Vec<JointKind> {
    model.analyze().unwrap().joints().iter().map(|joint| joint.kind).collect()
}

#[test]
fn linkages_have_the_textbook_mobility_and_redundancy() {
    for (name, expected, joints) in [
        ("four-bar", (1, 3), &[Revolute; 4][..]),
        ("slider-crank", (1, 3), &[Revolute, Slider, Revolute, Revolute]),
        ("sarrus", (1, 1), &[Revolute; 6]),
    ] {
        let model = related(&sample(name));
        assert_eq!((counts(&model), &kinds(&model)[..]), (expected, joints), "{name}");
        let report = model.analyze().unwrap();
        assert!(!report.is_singular() && report.groups().all(|group| group.harmless), "{name}");
        assert_eq!(report.parts().len(), report.components().len());
        assert_mentions(report.summary(), &["the assembly has 1 freedom"]);
        assert_eq!(counts(&Model::from_json(&model.to_json()).unwrap()), expected, "{name} as a model file");
    }
}

#[test]
fn each_kind_of_contact_makes_its_joint() {
    let report = related(&sample("table")).analyze().unwrap();
    let joints: Vec<_> =
        report.joints().iter().map(|joint| (joint.components[1], joint.kind, joint.freedoms)).collect();
    let expected = [
        ("solid2:1", Ball, 3),
        ("solid3:1", Other, 4),
        ("solid4:1", Planar, 3),
        // Its end is flush with the table's top, and shares only a circle with it.
        ("solid6:1", Cylindrical, 2),
        ("solid7:1", Revolute, 1),
        ("solid7:2", Revolute, 1),
        ("solid8:1", Revolute, 1),
    ];
    assert_eq!(joints, expected);
    // It is parallel to the table, and in line with the block beside it.
    assert_eq!(description(&report, "solid5:1").unwrap(), "solid5:1 touches nothing");
    assert_eq!(description(&report, "solid7:2").unwrap(), "solid7:2 turns about its axis");
    assert_mentions(description(&report, "solid6:1").unwrap(), &["slides along its axis"]);
    assert_eq!(description(&report, "solid1:1"), None);
    assert_parts_are_of_whole_components(&report);
}

#[test]
fn two_blocks_that_are_apart_are_two_parts_and_one_drawing() {
    let model = related(&fault("verdict/two-blocks.step"));
    let report = model.analyze().unwrap();
    let faces = |numbers: std::ops::RangeInclusive<u32>| numbers.map(|own| format!("F{own}")).collect::<Vec<_>>();
    assert_eq!(report.parts().map(|part| part.entities).collect::<Vec<_>>(), [faces(1..=7), faces(8..=14)]);
    assert_eq!((report.flexion(), report.redundancy(), report.joints().len()), (6, 0, 0));

    assert_eq!(counts(&Model::from_json(&model.to_json()).unwrap()), (6, 0));
    assert_mentions(model.face_table(), &["concave, in SOLID:2\n"]);

    let [drawing] = report.dimensioning() else { panic!("{:?}", report.dimensioning()) };
    assert!(drawing.report.is_complete() && drawing.components.len() == 2);
    assert_eq!(model.constraints().len(), model.annotations().iter().filter(|own| own.reason.is_none()).count());
    let json: serde_json::Value = serde_json::from_str(&report.to_json()).unwrap();
    assert_eq!(json["components"][1]["faces"], serde_json::json!(faces(8..=14)));
    assert_eq!(json["dimensioning"][0]["complete"], true);
}

#[test]
fn a_mate_that_is_given_twice_is_named_without_the_bodies_between() {
    let model = with(&sample("table"), "components rigid \n A. Coincident(F3, F27) \n B. Distance(F3, F28) = 8");
    let report = model.analyze().unwrap();
    let groups: Vec<Vec<&str>> =
        report.groups().filter(|group| !group.harmless).map(|group| group.constraints).collect();
    assert_eq!(groups, [["A", "B"]]);
    assert_eq!(report.removable(), ["A", "B"]);
    let text = report.to_text(TextOptions::default());
    assert_mentions(text, &["these two mates say the same", "on solid1:1 and solid4:1", "solid2:1 has no mates"]);
}

#[test]
fn contacts_yield_to_the_users_mates_on_the_same_pair() {
    let model = related(&with(&sample("four-bar"), "hinge. Coaxial(F7, F17) \n crank. Angle(F2, F12) = 60"));
    let report = model.analyze().unwrap();
    assert_eq!((report.flexion(), report.joints()[0].kind, report.joints()[0].mates.len()), (0, Fixed, 3));
}

#[test]
fn assemblies_are_inferred_and_repaired_to_complete() {
    for name in ["four-bar", "slider-crank", "sarrus", "table", "lump"] {
        let model = sample(name);
        let inferred = with(&model, &model.infer().unwrap()).analyze().unwrap();
        assert_eq!(
            (inferred.state(), inferred.violated(), inferred.warnings()),
            (State::WellConstrained, vec![], &[][..])
        );
        assert!(inferred.dimensioning().iter().all(|part| part.report.is_complete()), "{name}");
        let text = related(&model).repair().unwrap().model.constraint_text().unwrap();
        assert!(with(&model, &text).analyze().unwrap().is_complete(), "{name}:\n{text}");
        assert_eq!(text.matches("Rigid(").count(), usize::from(name == "lump"), "{text}");
    }
    let four_bar = Model::from_file(in_project("examples/parts/four-bar.step")).unwrap();
    assert_mentions(four_bar.infer().unwrap(), &["\ncoupler_length = 104\n", "# The pose\ncrank_angle = 60°\n\n"]);
}

#[test]
fn the_faces_of_an_unsewn_skin_are_no_components() {
    let skin = Model::from_file(in_project("tests/suite/assembly/samples/skin.step")).unwrap();
    assert_eq!(related(&skin).analyze().unwrap().components(), []);
}
