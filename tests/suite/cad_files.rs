//! The example bracket through the bridge and the command, whole and damaged.

use crate::command::{flexion, json};
use crate::support::{assert_mentions, counts, in_project, with};
use flexion::Model;

const PART: &str = "examples/parts/bracket.step";
const EDITED: &str = "examples/parts/bracket-edited.step";
const CONSTRAINTS: &str = "examples/parts/bracket.gcs";

fn part() -> Model {
    Model::from_file(in_project(PART)).unwrap()
}

fn saved(name: &str, bytes: &[u8]) -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name).to_string_lossy().into_owned();
    std::fs::write(&path, bytes).unwrap();
    (folder, path)
}

#[test]
fn the_edit_leaves_the_bracket_under_and_over_constrained() {
    assert_eq!(flexion(&["analyze", PART, "-c", CONSTRAINTS, "--check"]).status, 0);
    let update = flexion(&["update", PART, EDITED, "-c", CONSTRAINTS]);
    assert_mentions(
        &update.err,
        &["C7. Angle(F2, F5) = 158.1986° to Parallel(F2, F5)", "delete C9. Distance(F5, F13) = 10: F13 is gone\n"],
    );
    assert_mentions(&update.out, &["C4. Distance(F1, F10) = 10   # thickness", "# The back lug"]);
    let (_folder, path) = saved("new.gcs", update.out.as_bytes());
    let report = json(&["analyze", EDITED, "-c", &path, "--json"]);
    assert_eq!((&report["flexion"], &report["groups"][0]["constraints"]), (&3.into(), &["C3", "C6", "C7"].into()));
}

#[test]
fn an_export_gives_the_same_report() {
    let (_folder, path) = saved("model.json", flexion(&["export", PART, "-c", CONSTRAINTS]).out.as_bytes());
    let mut of_shape = json(&["analyze", PART, "-c", CONSTRAINTS, "--json"]);
    // Features are found on a shape, which an export lacks.
    of_shape.as_object_mut().unwrap().remove("features");
    let mut of_export = json(&["analyze", &path, "--json"]);
    of_export.as_object_mut().unwrap().remove("features");
    assert_eq!(of_export, of_shape);
}

#[test]
fn the_face_table_has_outward_normals() {
    let table = flexion(&["faces", PART, "--edges"]).out.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_mentions(
        table,
        &[
            "F5 plane (120, 35, 5) (1, 0, 0) area 700",
            "F13 plane (110, 35, 8) (-1, 0, 0)",
            "radius 3, concave",
            "V1 vertex (0, 0, 0) F1 F2 F3",
        ],
    );
}

#[test]
fn a_circular_edge_names_an_axis_and_a_centre() {
    let model = part();
    let table = model.edge_table();
    let rim = table
        .lines()
        .find(|line| line.contains("circle") && line.contains("F1 F6"))
        .unwrap()
        .split(' ')
        .next()
        .unwrap();
    let by_edge =
        with(&model, &format!("Distance(F5, {rim}) = 102\nDiameter({rim}) = 6\nDistance(F10, Center({rim})) = 10"));
    assert_eq!(by_edge.analyze().unwrap().violated(), []);
    assert_eq!(counts(&with(&by_edge, "Distance(F5, F6)")).1, 2);
    assert_eq!(counts(&Model::from_json(&by_edge.to_json()).unwrap()), counts(&by_edge));
    assert_mentions(model.clone().add_constraints("Per(F1, F40)").unwrap_err(), &["has 39 faces", "`F39`"]);
}

#[test]
fn a_part_alone_is_analysed_with_its_relations() {
    let report = json(&["analyze", PART, "--json"]);
    assert_eq!(report, json(&["analyze", PART, "--json", "--pmi", "--relations"]));
    assert_eq!(report["removable"], serde_json::json!([]));
    let types = flexion(&["export", PART]).out;
    assert_mentions(types, &["coincident", "coaxial", "tangent", "parallel", "perpendicular"]);
}

#[test]
fn a_step_file_reads_alike_however_it_was_saved() {
    let text = std::fs::read_to_string(in_project(PART)).unwrap();
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [format!("\u{feff}{text}").into_bytes(), text.replace('\n', "\r\n").into_bytes(), utf16] {
        assert_eq!(flexion(&["faces", &saved("Teil ä.TXT", &bytes).1]).out, part().face_table());
    }
}

#[test]
fn a_damaged_file_gives_status_2_and_its_cause() {
    let text = std::fs::read_to_string(in_project(PART)).unwrap();
    let without = |entity: &str| {
        let line = text.lines().filter(|line| line.contains(entity) && line.ends_with(';')).nth(3).unwrap();
        text.replace(line, "")
    };
    let files = [
        ("a.step", without("= CARTESIAN_POINT"), "damaged"),
        ("a.step", without("= ADVANCED_FACE"), "damaged"),
        ("a.step", text[..text.len() / 2].to_owned(), "cut short"),
        ("a.step", "a shopping list".to_owned(), "not a STEP file"),
        ("a.igs", String::new(), "empty"),
        ("a.igs", "a shopping list".to_owned(), "not a whole IGES file"),
        ("a.brep", "a shopping list".to_owned(), "not BREP text"),
        ("a.stl", "solid a".to_owned(), "not a STEP, IGES, BREP or model file"),
    ];
    for (name, text, cause) in files {
        let run = flexion(&["analyze", &saved(name, text.as_bytes()).1]);
        assert_eq!((run.status, run.out.as_str()), (2, ""));
        assert_mentions(run.err, &[name, cause]);
    }
}
