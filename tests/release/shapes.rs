//! The Rust API on CAD files, and the constraint files of the release.

use crate::{assert_keeps, stored, stored_json};
use flexion::{Annotation, ChangeKind, FaceMatch, Model, ReadOptions, Result, State, Update};

fn part(constraints: &str) -> Result<Model> {
    let mut model = Model::from_brep(&std::fs::read_to_string(stored("part.brep")).unwrap())?;
    model.add_constraint_file(stored(constraints))?;
    Ok(model)
}

#[test]
fn a_typed_constraint_file_opens_whole() -> Result<()> {
    let model = part("typed.gcs")?;
    assert_keeps(&stored_json("typed.json"), &serde_json::from_str(&model.to_json()).unwrap(), "model");
    assert_eq!(model.constraint_text()?, std::fs::read_to_string(stored("typed.gcs")).unwrap());
    for model in [model, Model::from_file(stored("typed.json"))?] {
        let report = serde_json::from_str(&model.analyze()?.to_json()).unwrap();
        assert_keeps(&stored_json("typed.report.json"), &report, "report");
    }
    Ok(())
}

#[test]
fn a_decimal_comma_and_a_range_of_faces_are_read() -> Result<()> {
    let mut model = Model::from_file(stored("part.brep"))?;
    model.add_constraints("units cm\r\nDistance(F4, F10) = 4,7\r\nIgnore(F11, F13-F17)\r\n")?;
    assert_eq!((model.constraint("C1")?.value(), model.entities().count()), (Some(47.0), 11));
    Ok(())
}

#[test]
fn an_inferred_constraint_file_opens_whole() -> Result<()> {
    let model = part("inferred.gcs")?;
    let report = model.analyze()?;
    assert_eq!((model.constraints().len(), report.state()), (30, State::WellConstrained));
    assert!(report.violated().is_empty());
    assert!(model.has_shape() && model.face_table().contains("F17") && model.edge_table().contains("E25"));
    Ok(())
}

#[test]
fn constraints_are_carried_across_an_edit() -> Result<()> {
    let (model, edited) = (part("typed.gcs")?, Model::from_file(stored("part-edited.brep"))?);
    let names: Vec<String> = (1..=17).map(|number| format!("F{number}")).collect();
    let map: Vec<(&str, &str)> = names.iter().map(|name| (name.as_str(), name.as_str())).collect();
    for update in [model.update(&edited)?, model.update_by_map(&edited, &map)?] {
        let Update { model, changes, faces, new_faces, warnings, .. } = update;
        assert_eq!(model.constraint("depth")?.value(), Some(45.0));
        assert_eq!((changes.len(), changes[0].kind, changes[0].id()), (1, ChangeKind::Revalue, "depth"));
        let FaceMatch { old, new, candidates, .. } = &faces[9];
        assert!(old == "F10" && new == &["F10"] && candidates.is_empty());
        assert_eq!((new_faces, warnings), (Vec::<String>::new(), Vec::<String>::new()));
    }
    Ok(())
}

#[test]
fn pmi_and_relations_are_read() -> Result<()> {
    let _: fn() = flexion::catch_occt_crashes;
    let path = stored("plate.step");
    assert!(!Model::from_file_with(&path, ReadOptions::default().without_pmi())?.has_pmi());
    let mut model = Model::from_file_with(&path, ReadOptions::default().with_progress(&|fraction| fraction <= 1.0))?;
    assert!(model.has_pmi());
    model.set_free_sizes(true);
    let Annotation { id, description, constraints, reason, .. } = model.add_pmi()?[0].clone();
    assert!(id == "PMI1" && description.contains("60") && constraints == ["PMI1"] && reason.is_none());
    let added: usize = model.add_relations()?;
    assert_eq!((model.annotations().len(), model.constraints().len()), (9, 9 + added));
    assert_eq!(model.analyze()?.state(), State::WellConstrained);
    Ok(())
}
