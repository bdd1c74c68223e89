//! The files that are inferred for the samples, and the solids that their parameters give.

use super::{difference, inferred, sample};
use crate::support::with;
use flexion::{ConstraintType, DriveOptions, EntityType, State};

const SAMPLES: [&str; 4] = ["flange", "tray", "shaft", "post"];

#[test]
fn each_sample_is_held_by_its_faces_with_nothing_to_spare() {
    for name in SAMPLES {
        let model = inferred(&sample(name));
        let report = model.analyze().unwrap();
        assert_eq!((report.state(), report.violated()), (State::WellConstrained, Vec::new()), "{name}");
        for constraint in model.constraints() {
            let is_on_faces = constraint.on().iter().all(|id| id.starts_with('F'));
            assert!(is_on_faces && constraint.kind() != ConstraintType::Rigid, "{name}: {constraint}");
        }
    }
}

#[test]
fn a_flange_takes_the_numbers_on_its_drawing() {
    let parameters = inferred(&sample("flange")).parameters();
    let mut values: Vec<f64> = parameters.iter().map(|own| own.value).collect();
    values.sort_by(f64::total_cmp);
    assert_eq!(values, [3.0, 4.0, 8.0, 12.0, 13.0, 24.0, 35.0, 40.0, 72.0, 76.0, 100.0]);
    let uses = |name: &str| parameters.iter().find(|own| own.name == name).unwrap().used_by.len();
    assert_eq!(["bolt_circle", "hole2_diameter", "fillet"].map(uses), [5, 5, 1]);
}

#[test]
fn new_parameters_give_the_solid_that_the_modeller_makes() {
    let edits: [(&str, &[(&str, &str)]); 3] = [
        (
            "flange",
            &[
                ("diameter", "106"),
                ("thickness", "14"),
                ("bolt_circle", "80"),
                ("hole2_diameter", "7"),
                ("fillet", "2"),
            ],
        ),
        ("tray", &[("length", "100"), ("wall", "6.5"), ("fillet", "7"), ("pitch", "18")]),
        ("shaft", &[("diameter", "31"), ("slot_width", "7"), ("chamfer", "1.6")]),
    ];
    for (name, values) in edits {
        let driven = inferred(&sample(name)).drive_with(values, DriveOptions::default()).unwrap();
        assert_eq!(difference(&driven.model, &sample(&format!("{name}-changed"))), None, "{name}");
    }
}

#[test]
fn any_one_parameter_can_change_by_a_few_per_cent() {
    for name in ["flange", "tray", "shaft"] {
        let model = inferred(&sample(name));
        for parameter in model.parameters() {
            let value = (parameter.value * 0.98).to_string();
            let driven = model.drive_with(&[(&parameter.name, &value)], DriveOptions::default());
            assert!(
                driven.as_ref().is_ok_and(|driven| driven.keeps_topology),
                "{name}: {}: {:?}",
                parameter.name,
                driven.err()
            );
        }
    }
}

#[test]
fn a_nut_pocket_has_one_size_and_a_spline_fillet_its_radius() {
    let model = inferred(&sample("post"));
    let flats = model.parameters().into_iter().find(|own| own.name == "pocket_across_flats").unwrap();
    assert_eq!((flats.value, flats.used_by.len()), (8.0, 6));
    let fillets: Vec<_> = model.constraints().iter().filter(|own| own.kind() == ConstraintType::Fillet).collect();
    let is_spline = |id: &str| model.entities().any(|own| own.0 == id && own.1.kind() == EntityType::Freeform);
    assert!(!fillets.is_empty() && fillets.iter().all(|own| is_spline(&own.on()[0]) && own.value() == Some(2.5)));
    let wrong = format!("Fillet({}) = 3", fillets[0].on().join(", "));
    assert_eq!(with(&sample("post"), &wrong).analyze().unwrap().violated()[0].measured, 2.5);
}

#[test]
fn ignored_faces_are_no_references() {
    for name in SAMPLES {
        for step in [2, 3] {
            let mut model = sample(name);
            let ids: Vec<String> = model.entities().map(|(id, _)| id.to_owned()).step_by(step).collect();
            ids.iter().for_each(|id| model.ignore(id).unwrap());
            assert_eq!(with(&sample(name), &model.infer().unwrap()).analyze().unwrap().state(), State::WellConstrained);
        }
    }
}
