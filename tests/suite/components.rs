//! Geometry that a component does not touch never changes what is found in it.

use crate::support::families::generate;
use crate::support::grid::{GridModel, models, seeded};
use crate::support::sketch::{Sketch, Vec3};
use crate::support::{counts, fault, model_of, with};
use flexion::{Entity, Model};
use proptest::prelude::*;
use serde_json::{Value, json};

/// Everything that the report says of entities `F…` and constraints `C…` among them.
fn findings(model: &Model) -> Value {
    let report = model.analyze().unwrap();
    let is_own = |id: &&str| model.constraint(id).unwrap().on()[0].starts_with('F');
    json!({
        "groups": report.groups().filter(|group| is_own(&group.constraints[0])).collect::<Vec<_>>(),
        "parts": report.parts().filter(|part| part.entities[0].starts_with('F')).collect::<Vec<_>>(),
        "removable": report.removable().into_iter().filter(is_own).collect::<Vec<_>>(),
        "violated": report.violated().into_iter().filter(|own| is_own(&own.constraint)).collect::<Vec<_>>(),
    })
}

/// `other` under new ids, before `model` or after it.
fn beside(model: &Model, mut other: Sketch, is_first: bool) -> Model {
    let rename = |id: &mut Value| *id = json!(format!("X{}", id.as_str().unwrap()));
    other.list("entities").iter_mut().for_each(|entity| rename(&mut entity["id"]));
    for constraint in other.list("constraints") {
        rename(&mut constraint["id"]);
        constraint["on"].as_array_mut().unwrap().iter_mut().for_each(rename);
    }
    let mut both = Sketch::of(model);
    for name in ["entities", "constraints"] {
        let place = if is_first { 0 } else { both.list(name).len() };
        both.list(name).splice(place..place, other.list(name).drain(..));
    }
    both.model()
}

#[test]
fn one_more_link_in_another_chain_changes_nothing() {
    let [shorter, longer] = ["padded-300", "padded-301"].map(|name| fault(&format!("core/{name}.json")));
    assert_eq!(findings(&shorter), findings(&longer));
    assert_eq!(shorter.analyze().unwrap().is_singular(), longer.analyze().unwrap().is_singular());
}

#[test]
fn both_methods_count_alike_where_a_tube_runs_through_a_cylinder() {
    let model = fault("core/methods-differ.json");
    let report = model.analyze().unwrap();
    assert_eq!((counts(&model), report.warnings()), ((report.flexion(), report.redundancy()), &[][..]));
}

#[test]
fn a_free_slide_beside_a_rigid_is_not_singular() {
    let report = fault("core/false-singular.json").analyze().unwrap();
    assert!(report.flexion() > 0 && report.redundancy() > 0 && !report.is_singular());
}

#[test]
fn another_components_noise_does_not_blur_this_one() {
    let nearly_flat = model_of([[0.0, 0.0, 0.0], [1.0, 2e-6, 0.0], [2.0, 0.0, 0.0]].map(Entity::point));
    let triangle = with(&nearly_flat, "Distance(F1, F2)\nDistance(F2, F3)\nDistance(F1, F3)");
    let noisy = Sketch::of(&generate("plate", 20, 1).model).noisy(5e-5, 2e-6, &mut fastrand::Rng::with_seed(1));
    assert_eq!(findings(&triangle)["groups"], json!([]));
    assert_eq!(findings(&beside(&triangle, noisy, true)), findings(&triangle));
}

#[test]
fn ids_in_another_case_are_found_unless_two_fit() {
    let mut model = Model::new();
    ["Top", "base", "BASE"].iter().for_each(|id| model.add_entity(id, Entity::point([id.len() as f64; 3])).unwrap());
    assert_eq!(with(&model, "Distance(TOP, base)").constraints()[0].on(), ["Top", "base"]);
    assert!(model.add_constraints("Distance(Top, Base)").is_err());
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn unrelated_geometry_changes_no_finding(GridModel(model) in models(), GridModel(small) in models(), seed: u64) {
        let mut random = fastrand::Rng::with_seed(seed);
        let family = ["chain", "linkage", "loose"][random.usize(..3)];
        let large = Sketch::of(&generate(family, 320, seed).model).noisy(2e-5, 1e-6, &mut random);
        let mut wrong = Sketch::of(&small).scaled(1000.0).posed(Vec3::x(), Vec3::repeat(1e5));
        let distances = wrong.list("constraints").iter_mut().filter(|own| own["type"] == "distance");
        distances.take(1).for_each(|distance| distance["value"] = json!(700));
        for other in [large, wrong] {
            prop_assert_eq!(findings(&beside(&model, other, random.bool())), findings(&model));
        }
    }
}
