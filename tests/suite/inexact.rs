//! Noise, values that are not met, and contradictions.

use crate::support::grid::{GridModel, models, seeded};
use crate::support::sketch::Sketch;
use crate::support::{METHODS, analyze, assert_mentions, case, cases, counts, model_of, with};
use flexion::{Entity, GroupKind, State};
use proptest::prelude::*;

#[test]
fn export_noise_changes_no_count() {
    let mut random = fastrand::Rng::with_seed(5);
    for (name, sketch) in cases() {
        let exact = sketch.model().analyze().unwrap();
        if exact.is_singular() || !exact.violated().is_empty() {
            continue;
        }
        for method in METHODS.into_iter().cycle().take(12) {
            let report = analyze(&sketch.clone().noisy(5e-6, 1e-7, &mut random).model(), method);
            assert_eq!((report.flexion(), report.redundancy()), (exact.flexion(), exact.redundancy()), "{name}");
            assert!(report.violated().is_empty() && report.is_consistent() && !report.is_singular(), "{name}");
            assert_eq!(report.removable(), exact.removable(), "{name}");
            assert_eq!(report.parts().len(), exact.parts().len(), "{name}");
        }
    }
}

#[test]
fn the_solved_surfaces_meet_a_new_value_and_the_model_stays() {
    let mut model = case("paper/cuboid");
    model.set_value("C1", Some(2.5)).unwrap();
    let report = model.analyze().unwrap();
    assert_eq!((report.state(), report.violated().len()), (State::WellConstrained, 1));
    let solved = with(&model_of(report.solved().map(|(_, entity)| entity)), &model.constraint_text().unwrap());
    assert_eq!(solved.analyze().unwrap().violated(), []);
    assert!(model.entities().eq(case("paper/cuboid").entities()));
}

#[test]
fn a_relation_that_is_not_met_is_listed_and_the_analysis_goes_on() {
    let wedge = model_of([Entity::plane([0.0; 3], [0.0, 0.0, 1.0]), Entity::plane([0.0, 0.0, 5.0], [1.0, 0.0, 10.0])]);
    let report = with(&wedge, "Parallel(F1, F2)").analyze().unwrap();
    assert_eq!((report.flexion(), report.is_consistent(), report.violated()[0].stated), (1, true, 0.0));
    assert!((report.violated()[0].measured - 0.1_f64.atan().to_degrees()).abs() < 1e-9);
    let report = with(&wedge, "Parallel(F1, F2)\nPerpendicular(F1, F2)").analyze().unwrap();
    assert_eq!((report.is_consistent(), report.groups().next().unwrap().kind), (false, GroupKind::Conflict));
}

#[test]
fn a_conflict_has_the_size_of_its_miss() {
    for report in METHODS.map(|method| analyze(&case("hard/conflict"), method)) {
        assert!((report.groups().next().unwrap().miss.unwrap() - 1.0).abs() < 1e-6);
    }
}

#[test]
fn lengths_that_no_triangle_has_are_a_conflict() {
    let corners = model_of([[0.0, 0.0, 0.0], [3.0, 0.0, 0.0], [0.0, 4.0, 0.0]].map(Entity::point));
    let report = with(&corners, "Distance(F1, F2) = 3\nDistance(F1, F3) = 4\nDistance(F2, F3) = 9").analyze().unwrap();
    let group = report.groups().next().unwrap();
    assert_eq!(
        (report.is_consistent(), group.kind, group.constraints),
        (false, GroupKind::Conflict, vec!["C1", "C2", "C3"])
    );
}

#[test]
fn tolerances_decide_what_holds() {
    let mut model = case("paper/cuboid");
    model.set_value("C1", Some(1.01)).unwrap();
    assert_eq!(model.analyze().unwrap().violated().len(), 1);
    model.set_tolerance(0.02, 1e-5).unwrap();
    assert_eq!(model.analyze().unwrap().violated(), []);
    assert!(model.set_tolerance(f64::NAN, 1e-5).is_err());
}

#[test]
fn a_rank_decision_near_the_threshold_gives_a_warning() {
    let flat = model_of([[0.0, 0.0, 0.0], [1.0, 2e-7, 0.0], [2.0, 0.0, 0.0]].map(Entity::point));
    for report in
        METHODS.map(|method| analyze(&with(&flat, "Distance(F1, F2)\nDistance(F2, F3)\nDistance(F1, F3)"), method))
    {
        assert_mentions(&report.warnings()[0], &["close call"]);
    }
}

#[test]
fn noise_that_no_constraint_shows_hides_no_symmetry() {
    let slab = model_of([Entity::plane([0.0; 3], [0.0, 0.0, 1.0]), Entity::plane([0.0, 0.0, 5.0], [3e-7, 0.0, 1.0])]);
    assert_eq!(counts(&slab), (3, 0));
    let wedge = model_of([Entity::plane([0.0; 3], [0.0, 0.0, 1.0]), Entity::plane([0.0, 0.0, 5.0], [3e-5, 0.0, 1.0])]);
    assert_eq!(counts(&wedge), (1, 0));
}

#[test]
fn a_close_call_does_not_cost_the_other_groups() {
    let oblique = [1.0, 2.0, 2.0];
    let model = model_of([
        Entity::point([0.0, 2.0, 1.0]),
        Entity::cylinder([0.0, 1.0, 2.0], [-1.0, 0.0, 0.0], 1.0),
        Entity::cylinder([1.0, 0.0, 0.0], oblique, 1.0),
        Entity::cylinder([1.0, -1.0, 2.0], oblique, 1.0),
        Entity::plane([1.0, -1.0, 1.0], [0.0, 0.0, 1.0]),
    ]);
    let text = "Dis(F4, F2)\nDis(F4, F1)\nDis(F1, F4)\nAng(F4, F2)\nAng(F3, F4)\nPar(F3, F4)\nDis(F2, F1)\nAng(F2, F5)\n\
                Rigid(F5, F1, F2)\nRigid(F4, F1, F2)\nDis(F4, F3) = 2.1343747458\nDis(F2, F3) = 0.7071";
    let report = with(&model, text).analyze().unwrap();
    assert_eq!(report.groups().next().unwrap().constraints, ["C2", "C3"]);
    assert!(report.warnings().iter().all(|warning| !warning.contains("traced")));
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn export_noise_changes_no_count_of_a_random_model(GridModel(model) in models(), seed: u64) {
        let sketch = Sketch::of(&model).scaled(20.0);
        let exact = sketch.model().analyze().unwrap();
        let noisy = sketch.noisy(5e-6, 1e-7, &mut fastrand::Rng::with_seed(seed)).model().analyze().unwrap();
        if !exact.is_singular() {
            prop_assert_eq!((noisy.flexion(), noisy.redundancy()), (exact.flexion(), exact.redundancy()));
            prop_assert_eq!(noisy.removable(), exact.removable());
        }
    }
}
