//! How well the inferred files guess real designs. `FLEXION_REBUILT` names a folder of parts, each also rebuilt by its
//! modeller with one parameter changed, and `FLEXION_PARTS` one of exported parts.

use super::{difference, inferred};
use flexion::{ConstraintType, DriveOptions, EntityType, Model};
use std::path::PathBuf;

fn files(variable: &str, extension: &str) -> Vec<PathBuf> {
    let folder = std::env::var_os(variable).unwrap_or_else(|| panic!("{variable} names a folder"));
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|own| own == extension)).collect()
}

/// The inferred part, and its edits that keep its topology.
fn edits(table: &PathBuf) -> (Model, Vec<Model>) {
    let listed: serde_json::Value = serde_json::from_slice(&std::fs::read(table).unwrap()).unwrap();
    let kept = listed["edits"].as_array().unwrap().iter().filter(|edit| !edit["became"].is_null());
    let read = |edit: &serde_json::Value| {
        Model::from_file(table.with_file_name(format!("{}.stp", edit["edit"].as_str().unwrap()))).unwrap()
    };
    (inferred(&Model::from_file(table.with_extension("stp")).unwrap()), kept.map(read).collect())
}

/// Without comments, and without the operands, which an edit renumbers.
fn bare_lines(model: &Model) -> Vec<String> {
    let bare = |line: &str| {
        let line = line.split('#').next().unwrap();
        line.split_once('(').map_or(line.to_owned(), |(kind, rest)| kind.to_owned() + rest.rsplit(')').next().unwrap())
    };
    model.constraint_text().unwrap().lines().map(bare).filter(|line| !line.is_empty()).collect()
}

#[test]
#[ignore = "needs FLEXION_REBUILT"]
fn most_edits_of_one_parameter_change_one_line() {
    let mut counts = Vec::new();
    for (model, edited) in files("FLEXION_REBUILT", "json").iter().map(edits) {
        let before = bare_lines(&model);
        for after in edited.iter().map(|edited| bare_lines(&model.update(edited).unwrap().model)) {
            let lacking = |own: &[String], other: &[String]| own.iter().filter(|line| !other.contains(line)).count();
            counts.push(lacking(&before, &after).max(lacking(&after, &before)));
        }
    }
    let share = |most: usize| counts.iter().filter(|&&count| count <= most).count() as f64 / counts.len() as f64;
    assert!(share(0) == 0.0 && share(1) >= 0.65 && share(2) >= 0.85, "{:?}", [0, 1, 2].map(share));
}

#[test]
#[ignore = "needs FLEXION_REBUILT"]
fn one_parameter_gives_the_modellers_solid() {
    let is_chosen = |table: &&PathBuf| {
        ["tray", "flange", "shaft", "bent", "rack", "sloped"].iter().any(|name| table.file_stem().unwrap() == *name)
    };
    for table in files("FLEXION_REBUILT", "json").iter().filter(is_chosen) {
        let (model, edited) = edits(table);
        let is_reached = |edited: &&Model| {
            let changed = model.update(edited).unwrap().model.parameters();
            changed
                .iter()
                .filter(|new| model.parameters().iter().any(|old| old.name == new.name && old.value != new.value))
                .any(|new| {
                    let driven = model.drive_with(&[(&new.name, &new.value.to_string())], DriveOptions::default());
                    driven.is_ok_and(|driven| difference(&driven.model, edited).is_none())
                })
        };
        let reached = edited.iter().filter(is_reached).count();
        assert!(4 * reached >= 3 * edited.len(), "{}: {reached} of {}", table.display(), edited.len());
    }
}

#[test]
#[ignore = "needs FLEXION_PARTS"]
fn single_parts_take_few_numbers_and_no_rigid_on_plain_faces() {
    /// What the first release wrote for the same parts.
    const FIRST_RELEASE: usize = 4864;
    let mut numbers = 0;
    for path in files("FLEXION_PARTS", "stp").iter().filter(|path| !path.to_string_lossy().contains("assembly")) {
        let model = inferred(&Model::from_file(path).unwrap());
        let literals = model.constraints().iter().filter(|own| own.value().is_some() && own.expression().is_none());
        numbers += model.parameters().len() + literals.count();
        for rigid in model.constraints().iter().filter(|own| own.kind() == ConstraintType::Rigid) {
            let kind = model.entities().find(|own| own.0 == rigid.on()[0]).unwrap().1.kind();
            assert!(!matches!(kind, EntityType::Plane | EntityType::Cylinder), "{}: {rigid}", path.display());
        }
    }
    assert!(10 * numbers <= 4 * FIRST_RELEASE, "{numbers}");
}
