//! The Rust API that needs no OpenCASCADE.

use crate::{assert_keeps, stored, stored_json};
use flexion::{
    Annotation, Bridge, Change, ChangeKind, Constraint, ConstraintType, Entity, EntityType, Error, ErrorKind,
    FaceMatch, Group, GroupKind, Method, Model, Motion, Move, MoveKind, Options, Part, Probe, ReadOptions, Repair,
    Report, Result, State, Suggestion, TextOptions, Timings, Update, Violation,
};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::json;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

const Z: [f64; 3] = [0.0, 0.0, 1.0];

/// Three planes at heights 0, 10 and 25, the lower two held together.
fn shelves() -> Result<Model> {
    let mut model = Model::new();
    for (id, height) in [("floor", 0.0), ("step", 10.0), ("top", 25.0)] {
        model.add_entity(id, Entity::plane([0.0, 0.0, height], Z))?;
    }
    model.add_constraints("Distance(floor, step) = 10")?;
    Ok(model)
}

/// Compiles only if each type has these traits.
macro_rules! implement {
    ($($kind:ty),+: $traits:tt) => { $(implement!(@one $kind, $traits);)+ };
    (@one $kind:ty, ($($traits:tt)+)) => {
        const _: fn() = || {
            fn check<T: $($traits)+>() {}
            check::<$kind>();
        };
    };
}

implement!(Model, Report, Repair, Update, Error, Constraint, Entity, Change: (Debug + Send + Sync + Unpin + 'static));
implement!(Error, Constraint, Entity, Change: (Clone + UnwindSafe + RefUnwindSafe));
implement!(Model: (Clone + Default));
implement!(Error: (std::error::Error));
implement!(Constraint, Change, State: (Display + PartialEq));
implement!(Constraint, ConstraintType: (Serialize + DeserializeOwned));
implement!(Entity: (PartialEq));
implement!(ConstraintType, EntityType: (Copy + Eq + Hash + Debug));
implement!(EntityType: (Ord));
implement!(State, ErrorKind, Method: (Copy + Eq + Debug));
implement!(GroupKind, MoveKind, ChangeKind: (Copy + Eq + Debug + Serialize));
implement!(Group, Violation, Motion, Move, Change, Suggestion: (Clone + Debug + PartialEq + Serialize));
implement!(Part, Bridge, Probe, Annotation, FaceMatch: (Clone + Debug + Eq + Serialize));
implement!(Options, ReadOptions, TextOptions, Method: (Copy + Default));
implement!(Timings, TextOptions: (Copy + Debug));

#[test]
fn every_type_of_entity_is_made() -> Result<()> {
    let at = [1.0, 2.0, 3.0];
    let entities: [(Entity, EntityType, &str, &[f64]); 11] = [
        (Entity::plane(at, Z), EntityType::Plane, "plane", &[]),
        (Entity::line(at, Z), EntityType::Line, "line", &[]),
        (Entity::cylinder(at, Z, 2.0), EntityType::Cylinder, "cylinder", &[2.0]),
        (Entity::point(at), EntityType::Point, "point", &[]),
        (Entity::sphere(at, 2.0), EntityType::Sphere, "sphere", &[2.0]),
        (Entity::cone(at, Z, 30.0), EntityType::Cone, "cone", &[30.0]),
        (Entity::torus(at, Z, 5.0, 1.0), EntityType::Torus, "torus", &[5.0, 1.0]),
        (Entity::circle(at, Z, 2.0), EntityType::Circle, "circle", &[2.0]),
        (Entity::revolution(at, Z), EntityType::Revolution, "revolution", &[]),
        (Entity::extrusion(at, Z), EntityType::Extrusion, "extrusion", &[]),
        (Entity::freeform(at), EntityType::Freeform, "freeform", &[]),
    ];
    let mut model = Model::with_units("in")?;
    for (entity, kind, name, sizes) in entities {
        assert_eq!((entity.kind(), kind.name(), entity.position(), entity.sizes()), (kind, name, at, sizes));
        assert_eq!(entity.direction(), (!["point", "sphere", "freeform"].contains(&name)).then_some(Z));
        model.add_entity(name, entity)?;
    }
    model.ignore("freeform")?;
    assert_eq!((model.units(), model.has_shape(), model.entities().count()), ("in", false, 10));
    assert_eq!(Entity::vertex(at, &["a", "b", "c"]).kind(), EntityType::Vertex);
    assert_eq!(Entity::edge(&["a", "b"], ["v", "w"]).kind(), EntityType::Edge);
    assert_eq!(Entity::center("cone").kind(), EntityType::Center);
    Ok(())
}

#[test]
fn constraint_types_keep_their_names_and_numbers() {
    use ConstraintType::*;
    let kinds = [
        Parallel,
        Perpendicular,
        Angle,
        Distance,
        Coincident,
        Coaxial,
        Concentric,
        Tangent,
        Length,
        Radius,
        Diameter,
        EqualRadius,
        Rigid,
        Symmetric,
        Fixed,
        MinorRadius,
        HalfAngle,
    ];
    let names = "parallel perpendicular angle distance coincident coaxial concentric tangent length radius diameter \
        equal_radius rigid symmetric fixed minor_radius half_angle";
    for (number, (kind, name)) in kinds.into_iter().zip(names.split(' ')).enumerate() {
        assert_eq!((kind.name(), kind as usize, json!(kind)), (name, number, json!(name)));
        assert_eq!(name.parse::<ConstraintType>().unwrap(), kind);
        assert!(ConstraintType::all().any(|listed| listed == kind));
    }
}

#[test]
fn constraints_are_added_changed_and_removed() -> Result<()> {
    let mut model = shelves()?;
    let height = Constraint::new(ConstraintType::Distance, ["floor", "top"]).with_value(25.0).with_id("height");
    assert_eq!(height.to_string(), "Distance(floor, top) = 25");
    let written = json!({"id": "height", "type": "distance", "on": ["floor", "top"], "value": 25.0});
    assert_eq!((json!(height), serde_json::from_value(written.clone()).ok()), (written, Some(height.clone())));

    assert_eq!(model.add_constraint(height.with_lock(true))?, "height");
    let held: &Constraint = model.constraint("height")?;
    assert_eq!((held.id(), held.kind(), held.value()), ("height", ConstraintType::Distance, Some(25.0)));
    assert_eq!((held.on(), held.is_locked(), held.is_inferred()), (&["floor".into(), "top".into()][..], true, false));
    model.set_locked("height", false)?;
    model.set_value("height", None)?;
    assert!(model.constraint_text()?.contains("height. Distance(floor, top)\n"));
    model.remove_constraint("height")?;
    let listed: &[Constraint] = model.constraints();
    assert_eq!(listed.len(), 1);

    let fitting: Vec<Constraint> = model.fitting_constraints(&["step", "top"])?;
    assert!(fitting.iter().any(|own| own.kind() == ConstraintType::Distance && own.value() == Some(15.0)));
    assert_eq!(model.tolerance(), (1e-4, 1e-5));
    model.set_tolerance(1e-3, 1e-4)?;
    model.set_free_sizes(true);
    assert_eq!(model.tolerance(), (1e-3, 1e-4));
    assert_eq!(Model::from_json(&model.to_json())?.constraints(), model.constraints());
    Ok(())
}

#[test]
fn a_model_file_gives_the_same_report() -> Result<()> {
    let model = Model::from_file(stored("entities.json"))?;
    assert_keeps(&stored_json("entities.json"), &serde_json::from_str(&model.to_json()).unwrap(), "model");
    for method in [Method::Sparse, Method::Dense] {
        let report = model.analyze_with(Options::default().with_method(method))?;
        assert_keeps(&stored_json("entities.report.json"), &serde_json::from_str(&report.to_json()).unwrap(), "report");
    }
    Ok(())
}

#[test]
fn a_report_answers_every_question() -> Result<()> {
    let report: Report = Model::from_file(stored("entities.json"))?.analyze()?;
    match report.state() {
        State::UnderAndOverConstrained => assert_eq!(report.state().to_string(), "under- and over-constrained"),
        State::WellConstrained | State::UnderConstrained | State::OverConstrained => panic!("{report:?}"),
    }
    let counts: [usize; 4] = [report.dof(), report.nominal_dof(), report.flexion(), report.redundancy()];
    assert_eq!((counts, report.is_consistent(), report.is_singular()), ([37, 36, 1, 1], false, false));
    assert_eq!((report.groups().len(), report.parts().len(), report.bridging().len()), (1, 2, 1));

    let Group { constraints, kind, miss, unit, singular, .. } = report.groups().next().unwrap();
    assert_eq!((constraints, kind, unit, singular), (vec!["C4", "C5"], GroupKind::Conflict, Some("in"), false));
    assert!((miss.unwrap() - 0.5).abs() < 1e-9);
    assert_eq!(json!([GroupKind::Relation, GroupKind::Dimension]), json!(["relation", "dimension"]));
    assert_eq!(report.removable(), vec!["C5"]);
    assert_eq!(report.parts().last().unwrap().entities, vec!["shelf"]);
    let Bridge { constraint, parts, .. } = report.bridging().next().unwrap();
    assert_eq!((constraint, parts), ("C6", vec![0, 1]));
    let Violation { constraint, stated, measured, unit, .. } = report.violated().remove(0);
    assert_eq!((constraint, stated, measured, unit), ("C5", 1.5, 1.0, "in"));

    let Motion { part, against, description, moves, .. } = report.motions().next().unwrap();
    assert!((part, against) == (1, Some(0)) && description.contains("shelf"));
    let Move { kind, direction, point, pitch, entity, .. } = moves[0];
    assert_eq!((kind, direction, point[2], pitch, entity), (MoveKind::Slide, Z, 3.0, 0.0, Some("shelf")));
    assert_eq!(json!([MoveKind::Turn, MoveKind::Resize]), json!(["turn", "resize"]));

    let solved: Vec<(&str, Entity)> = report.solved().collect();
    assert_eq!(solved.len(), report.model().entities().count());
    let (warnings, Timings { verdict, total, .. }): (&[String], _) = (report.warnings(), report.timings());
    assert!(warnings.is_empty() && Duration::ZERO < total && verdict <= total);
    assert!(report.to_text(TextOptions::default().with_all(true).with_color(false)).contains("C5"));
    assert!(!report.summary().is_empty() && report.to_html("A title")?.contains("A title"));

    assert!(report.is_rigid(&["floor", "cone"])? && !report.is_rigid(&["floor", "shelf"])?);
    let again = Constraint::new(ConstraintType::Parallel, ["shelf", "top"]);
    let probe: Probe = report.probe(&again)?;
    assert!(report.is_redundant(&again)? && probe.is_redundant());
    assert_eq!((probe.equations, probe.repeated, probe.group, probe.holds), (2, 2, vec!["C6"], true));
    Ok(())
}

#[test]
fn suggestions_repair_and_infer_complete_a_model() -> Result<()> {
    let mut model = shelves()?;
    let Repair { model: repaired, changes, report, .. } = model.repair()?;
    assert_eq!((report.state(), changes[0].kind), (State::WellConstrained, ChangeKind::Add));
    assert_eq!(model.repair_with(Options::default())?.model.constraints(), repaired.constraints());

    let suggestions: Vec<Suggestion> = model.analyze()?.suggestions(1);
    let Suggestion { change, flexion, redundancy, .. } = &suggestions[0];
    assert_eq!((*flexion, *redundancy), (-3_isize, 0_isize));
    let Change { before, after, reason, description, .. } = change;
    assert!(before.is_none() && after.is_some() && !reason.is_empty() && change.id().is_empty());
    assert!(change.to_string().contains(description));
    assert_eq!(model.apply(change)?, "C2");
    assert_eq!(model.analyze()?.state(), State::WellConstrained);
    let kinds = [ChangeKind::Delete, ChangeKind::Replace, ChangeKind::Revalue, ChangeKind::Renumber];
    assert_eq!(json!(kinds), json!(["delete", "replace", "revalue", "renumber"]));

    let text: String = model.infer()?;
    assert_eq!(text, model.infer_with(Options::default())?);
    model.remove_constraint("C1")?;
    model.remove_constraint("C2")?;
    model.add_constraints(&text)?;
    assert_eq!(model.analyze()?.state(), State::WellConstrained);
    Ok(())
}

#[test]
fn errors_keep_their_kinds_and_places() -> Result<()> {
    let mut model = shelves()?;
    let error: Error = model.add_constraints("\nParallel(floor, roof)").unwrap_err();
    assert_eq!((error.kind(), error.line(), error.file()), (ErrorKind::Invalid, Some(2), None));
    assert!(error.cause().contains("roof") && error.to_string().contains("line 2"));
    let error = model.add_constraint_file("missing.gcs").unwrap_err();
    assert_eq!((error.kind(), error.file()), (ErrorKind::Io, Some("missing.gcs".as_ref())));
    let error = model.analyze_with(Options::default().with_progress(&|_| false)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
    for number in 0..501 {
        model.add_entity(&format!("P{number}"), Entity::point([f64::from(number), 0.0, 0.0]))?;
    }
    let error = model.analyze_with(Options::default().with_method(Method::Dense)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooLarge);
    Ok(())
}
