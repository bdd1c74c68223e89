//! Driving models that have no shape.

use super::{assert_at, entity, refused, set, told};
use crate::support::families::generate;
use crate::support::grid::{GridModel, models, seeded};
use crate::support::sketch::{Sketch, Vec3};
use crate::support::{assert_mentions, case, framework, model_of, with};
use flexion::{DriveOptions, Entity, ErrorKind, Model};
use proptest::prelude::*;

const X: [f64; 3] = [1.0, 0.0, 0.0];
const Y: [f64; 3] = [0.0, 1.0, 0.0];
const Z: [f64; 3] = [0.0, 0.0, 1.0];

fn stack(heights: &[f64]) -> Model {
    model_of(heights.iter().map(|&height| Entity::plane([0.0, 0.0, height], Z)))
}

fn triangle() -> Model {
    let corners = model_of([[0.0, 0.0, 0.0], [3.0, 0.0, 0.0], [0.0, 4.0, 0.0]].map(Entity::point));
    with(&corners, "Distance(F1, F2) = 3\nDistance(F1, F3) = 4\nDistance(F2, F3) = 5")
}

#[test]
fn one_face_of_a_cuboid_moves_and_the_others_keep_every_bit() {
    let (model, driven) = (case("paper/cuboid"), set(&case("paper/cuboid"), &[("C1", "250")]));
    assert_eq!(model.entities().zip(driven.model.entities()).filter(|(old, new)| old != new).count(), 1);
    assert_eq!(driven.model.analyze().unwrap().violated(), []);
    assert_eq!(told(&driven.model.drive().unwrap()), [""; 0]);
}

#[test]
fn a_fixed_face_stays_before_a_datum_and_a_datum_before_the_rest() {
    let model = with(&stack(&[0.0, 10.0, 11.0, 12.0]), "Distance(F1, F2) = 10\nDistance(F2, F3)\nDistance(F2, F4)");
    assert_eq!(told(&set(&model, &[("C1", "25")])), ["F1 moved 15 mm"]);
    assert_eq!(told(&set(&with(&model, "Fixed(F1)"), &[("C1", "25")])), ["F2-F4 moved 15 mm"]);
}

#[test]
fn the_largest_part_stays_and_loose_faces_do_not_tilt_or_drift() {
    let mut entities = vec![Entity::plane([0.0; 3], X), Entity::plane([0.0; 3], Y), Entity::plane([0.0; 3], Z)];
    entities.extend([Entity::cylinder([5.0, 5.0, 0.0], Z, 1.0), Entity::cylinder([8.0, 9.0, 0.0], Z, 1.0)]);
    entities.push(Entity::plane([0.0, 0.0, 7.0], [0.0, 1.0, 3.0]));
    let text = "sizes free\nPer(F1, F2)\nPer(F1, F3)\nPer(F2, F3)\nDistance(F1, F4)\nDistance(F2, F4)\n\
                pitch. Distance(F5, F4) = 5\nAngle(F3, F6)";
    let driven = set(&with(&model_of(entities), text), &[("pitch", "10")]);
    assert_eq!(told(&driven), ["F5 moved 5 mm"]);
    assert_at(&driven.model, "F5", [11.0, 13.0, 0.0]);
}

#[test]
fn a_large_change_stays_on_its_branch() {
    let datums = [Entity::plane([0.0; 3], Z), Entity::line([0.0; 3], Z), Entity::line([40.0, 0.0, 0.0], Z)];
    for side in [1.0, -1.0] {
        let model = model_of(datums.iter().cloned().chain([Entity::line([-30.0, side, 0.0], Z)]));
        let model = with(&model, "Fixed(F1)\nFixed(F2)\nFixed(F3)\nnear. Distance(F2, F4)\nfar. Distance(F3, F4)");
        let driven = set(&model, &[("near", "sqrt(90 * 90 + 4)"), ("far", "sqrt(50 * 50 + 4)")]);
        assert_at(&driven.model, "F4", [90.0, 2.0 * side, 0.0]);
    }
}

/// The small changes are met from the first step's matrix alone, and the large ones by the continuation.
#[test]
fn a_change_that_is_not_linear_is_met_to_rounding_whatever_its_size() {
    let corners = model_of([[0.0, 0.0, 0.0], [3000.0, 0.0, 0.0], [0.0, 4000.0, 0.0]].map(Entity::point));
    let model = with(&corners, "Fixed(F1)\nFixed(F2)\nDistance(F1, F3) = 4000\nC9. Distance(F2, F3) = 5000");
    for side in [5000.01, 5010.0, 5200.0, 4700.0, 6500.0, 1500.0_f64] {
        let x = (5000.0_f64.powi(2) - side.powi(2)) / 6000.0;
        let y = (4000.0_f64.powi(2) - x.powi(2)).sqrt();
        assert_at(&set(&model, &[("C9", &side.to_string())]).model, "F3", [x, y, 0.0]);
    }
}

#[test]
fn values_that_repeat_but_agree_are_met_though_they_disagree_on_the_way() {
    let corners = [[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [0.0, 3.0, 0.0]].map(|point| Entity::line(point, Z));
    let model = model_of(corners.into_iter().chain([Entity::plane([0.0; 3], X), Entity::plane([0.0; 3], Y)]));
    let text = "Per(F4, F5)\nCoincident(F4, F1)\nCoincident(F5, F1)\nCoincident(F5, F2)\nCoincident(F4, F3)\n\
                a. Distance(F1, F2)\nb. Distance(F1, F3)\nc. Distance(F2, F3)";
    let driven = set(&with(&model, text), &[("a", "5"), ("b", "12"), ("c", "13")]);
    assert_at(&driven.model, "F2", [5.0, 0.0, 0.0]);
    assert_at(&driven.model, "F3", [0.0, 12.0, 0.0]);
}

#[test]
fn a_negative_distance_goes_to_the_other_side_and_is_then_positive() {
    let driven = set(&with(&stack(&[0.0, 4.0]), "Distance(F1, F2) = 4"), &[("C1", "-3")]);
    assert_at(&driven.model, "F2", [0.0, 0.0, -3.0]);
    assert_eq!(driven.model.constraint("C1").unwrap().value(), Some(3.0));
    assert_mentions(triangle().set("C1", "-3").unwrap_err(), &["other side"]);
}

#[test]
fn a_refusal_says_which_constraints_fight() {
    let text = "Distance(F1, F2) = 5\nDistance(F2, F3) = 3\nDistance(F1, F3) = 8\nDistance(F1, F4) = 9";
    let error = refused(&with(&stack(&[0.0, 5.0, 8.0, 9.0]), text), &[("C3", "10")]);
    assert_eq!(
        (error.constraints(), error.faces()),
        (&["C1", "C2", "C3"].map(String::from)[..], &["F1", "F2", "F3"].map(String::from)[..])
    );
    assert_mentions(error, &["contradict", "C3. Distance(F1, F3) = 10"]);
}

#[test]
fn a_refusal_says_how_far_a_value_can_go() {
    assert_mentions(refused(&triangle(), &[("C3", "9")]), &["C3. Distance(F2, F3) = 9 can go only as far as 7 mm"]);
    assert_mentions(refused(&triangle(), &[("C3", "0.5")]), &["only as far as 1 mm"]);
    assert_eq!(set(&triangle(), &[("C3", "7")]).model.analyze().unwrap().violated(), []);
}

#[test]
fn a_value_that_others_give_has_no_range_to_report() {
    let error = refused(&case("hard/double-banana"), &[("C1", "2.8")]).to_string();
    assert!(!error.contains("as far as"), "{error}");
}

#[test]
fn an_inferred_dimension_gives_way_to_a_new_one_and_a_stated_one_does_not() {
    let text =
        "Distance(F1, F2) inferred\nDistance(F1, F3) inferred\nDistance(F1, F4) inferred\nDistance(F2, F5) inferred";
    let model = with(&stack(&[0.0, 5.0, 8.0, 9.0, 20.0]), text);
    let driven = set(&model, &[("Distance(F2, F3)", "4")]);
    assert_eq!((told(&driven), driven.changes[0].id()), (vec!["F3 moved 1 mm".to_owned()], "C2"));
    assert!(driven.model.analyze().unwrap().is_complete());
    refused(&with(&stack(&[0.0, 5.0, 8.0, 9.0, 20.0]), &text.replace(" inferred", "")), &[("Distance(F2, F3)", "4")]);
}

#[test]
fn a_new_radius_is_met_though_sizes_are_given() {
    let model = model_of([
        Entity::plane([0.0; 3], X),
        Entity::cylinder([3.0, 0.0, 0.0], Z, 3.0),
        Entity::cylinder([8.0, 0.0, 0.0], Z, 2.0),
    ]);
    let model = with(&model, "Fixed(F1)\nTangent(F1, F2)\nTangent(F2, F3)\nDiameter(F2) = 6");
    let driven = set(&model, &[("C4", "8")]);
    assert_eq!(told(&driven), ["F2 moved 1 mm and went from radius 3 mm to 4 mm", "F3 moved 2 mm"]);
}

#[test]
fn a_toruss_radius_stays_the_one_that_was_meant() {
    let ring = model_of([Entity::torus([0.0; 3], Z, 9.0, 4.0)]);
    let sizes =
        |model: &Model| entity(model, "F1").sizes().iter().map(|size| (size * 1e9).round() / 1e9).collect::<Vec<_>>();
    assert_eq!(sizes(&set(&with(&ring, "Radius(F1) = 9"), &[("C1", "5")]).model), [5.0, 4.0]);
    assert_eq!(sizes(&with(&ring, "Radius(F1) = 5\nMinorRadius(F1) = 4").drive().unwrap().model), [5.0, 4.0]);
}

#[test]
fn a_face_tilts_off_a_parallel_start() {
    let model = model_of([Entity::plane([0.0; 3], Z), Entity::plane([0.0; 3], Y), Entity::plane([0.0, 0.0, 5.0], Z)]);
    let driven = with(&model, "Fixed(F1)\nFixed(F2)\nPer(F2, F3)\nAngle(F1, F3) = 20").drive().unwrap();
    let normal = Vec3::from(entity(&driven.model, "F3").direction().unwrap());
    assert!(normal.y.abs() < 1e-9 && (normal.z - 20_f64.to_radians().cos()).abs() < 1e-9, "{normal}");
}

#[test]
fn noise_elsewhere_moves_nothing() {
    let exact = generate("plate", 200, 3).model;
    let noisy = Sketch::of(&exact).noisy(5e-6, 1e-7, &mut fastrand::Rng::with_seed(1)).model();
    let report = noisy.analyze().unwrap();
    let is_once = |own: &&flexion::Constraint| report.groups().all(|group| !group.constraints.contains(&own.id()));
    let mut tried = 0;
    for dimension in noisy.constraints().iter().filter(|own| own.value().is_some()).filter(is_once).take(5) {
        let value = (dimension.value().unwrap() + 0.5).to_string();
        let [moved, expected] = [&noisy, &exact].map(|model| {
            let driven = set(model, &[(dimension.id(), &value)]);
            model.entities().zip(driven.model.entities()).filter(|(old, new)| old != new).count()
        });
        assert_eq!(moved, expected, "{dimension}");
        tried += 1;
    }
    assert_eq!(tried, 5);
}

#[test]
fn a_framework_that_is_driven_meets_its_lengths() {
    for seed in 0..10 {
        assert_eq!(framework(seed, 12, 10.0).drive().unwrap().model.analyze().unwrap().violated(), []);
    }
}

#[test]
fn a_drive_can_be_cancelled() {
    let calls = std::cell::Cell::new(0);
    let proceed = |_| calls.replace(calls.get() + 1) < 5;
    let error = framework(1, 300, 25.0).drive_with(&[], DriveOptions::default().with_progress(&proceed)).unwrap_err();
    assert_eq!((error.kind(), calls.get()), (ErrorKind::Cancelled, 6));
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_drive_meets_every_constraint_or_is_refused(GridModel(model) in models(), pick: prop::sample::Index, factor in 0.7..1.4) {
        let dimensions: Vec<_> = model.constraints().iter().filter_map(|own| {
            let names: Vec<&str> = own.on().iter().map(String::as_str).collect();
            let same = model.fitting_constraints(&names).unwrap().into_iter().find(|other| other.kind() == own.kind())?;
            Some((own.id(), same.value().filter(|&value| value > 0.0 && value < 60.0)?))
        }).collect();
        prop_assume!(!dimensions.is_empty());
        let (id, value) = pick.get(&dimensions);
        let mut changed = model.clone();
        changed.set_value(id, Some(value * factor)).unwrap();
        match changed.drive() {
            Ok(driven) => {
                // The others have no stated value, so they must measure what they did.
                let mut stated = driven.model;
                dimensions.iter().filter(|own| own.0 != *id).for_each(|own| stated.set_value(own.0, Some(own.1)).unwrap());
                let report = stated.analyze().unwrap();
                prop_assert_eq!(report.violated(), []);
            }
            Err(error) => {
                prop_assert_eq!(error.kind(), ErrorKind::Refused);
                let report = model.analyze().unwrap();
                let is_repeated = report.groups().any(|group| group.constraints.contains(id));
                prop_assert!(is_repeated || error.to_string().contains("only as far as"), "{}", error);
            }
        }
    }
}
