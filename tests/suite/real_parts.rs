//! STEP files that other CAD systems exported, from the folder that `FLEXION_PARTS` names.
//!
//! Its `SOURCES.tsv` gives each file's faces, planes, cylinders and matching dimensions. These tests
//! are marked ignored so that a run without the folder shows that it skipped them.

use crate::support::{assert_mentions, counts, with};
use flexion::{Constraint, ConstraintType, EntityType, GroupKind, Model, State};
use std::path::PathBuf;
use std::sync::LazyLock;

struct Part {
    name: String,
    model: Model,
    /// Faces, planes, cylinders, splines and dimensions.
    listed: [usize; 5],
}

static PARTS: LazyLock<Vec<Part>> = LazyLock::new(|| {
    let folder = PathBuf::from(std::env::var_os("FLEXION_PARTS").expect("FLEXION_PARTS names the folder of parts"));
    let part = |line: &str| {
        let fields: Vec<&str> = line.split('\t').collect();
        let listed = std::array::from_fn(|column| fields[column + 1].parse().unwrap());
        Part { name: fields[0].to_owned(), model: Model::from_file(folder.join(fields[0])).unwrap(), listed }
    };
    std::fs::read_to_string(folder.join("SOURCES.tsv")).unwrap().lines().skip(1).map(part).collect()
});

pub fn named(name: &str) -> &'static Model {
    &PARTS.iter().find(|part| part.name == format!("{name}.stp")).unwrap().model
}

fn faces_of(model: &Model, kinds: &[EntityType]) -> Vec<String> {
    model.entities().filter(|(_, entity)| kinds.contains(&entity.kind())).map(|(id, _)| id.to_owned()).collect()
}

const PLAIN: [EntityType; 2] = [EntityType::Plane, EntityType::Cylinder];

fn plain_faces_held_by_rigid(model: &Model) -> Vec<&str> {
    let (plain, rigids) =
        (faces_of(model, &PLAIN), model.constraints().iter().filter(|own| own.kind() == ConstraintType::Rigid));
    rigids.map(|rigid| &rigid.on()[0]).filter(|face| plain.contains(face)).map(String::as_str).collect()
}

#[test]
#[ignore = "needs FLEXION_PARTS"]
fn every_face_is_read_and_splines_are_recognised() {
    for Part { name, model, listed } in PARTS.iter() {
        assert_eq!(model.entities().count(), listed[0], "{name}");
        assert!(
            PLAIN.iter().zip(&listed[1..]).all(|(&kind, &least)| faces_of(model, &[kind]).len() >= least),
            "{name}"
        );
    }
    assert_eq!(faces_of(named("occt_as1_assembly"), &[EntityType::Cylinder]).len(), 70);
}

#[test]
#[ignore = "needs FLEXION_PARTS"]
fn inferred_constraints_are_complete_and_each_is_needed() {
    for Part { name, model, .. } in PARTS.iter() {
        let inferred = with(model, &model.infer().unwrap());
        let report = inferred.analyze().unwrap();
        assert_eq!(
            (report.state(), report.violated().len(), report.warnings()),
            (State::WellConstrained, 0, &[][..]),
            "{name}"
        );
        let plain = faces_of(model, &PLAIN);
        assert_eq!(plain_faces_held_by_rigid(&inferred), [""; 0], "{name}");

        let dimensions: Vec<&Constraint> = inferred.constraints().iter().filter(|own| own.value().is_some()).collect();
        for dimension in dimensions.iter().step_by(dimensions.len().div_ceil(6)) {
            let mut lacking = inferred.clone();
            lacking.remove_constraint(dimension.id()).unwrap();
            assert!(lacking.analyze().unwrap().flexion() > 0, "{name} without {dimension}");
        }
        let pairs = plain
            .iter()
            .rev()
            .zip(&plain)
            .take(plain.len() / 2)
            .flat_map(|(a, b)| model.fitting_constraints(&[a, b]).unwrap());
        for extra in pairs.filter(|extra| extra.value().is_some()).take(3) {
            let mut doubled = inferred.clone();
            let id = doubled.add_constraint(extra).unwrap();
            assert!(
                doubled.analyze().unwrap().groups().any(|group| group.constraints.contains(&id.as_str())),
                "{name}"
            );
        }
    }
}

#[test]
#[ignore = "needs FLEXION_PARTS"]
fn pmi_is_used_or_explained_and_relations_yield_to_it() {
    for Part { name, model, listed } in PARTS.iter() {
        let mut model = model.clone();
        model.set_free_sizes(model.has_pmi());
        let annotations = model.add_pmi().unwrap();
        assert!(annotations.iter().all(|own| own.constraints.is_empty() == own.reason.is_some()), "{name}");
        let is_dimension = |own: &&flexion::Annotation| {
            own.description.split(' ').nth(1).is_some_and(|word| word.parse::<f64>().is_ok())
        };
        let is_understood = |why: &String| why.contains("reference dimension") || why.contains("restates");
        let used =
            annotations.iter().filter(is_dimension).filter(|own| own.reason.as_ref().is_none_or(is_understood)).count();
        assert!(used >= listed[4], "{name} yields {used}");

        let stated = model.analyze().unwrap();
        model.add_relations().unwrap();
        let related = model.analyze().unwrap();
        let doubled =
            |report: &flexion::Report| report.groups().filter(|group| group.kind != GroupKind::Relation).count();
        // Each contact of an assembly is a mate, whether or not other joints hold the same.
        let mut removable = related.removable();
        removable.retain(|id| !related.joints().iter().any(|joint| joint.mates.contains(id)));
        assert_eq!(
            (removable, doubled(&related), related.violated()),
            (stated.removable(), doubled(&stated), vec![]),
            "{name}"
        );
        assert!(related.flexion() < stated.flexion() || stated.flexion() == 0, "{name}");
        assert!(related.groups().all(|group| group.harmless), "{name}: {}", related.summary());
        // An assembly's features are its parts', which are analysed apart.
        for report in related
            .dimensioning()
            .iter()
            .map(|part| &part.report)
            .chain(related.components().is_empty().then_some(&related))
        {
            let is_missed = report.features().iter().any(|feature| !feature.missing.is_empty());
            assert_eq!(is_missed, report.flexion() > 0, "{name}");
        }
    }
}

#[test]
#[ignore = "needs FLEXION_PARTS"]
fn a_datum_target_is_dimensioned_between_its_construction_lines() {
    let mut model = named("nist_ctc_05_ap242").clone();
    model.add_pmi().unwrap();
    assert_eq!(model.constraint("PMI27").unwrap().to_string(), "Distance(E402, E400) = 50.8");
    assert_eq!(model.entities().count(), 156 + 2);
    model.add_relations().unwrap();
    assert_mentions(model.constraint_text().unwrap(), &["Coincident(F3, E400)", "Coincident(F3, E402)"]);
    assert_eq!(counts(&Model::from_json(&model.to_json()).unwrap()), counts(&model));
}

#[test]
#[ignore = "needs FLEXION_PARTS"]
fn a_turned_part_keeps_one_axis_where_its_tangencies_yield() {
    let mut model = named("nist_ftc_11_ap242").clone();
    model.set_free_sizes(true);
    model.add_pmi().unwrap();
    model.add_relations().unwrap();
    let report = model.analyze().unwrap();
    for step in report.motions().flat_map(|motion| motion.moves) {
        assert!(step.direction[2].abs() > 0.999, "{step:?}");
    }
}

#[test]
#[ignore = "needs FLEXION_PARTS"]
fn a_part_with_only_its_relations_is_repaired() {
    for (Part { name, model, .. }, has_free_sizes) in PARTS.iter().flat_map(|part| [(part, false), (part, true)]) {
        let mut model = model.clone();
        model.set_free_sizes(has_free_sizes);
        model.add_relations().unwrap();
        let text = model.repair().unwrap().model.constraint_text().unwrap();
        let report = with(named(name.trim_end_matches(".stp")), &text).analyze().unwrap();
        assert_eq!((report.is_complete(), report.removable()), (true, vec![]), "{name}, {has_free_sizes}");
        assert_eq!(plain_faces_held_by_rigid(report.model()), [""; 0], "{name}, {has_free_sizes}");
    }
}

#[test]
#[ignore = "needs FLEXION_PARTS"]
fn faces_are_matched_between_two_exports_of_a_part() {
    let (mut all_matched, mut all_shared) = (0, 0);
    for part in ["ctc_01", "ctc_02", "ctc_03", "ctc_05", "ftc_06", "ftc_08", "ftc_10", "ftc_11"] {
        let (old, new) = (named(&format!("nist_{part}_ap203")), named(&format!("nist_{part}_ap242")));
        // Counted from the export with fewer faces, since the other has some that it lacks.
        let (old, new) =
            if faces_of(old, &PLAIN).len() <= faces_of(new, &PLAIN).len() { (old, new) } else { (new, old) };
        let (plain, update) = (faces_of(old, &PLAIN), old.update(new).unwrap());
        let matched = update.faces.iter().filter(|face| plain.contains(&face.old) && !face.new.is_empty()).count();
        println!("{part}: {matched} of {}", plain.len());
        (all_matched, all_shared) = (all_matched + matched, all_shared + plain.len());
    }
    assert!(all_shared == 1288 && all_matched >= 1281, "{all_matched} of {all_shared}");
}
