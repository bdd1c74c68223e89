//! Assemblies whose parts are in other files.

use super::{Folder, face_count, fault_text, replaced, warnings};
use crate::support::{assert_mentions, fault};
use flexion::Model;

fn text(name: &str) -> String {
    fault_text(&format!("files/external/{name}.stp"))
}

/// The assembly of two files, with the second named otherwise.
fn naming(second: &str) -> String {
    replaced(&text("top"), "part_b.stp", second)
}

fn folder_with_first_part() -> Folder {
    let folder = Folder::new();
    folder.save("assembly/part_a.stp", text("part_a"));
    folder
}

#[test]
fn parts_are_read_from_their_files_and_placed() {
    let [top, mixed] = ["top", "mixed"].map(|name| fault(&format!("files/external/{name}.stp")));
    assert_eq!((face_count(&top), warnings(&top)), (9, vec![]));
    assert_eq!(top.face_table(), mixed.face_table());
    assert_mentions(top.face_table().lines().find(|line| line.contains("cylinder")).unwrap(), &["F7", "(50, 0, "]);
}

#[test]
fn a_part_is_found_below_the_folder_or_by_its_bare_name() {
    for (name, path) in [("sub\\\\b.stp", "sub/b.stp"), ("C:\\\\work\\\\b.stp", "b.stp"), ("./B.STP", "b.stp")] {
        let folder = folder_with_first_part();
        folder.save(&format!("assembly/{path}"), text("part_b"));
        assert_eq!(face_count(&folder.read("assembly/top.stp", naming(name)).unwrap()), 9, "{name}");
    }
}

#[test]
fn each_way_of_naming_a_part_file_is_followed() {
    let folder = folder_with_first_part();
    folder.save("assembly/part_b.stp", text("part_b"));
    let through_document = "#102 = APPLIED_DOCUMENT_REFERENCE(#79,'',(#50));";
    let directly = "#102 = APPLIED_DOCUMENT_REFERENCE(#83,'',(#50));";
    let by_its_shape = "#102 = PROPERTY_DEFINITION('external definition',$,#83);
        #5000 = PROPERTY_DEFINITION_REPRESENTATION(#102,#55);";
    for way in [directly, by_its_shape] {
        let model = folder.read("assembly/top.stp", replaced(&text("top"), through_document, way)).unwrap();
        assert_eq!((face_count(&model), warnings(&model)), (9, vec![]), "{way}");
    }
    let unplaced = replaced(&text("top"), "#48 = SHAPE_DEFINITION_REPRESENTATION(#49,#55);", "");
    let model = folder.read("assembly/top.stp", unplaced).unwrap();
    assert_mentions(warnings(&model).concat(), &["the part `b` in `part_b.stp` is left out"]);
}

#[test]
fn a_part_may_be_an_assembly_of_files() {
    let folder = folder_with_first_part();
    folder.save("assembly/sub/part_b.stp", text("part_b"));
    folder.save("assembly/sub/inner.stp", replaced(&text("top"), "part_a.stp", "../part_a.stp"));
    let model = folder.read("assembly/top.stp", naming("sub/inner.stp")).unwrap();
    assert_eq!(face_count(&model), 6 + 9);
    assert_mentions(model.face_table(), &["(100, 0, "]);
}

#[test]
fn a_missing_or_damaged_part_is_named() {
    let folder = folder_with_first_part();
    let top = folder.save("assembly/top.stp", text("top"));
    assert_mentions(Model::from_file(&top).unwrap_err(), &["top.stp", "the part `b`", "`part_b.stp` is not in"]);
    folder.save("assembly/part_b.stp", &text("part_b")[..2000]);
    assert_mentions(Model::from_file(&top).unwrap_err(), &["part_b.stp: the STEP file is cut short"]);
    let model = folder.read("assembly/top.stp", naming("b.CATPart")).unwrap();
    assert_mentions(warnings(&model).concat(), &["the part `b` is left out", "b.CATPart"]);
}

#[test]
fn no_file_outside_the_folder_is_read() {
    let folder = folder_with_first_part();
    let outside = folder.save("outside.stp", text("part_b"));
    std::os::unix::fs::symlink(&outside, outside.with_file_name("assembly/link.stp")).unwrap();
    std::os::unix::fs::symlink(outside.parent().unwrap(), outside.with_file_name("assembly/up")).unwrap();
    for name in ["../outside.stp", outside.to_str().unwrap(), "link.stp", "up/outside.stp"] {
        assert_mentions(folder.read("assembly/top.stp", naming(name)).unwrap_err(), &["is not in or below"]);
    }
}

#[test]
fn cycles_and_long_chains_are_refused() {
    let folder = folder_with_first_part();
    folder.save("assembly/other.stp", naming("top.stp"));
    for name in ["top.stp", "other.stp"] {
        assert_mentions(folder.read("assembly/top.stp", naming(name)).unwrap_err(), &["`top.stp` contains itself"]);
    }
    (0..40).for_each(|link| _ = folder.save(&format!("assembly/{link}.stp"), naming(&format!("{}.stp", link + 1))));
    assert_mentions(folder.read("assembly/top.stp", naming("0.stp")).unwrap_err(), &["at most 32 deep"]);
}
