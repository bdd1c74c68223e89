//! Parts change in every instance, and mates move the components. The rebuild's own tests judge the solids.

use super::{assert_at, entity, refused, set, told};
use crate::real_parts::named;
use crate::support::sketch::Vec3;
use crate::support::{assert_mentions, in_project, with};
use flexion::{EntityType, Model};

fn inferred(model: &Model) -> Model {
    with(model, &model.infer().unwrap())
}

fn sample(name: &str) -> Model {
    Model::from_file(in_project(&format!("tests/suite/assembly/samples/{name}.brep"))).unwrap()
}

/// The name and value of the last parameter, which is the pose's.
fn pose(model: &Model) -> (String, f64) {
    model.parameters().pop().map(|own| (own.name, own.value)).unwrap()
}

/// Each component's name and path, with the distances between its faces' centres, which no rigid motion changes.
fn shapes(model: &Model) -> Vec<(String, Vec<i64>)> {
    let report = model.analyze().unwrap();
    let spans = |faces: &[&str]| {
        let points: Vec<Vec3> = faces.iter().map(|face| entity(model, face).position().into()).collect();
        points.iter().flat_map(|a| points.iter().map(move |b| ((a - b).norm() * 1e3).round() as i64)).collect()
    };
    report.components().iter().map(|own| (own.name.to_owned(), spans(&own.faces))).collect()
}

fn through_step(model: &Model) -> (Model, String) {
    let folder = tempfile::tempdir().unwrap();
    let (path, bytes) = (folder.path().join("new.step"), model.to_cad_bytes("new.step").unwrap());
    std::fs::write(&path, &bytes).unwrap();
    (Model::from_file(&path).unwrap(), String::from_utf8(bytes).unwrap())
}

#[test]
fn a_linkage_turns_through_a_quarter_with_no_link_changing_shape() {
    for name in ["four-bar", "slider-crank"] {
        let model = inferred(&sample(name));
        let (angle, start) = pose(&model);
        for turn in [25.0, -90.0] {
            let driven = set(&model, &[(&angle, &(start + turn).to_string())]);
            assert!(driven.model.analyze().unwrap().is_complete() && driven.warnings.is_empty(), "{name}");
            assert_eq!(shapes(&driven.model), shapes(&model), "{name}");
            assert_mentions(
                &driven.movements[0],
                &[&driven.movements[0].components[0], &format!("turned {}°", f64::abs(turn))],
            );
            assert_eq!(driven.movements.iter().map(|own| own.components.len()).sum::<usize>(), 3, "{name}");
        }
    }
}

#[test]
fn the_four_bar_comes_to_where_its_triangles_put_it() {
    let model = inferred(&sample("four-bar"));
    let driven = set(&model, &[(&pose(&model).0, "150")]).model;
    // The ground is 100 long, the crank 30, the coupler 90 and the rocker 70.
    let crank = Vec3::new(150_f64.to_radians().cos(), 0.5, 0.0) * 30.0;
    let across = Vec3::new(100.0, 0.0, 0.0) - crank;
    let rise = ((90_f64.powi(2) + across.norm_squared() - 70_f64.powi(2)) / (180.0 * across.norm())).acos();
    let bearing = rise + across.y.atan2(across.x);
    for joint in [crank, crank + Vec3::new(bearing.cos(), bearing.sin(), 0.0) * 90.0] {
        let pins = driven.entities().filter(|(_, own)| own.kind() == EntityType::Cylinder);
        assert_eq!(pins.filter(|(_, own)| (Vec3::from(own.position()) - joint).xy().norm() < 1e-6).count(), 2);
    }
}

#[test]
fn a_crank_goes_all_the_way_round_by_its_parameter() {
    let start = inferred(&sample("four-bar"));
    let (name, mut model) = (pose(&start).0, start.clone());
    for degrees in (140..=420).step_by(70) {
        let driven = set(&model, &[(&name, &degrees.to_string())]);
        assert_mentions(&driven.movements[0], &[if degrees == 140 { "turned 80°" } else { "turned 70°" }]);
        model = driven.model;
    }
    start.entities().for_each(|(id, own)| assert_at(&model, id, own.position()));
}

#[test]
fn a_fixed_component_stays_and_the_largest_moves() {
    let model = inferred(&sample("four-bar"));
    let report = model.analyze().unwrap();
    let (ground, crank) = (&report.components()[0], &report.components()[1]);
    let fixed: String = crank.faces.iter().map(|face| format!("Fixed({face})\n")).collect();
    let driven = set(&with(&model, &fixed), &[(&pose(&model).0, "70")]);
    let has_moved = |name: &str| driven.movements.iter().any(|own| own.components.iter().any(|own| own == name));
    assert!(has_moved(ground.name) && !has_moved(crank.name), "{:?}", told(&driven));
}

#[test]
fn a_posed_linkage_is_written_with_its_instances() {
    let model = inferred(&sample("sarrus"));
    let (name, value) = pose(&model);
    let driven = set(&model, &[(&name, &(value + 5.0).to_string())]).model;
    assert_eq!(shapes(&driven), shapes(&model));
    assert_eq!(shapes(&with(&through_step(&driven).0, &driven.constraint_text().unwrap())), shapes(&model));
}

#[test]
#[ignore = "needs FLEXION_PARTS"]
fn thickening_the_plate_of_as1_moves_its_brackets_and_keeps_the_file_s_structure() {
    for name in ["occt_as1_assembly", "proe_as1_assembly"] {
        let model = inferred(named(name));
        let thickness = model.parameters().into_iter().find(|own| own.name == "plate_thickness").unwrap();
        let driven = set(&model, &[(&thickness.name, &(thickness.value * 1.1).to_string())]);
        assert!(driven.model.analyze().unwrap().is_complete() && driven.warnings.is_empty(), "{name}");
        let (read, text) = through_step(&driven.model);
        let read = with(&read, &driven.model.constraint_text().unwrap());
        assert!(read.analyze().unwrap().is_complete(), "{name}");
        let changed = shapes(&read).into_iter().zip(shapes(&model)).filter(|(now, was)| now != was);
        assert_eq!(changed.map(|(now, _)| now.0.to_lowercase()).collect::<Vec<_>>(), ["plate:1"]);
        for record in ["MANIFOLD_SOLID_BREP(", "COLOUR_RGB(", "STYLED_ITEM("] {
            assert_eq!(text.matches(record).count(), through_step(&model).1.matches(record).count(), "{record}");
        }
    }
}

#[test]
#[ignore = "needs FLEXION_PARTS"]
fn a_bolt_that_outgrows_its_holes_is_told_of() {
    let driven = set(named("occt_as1_assembly"), &[("bolt_diameter", "11")]);
    assert_mentions(driven.warnings.join("\n"), &["bolt:1", "bolt:6", "no longer"]);
    assert_eq!(through_step(&driven.model).1.matches("MANIFOLD_SOLID_BREP(").count(), 5);
}

#[test]
#[ignore = "needs FLEXION_PARTS"]
fn a_bracket_that_is_slid_along_its_plate_stays_mated_to_it() {
    let driven = set(named("occt_as1_assembly"), &[("Distance(F84, F81)", "160")]);
    assert_eq!(driven.changes.len(), 1);
    assert!(driven.model.constraint_text().unwrap().contains("Coincident(F67, F82)"));
    assert_mentions(&driven.warnings[0], &["bolt:1 and plate:1 no longer fit"]);
}

#[test]
fn a_link_that_gets_longer_moves_the_others_and_one_too_short_is_refused() {
    let model = sample("four-bar");
    let driven = set(&model, &[("Distance(F26, F27)", "93")]);
    let [from, to] = ["F26", "F27"].map(|id| Vec3::from(entity(&driven.model, id).position()));
    assert!(((to - from).norm() - 93.0).abs() < 1e-6 && driven.warnings.is_empty());
    let changed = shapes(&driven.model).into_iter().zip(shapes(&inferred(&model))).filter(|(now, was)| now != was);
    assert_eq!(changed.count(), 1);
    assert_mentions(refused(&model, &[("Distance(F26, F27)", "10")]), &["cannot be met"]);
}

#[test]
fn the_inferred_pose_gives_way_to_one_that_is_named_by_faces() {
    let angles = ["5", "61", "100", "150", "175"].map(|value| ("four-bar", "Angle(F2, F12)", value));
    let distances = ["65", "90", "120"].map(|value| ("slider-crank", "Distance(F1, F30)", value));
    for (name, what, value) in angles.into_iter().chain(distances) {
        let driven = set(&sample(name), &[(what, value)]);
        assert_eq!(driven.changes.len(), 1, "{what} = {value}: {:?}", driven.changes);
        assert_mentions(&driven.changes[0], &["AngleAbout", "gives way"]);
        assert!(driven.warnings.is_empty() && driven.model.analyze().unwrap().flexion() == 0, "{what} = {value}");
    }
    assert_mentions(refused(&sample("slider-crank"), &[("Distance(F1, F30)", "500")]), &["can go only as far as"]);
}
