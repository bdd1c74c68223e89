//! Where the solver puts the geometry, and what it says when it cannot.

use crate::support::sketch::Vec3;
use crate::support::{assert_mentions, fault, framework, model_of, with};
use flexion::{Entity, GroupKind, Model};
use std::collections::HashMap;

fn solved(model: &Model) -> HashMap<String, Entity> {
    let report = model.analyze().unwrap();
    assert!(report.is_consistent() && report.has_converged());
    report.solved().map(|(id, entity)| (id.to_owned(), entity)).collect()
}

fn apart(entities: &HashMap<String, Entity>, first: &str, second: &str) -> f64 {
    (Vec3::from(entities[first].position()) - Vec3::from(entities[second].position())).norm()
}

#[test]
fn a_rigid_body_keeps_its_shape_while_its_hinge_turns() {
    let entities = solved(&fault("core/hinge-stretches.json"));
    assert!((apart(&entities, "P", "Q") - 100_f64.hypot(10.0)).abs() < 1e-8);
    assert!((apart(&entities, "P", "BO") - 100.0).abs() < 1e-8);
    let turned = Vec3::from(entities["P"].position()).angle(&Vec3::y());
    assert!((turned.to_degrees() - 60.0).abs() < 1e-8, "{turned}");
    assert_eq!(entities["GQ"].position(), [100.0, 0.0, 0.0]);
}

#[test]
fn a_fixed_face_stays_and_the_rest_moves() {
    let entities = solved(&fault("core/fixed-moves.json"));
    assert_eq!(entities["A"].position(), [0.0; 3]);
    assert!((entities["B0"].position()[2] - 25.0).abs() < 1e-9 && (entities["B5"].position()[2] - 30.0).abs() < 1e-9);
}

#[test]
fn a_triangle_that_starts_flat_is_solved() {
    let entities = solved(&fault("core/flat-triangle.json"));
    for (first, second, length) in [("A", "B", 3.0), ("B", "C", 4.0), ("A", "C", 6.0)] {
        assert!((apart(&entities, first, second) - length).abs() < 1e-8);
    }
}

#[test]
fn a_follower_of_several_faces_turns_with_them() {
    let (x, y, z) = ([1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]);
    let model = model_of([
        Entity::plane([0.0; 3], z),
        Entity::line([0.0; 3], z),
        Entity::plane([0.0; 3], y),
        Entity::plane([0.0; 3], x),
        Entity::point([3.0, 4.0, 5.0]),
    ]);
    let text = "Fixed(F1)\nFixed(F2)\nFixed(F3)\nCoincident(F4, F2)\nRigid(F5, F1, F2, F4)\nAngle(F3, F4) = 170";
    let point = Vec3::from(solved(&with(&model, text))["F5"].position());
    let expected = nalgebra::Rotation3::new(Vec3::z() * -80_f64.to_radians()) * Vec3::new(3.0, 4.0, 5.0);
    assert!((point - expected).norm() < 1e-8, "{point}");
}

#[test]
fn two_fixed_faces_at_another_distance_are_a_conflict() {
    let slab = model_of([0.0, 5.0].map(|height| Entity::plane([0.0, 0.0, height], [0.0, 0.0, 1.0])));
    let report = with(&slab, "Fixed(F1)\nFixed(F2)\nDistance(F1, F2) = 7").analyze().unwrap();
    let group = report.groups().find(|group| group.kind == GroupKind::Conflict).unwrap();
    assert_eq!((report.is_consistent(), &group.constraints[..]), (false, &["C1", "C2", "C3"][..]));
    assert!((group.miss.unwrap() - 2.0).abs() < 1e-9);
}

#[test]
fn a_framework_that_has_a_solution_is_never_called_inconsistent() {
    let count = std::env::var("FLEXION_FRAMEWORKS").map_or(100, |count| count.parse().unwrap());
    let mut converged = 0;
    for seed in 0..count {
        let model = framework(seed, 12, 10.0);
        let report = model.analyze().unwrap();
        assert!(report.is_consistent(), "seed {seed}");
        if report.has_converged() {
            let entities = solved(&model);
            let misses = |bar: &&flexion::Constraint| {
                (apart(&entities, &bar.on()[0], &bar.on()[1]) - bar.value().unwrap()).abs() > model.tolerance().0
            };
            assert_eq!(model.constraints().iter().find(misses), None, "seed {seed}");
            converged += 1;
        } else {
            assert_mentions(report.warnings().concat(), &["did not converge"]);
        }
    }
    println!("{converged} of {count} were solved");
    assert!(10 * converged >= 9 * count, "{converged} of {count}");
}

#[test]
fn running_out_of_effort_is_no_contradiction() {
    let report = framework(1, 300, 25.0).analyze().unwrap();
    assert_eq!((report.is_consistent(), report.has_converged(), report.groups().len()), (true, false, 0));
    assert_mentions(report.warnings().concat(), &["did not converge", "no contradiction"]);
    assert_mentions(report.to_json(), &["\"converged\": false"]);
}
