//! Features, and the design that is inferred from them. `samples/make.tcl` makes the parts.
#![cfg(feature = "occt")]

mod inference;
mod intent;
mod recognition;

use crate::support::{in_project, with};
use flexion::Model;

fn sample(name: &str) -> Model {
    Model::from_file(in_project(&format!("tests/suite/features/samples/{name}.brep"))).unwrap()
}

fn inferred(model: &Model) -> Model {
    with(model, &model.infer().unwrap())
}

/// Compares two solids wherever they are placed: by their faces' sizes, and the distances between all their faces.
fn difference(a: &Model, b: &Model) -> Option<String> {
    let [first, second] = [a, b].map(measures);
    let is_same = first.len() == second.len() && first.iter().zip(&second).all(|(a, b)| (a - b).abs() < 1e-3);
    (!is_same).then(|| format!("{}\nis not\n{}", a.face_table(), b.face_table()))
}

fn measures(model: &Model) -> Vec<f64> {
    let faces: Vec<(&str, flexion::Entity)> = model.entities().collect();
    let mut found: Vec<f64> = faces.iter().flat_map(|face| face.1.sizes().to_vec()).collect();
    let is_plain = |face: &&(&str, flexion::Entity)| face.1.kind() != flexion::EntityType::Freeform;
    for (place, (first, _)) in faces.iter().filter(is_plain).enumerate() {
        for (second, _) in faces.iter().filter(is_plain).take(place) {
            let fitting = model.fitting_constraints(&[first, second]).unwrap();
            found.extend(
                fitting
                    .iter()
                    .filter(|own| own.kind() == flexion::ConstraintType::Distance)
                    .filter_map(|own| own.value()),
            );
        }
    }
    found.sort_by(f64::total_cmp);
    found
}
