//! What holds for every model.

use crate::support::grid::{GridModel, models, seeded};
use crate::support::reference::Reference;
use crate::support::sketch::{Sketch, Vec3};
use crate::support::{METHODS, analyze, cases, model_of, with};
use flexion::{Constraint, Entity, Model};
use proptest::prelude::*;

fn all_counts(model: &Model) -> [usize; 3] {
    let report = model.analyze().unwrap();
    [report.dof(), report.nominal_dof(), report.redundancy()]
}

fn assert_invariant(sketch: &Sketch, turn: [f64; 3], seed: u64) {
    let expected = all_counts(&sketch.model());
    let posed =
        sketch.clone().posed(turn.into(), Vec3::new(3.0, -7.0, 5.0)).shuffled(&mut fastrand::Rng::with_seed(seed));
    for scale in [0.05, 1.0, 10_000.0] {
        let scaled = posed.clone().scaled(scale);
        assert_eq!(all_counts(&scaled.model()), expected, "scaled by {scale}");
        assert_eq!(
            all_counts(&scaled.posed(Vec3::zeros(), Vec3::new(6e4, -8e4, 1e4)).model()),
            expected,
            "scaled by {scale}, 100 m away"
        );
    }
}

#[test]
fn the_cases_keep_their_counts_in_any_pose_order_and_scale() {
    for (seed, (_, sketch)) in (0..).zip(cases()) {
        assert_invariant(&sketch, [0.3, -1.1 + 0.05 * seed as f64, 0.7], seed);
    }
}

#[test]
fn a_point_on_an_axis_is_on_it_far_from_the_origin() {
    let entities = [Entity::cylinder([1.0, -1.0, -1.0], [1.0, 2.0, 2.0], 1.0), Entity::point([2.0, 1.0, 1.0])];
    let sketch = Sketch::of(&with(&model_of(entities), "Distance(F1, F2)"));
    (0..200).for_each(|step| assert_invariant(&sketch, [0.0, 0.0, -0.01 * step as f64], 0));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn both_methods_agree_with_each_other_and_the_reference(GridModel(model) in models()) {
        let (reference, [sparse, dense]) = (Reference::new(&model), METHODS.map(|method| analyze(&model, method)));
        reference.check(&sparse);
        reference.check(&dense);
        prop_assert_eq!((sparse.dof(), sparse.nominal_dof(), sparse.is_singular()), (dense.dof(), dense.nominal_dof(), dense.is_singular()));
        prop_assert!(sparse.is_consistent() && sparse.violated().is_empty());
    }

    #[test]
    fn counts_do_not_depend_on_pose_order_or_scale(GridModel(model) in models(), turn in prop::array::uniform3(-2.0..2.0), seed: u64) {
        assert_invariant(&Sketch::of(&model), turn, seed);
    }

    #[test]
    fn each_motion_keeps_every_constraint_and_changes_the_shape(GridModel(model) in models()) {
        Reference::new(&model).check_motions(&model.analyze().unwrap());
    }

    #[test]
    fn a_probe_foretells_the_next_analysis(GridModel(mut model) in models()) {
        let Some(last) = model.constraints().last().cloned() else { return Ok(()) };
        let whole = model.analyze().unwrap();
        model.remove_constraint(last.id()).unwrap();
        let before = model.analyze().unwrap();
        let probe = before.probe(&Constraint::new(last.kind(), last.on())).unwrap();
        prop_assert_eq!(before.is_redundant(&last).unwrap(), probe.is_redundant());
        prop_assert_eq!(probe.repeated, whole.redundancy() - before.redundancy());
        prop_assert_eq!(probe.equations - probe.repeated, before.flexion() - whole.flexion());
        model.constraints().to_vec().iter().filter(|own| !probe.group.contains(&own.id())).for_each(|own| model.remove_constraint(own.id()).unwrap());
        prop_assert_eq!(model.analyze().unwrap().probe(&last).unwrap().is_redundant(), probe.is_redundant(), "the group alone is enough");
    }

    #[test]
    fn a_model_file_reads_back_as_the_same_model(GridModel(model) in models()) {
        let read = Model::from_json(&model.to_json()).unwrap();
        prop_assert_eq!(read.to_json(), model.to_json());
        prop_assert_eq!(read.analyze().unwrap().to_json(), model.analyze().unwrap().to_json());
    }
}
