//! What is recognised in the samples.

use super::sample;
use crate::support::case;
use flexion::FeatureKind;

fn assert_called_out(name: &str, expected: &[&str]) {
    let found: Vec<String> = sample(name).features().into_iter().map(|feature| feature.description).collect();
    for wanted in expected {
        assert!(found.iter().any(|own| own.starts_with(wanted)), "no `{wanted}` in {found:#?}");
    }
}

#[test]
fn a_flange_has_a_hub_and_a_bolt_circle() {
    let expected = [
        "Ø40 boss, 23 high",
        "Ø24 through hole",
        "5 × Ø8 through hole, counterbore Ø13 × 4 deep",
        "5 holes 72° apart on a Ø76 circle",
        "R3 fillet",
        "turned about the axis of",
    ];
    assert_called_out("flange", &expected);
}

#[test]
fn a_tray_has_a_pocket_walls_a_row_of_holes_and_a_mid_plane() {
    let expected = [
        "pocket, 15 deep",
        "4 walls, 8 thick",
        "3 × Ø4.5 through hole, countersink Ø9 × 90°",
        "3 holes in a row, 16 apart",
        "mirrored in the plane midway between",
    ];
    assert_called_out("tray", &expected);
}

#[test]
fn a_shaft_has_a_keyway_and_a_chamfer() {
    assert_called_out("shaft", &["slot, 6 wide, 3 deep", "1 × 45° chamfer"]);
}

#[test]
fn a_spline_fillet_has_its_radius() {
    assert_called_out("post", &["R2.5 fillet", "pocket, 4 deep", "Ø16 boss"]);
}

#[test]
fn every_face_has_one_owner() {
    for name in ["flange", "tray", "shaft", "post"] {
        let model = sample(name);
        let owners = model.features().into_iter().filter(|feature| feature.kind.owns_faces());
        let mut faces: Vec<String> = owners.flat_map(|feature| feature.faces).collect();
        faces.sort_by_key(|id| id[1..].parse::<u32>().unwrap());
        assert_eq!(faces, model.entities().map(|(id, _)| id).collect::<Vec<_>>(), "{name}");
    }
    assert_eq!(serde_json::json!(FeatureKind::LinearPattern), FeatureKind::LinearPattern.name());
    assert_eq!(case("paper/cuboid").features(), []);
}

#[cfg(feature = "cli")]
#[test]
fn the_command_lists_them_and_refuses_a_model_file() {
    use crate::command::{flexion, json};
    use crate::support::assert_mentions;
    let part = "tests/suite/features/samples/shaft.brep";
    assert_mentions(flexion(&["features", part]).out, &["slot, 6 wide, 3 deep"]);
    assert_eq!(json(&["features", part, "--json"])[0]["kind"], "body");
    let run = flexion(&["features", "tests/faults/core/fixed-moves.json"]);
    assert_eq!(run.status, 2);
    assert_mentions(run.err, &["fixed-moves.json", "no shape"]);
}
