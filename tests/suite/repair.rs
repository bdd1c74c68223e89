//! Suggestions and repairs.

use crate::support::grid::{GridModel, models, seeded};
use crate::support::reference::Reference;
use crate::support::{assert_mentions, case, cases, counts, fault, model_of, with};
use flexion::{ChangeKind, ConstraintType, Entity, ErrorKind, Model, Options, Repair, State};
use proptest::prelude::*;

fn assert_effects(model: &Model) {
    let report = model.analyze().unwrap();
    for suggestion in report.suggestions(12) {
        let mut changed = model.clone();
        changed.apply(&suggestion.change).unwrap();
        let after = changed.analyze().unwrap();
        let effect = (
            after.flexion() as isize - report.flexion() as isize,
            after.redundancy() as isize - report.redundancy() as isize,
        );
        assert_eq!(effect, (suggestion.flexion, suggestion.redundancy), "{}", suggestion.change);
        assert!(after.violated().len() <= report.violated().len());
        assert!(
            suggestion.change.kind != ChangeKind::Add || effect.0 < 0 && effect.1 == 0,
            "an addition repeats nothing"
        );
    }
}

#[test]
fn the_papers_models_are_mended_in_few_changes() {
    for (name, most) in [("cuboid", 0), ("hexahedron", 1), ("slot", 1), ("bracket", 18)] {
        let repair = case(&format!("paper/{name}")).repair().unwrap();
        let cost: usize = repair.changes.iter().map(|change| 1 + usize::from(change.kind == ChangeKind::Replace)).sum();
        assert!(cost <= most, "{name} took {cost} changes");
        assert_eq!(repair.model.analyze().unwrap().state(), State::WellConstrained, "{name}");
    }
}

#[test]
fn every_case_ends_still_lean_and_met() {
    for (name, sketch) in cases().into_iter().filter(|(_, sketch)| sketch.0["meta"]["expect"]["singular"] != true) {
        let (model, repair) = (sketch.model(), sketch.model().repair().unwrap());
        let report = repair.model.analyze().unwrap();
        assert_eq!((report.flexion(), report.removable().len(), report.violated().len()), (0, 0, 0), "{name}");
        assert!(model.entities().eq(repair.model.entities()), "{name}: the geometry stays");
        assert_effects(&model);
    }
}

#[test]
fn a_locked_constraint_is_never_touched() {
    let mut model = case("paper/hexahedron");
    model.set_locked("C7", true).unwrap();
    assert_eq!(model.repair().unwrap().changes[0].id(), "C5");
    ["C5", "C6"].iter().for_each(|id| model.set_locked(id, true).unwrap());
    assert_eq!(model.analyze().unwrap().suggestions(10), []);
    assert_eq!(model.repair().unwrap().report.state(), State::OverConstrained);
}

#[test]
fn a_dimension_goes_before_a_relation_and_an_inferred_one_before_either() {
    let pads = model_of([0.0, 5.0, 5.0].map(|height| Entity::plane([height, 0.0, height], [0.0, 0.0, 1.0])));
    let first_deleted = |text: &str| with(&pads, text).repair().unwrap().changes[0].id().to_owned();
    assert_eq!(first_deleted("Distance(F1, F2)\nDistance(F1, F3)\nCoincident(F2, F3)"), "C2");
    assert_eq!(first_deleted("Coincident(F2, F3) inferred\nDistance(F1, F2)\nDistance(F1, F3)"), "C1");
}

#[test]
fn the_wrong_value_in_a_conflict_is_corrected_first() {
    let suggestions = case("hard/conflict").analyze().unwrap().suggestions(3);
    assert_eq!((suggestions[0].change.kind, suggestions[0].change.id()), (ChangeKind::Revalue, "C9"));
    assert_eq!(suggestions[0].change.after.as_ref().unwrap().value(), Some(3.0));
}

#[test]
fn nothing_in_a_singular_group_is_offered_for_deletion() {
    let report = case("hard/singular-prism").analyze().unwrap();
    assert!(report.groups().all(|group| group.singular));
    assert!(report.suggestions(20).iter().all(|suggestion| suggestion.change.kind == ChangeKind::Add));
}

#[test]
fn comments_and_labels_survive_a_repair() {
    let text =
        "# the stack\nbase: dis(Face1, Face2) = 5  # first\nDistance(F2, F3) = 3\nDistance(F1, F3) = 9 # overall\n";
    let stack = model_of([0.0, 5.0, 8.0, 12.0].map(|height| Entity::plane([0.0, 0.0, height], [0.0, 0.0, 1.0])));
    let written = with(&stack, text).repair().unwrap().model.constraint_text().unwrap();
    assert_mentions(&written, &["# the stack\nbase: dis(Face1, Face2) = 5  # first\n", "# overall", "F4"]);
    assert_eq!(counts(&with(&stack, &written)), (0, 0));
}

#[test]
fn a_stale_suggestion_is_refused() {
    let mut model = case("paper/hexahedron");
    let suggestion = model.analyze().unwrap().suggestions(1).remove(0);
    model.apply(&suggestion.change).unwrap();
    assert_mentions(model.apply(&suggestion.change).unwrap_err(), &["unknown constraint"]);
}

#[test]
fn a_model_fixed_by_one_face_is_fixed_wholly() {
    let repair = with(&case("paper/cuboid"), "Fixed(F1)").repair().unwrap();
    assert_eq!((repair.report.flexion(), repair.report.removable().len()), (0, 0));
}

#[test]
fn what_holds_the_followed_faces_together_is_not_deleted() {
    let origin = [0.0; 3];
    let model = model_of([
        Entity::plane([0.0, 2.0, 0.0], [-1.0, 0.0, 0.0]),
        Entity::plane(origin, [1.0, 1.0, 0.0]),
        Entity::point(origin),
        Entity::freeform(origin),
        Entity::plane(origin, [0.0, 0.0, 1.0]),
    ]);
    let text = "Angle(F1, F2)\nDistance(F3, F1)\nRigid(F4, F3)\nRigid(F4, F1, F2)";
    assert!(soundly_repaired(&with(&model, text)).constraint("C1").is_ok());
}

/// The reference weighs a best fit differently, so it agrees only where nothing rests on one. Only a singular group,
/// which must stay, can leave anything unmended.
fn soundly_repaired(model: &Model) -> Model {
    let (before, Repair { model: repaired, report, .. }) = (model.analyze().unwrap(), model.repair().unwrap());
    let (reference, json) = (Reference::new(&repaired), repaired.to_json());
    assert_eq!(reference.counts(), (report.flexion(), report.redundancy()), "{json}");
    assert_eq!(reference.removable(), report.removable(), "{json}");
    let singular: Vec<&str> =
        before.groups().filter(|group| group.singular).flat_map(|group| group.constraints).collect();
    assert!(singular.iter().all(|id| repaired.constraint(id).ok() == model.constraint(id).ok()), "{json}");
    assert!(report.removable().iter().all(|id| singular.contains(id)), "{json}");
    assert!(report.flexion() == 0 || !singular.is_empty(), "{json}");
    repaired
}

#[test]
fn bars_in_a_line_keep_all_three_lengths() {
    let bars = fault("core/bars-in-line.json");
    assert_eq!(bars.repair().unwrap().changes, []);
    let mut beside_a_fourth = bars.clone();
    beside_a_fourth.add_entity("D", Entity::point([5.0, 7.0, 0.0])).unwrap();
    assert_eq!(soundly_repaired(&beside_a_fourth).constraints()[..3], *bars.constraints());
}

#[test]
fn every_wrong_value_gets_a_correction_however_large_the_model() {
    let mut model = crate::support::families::generate("bodies", 6000, 1).model;
    let dimensions = model.constraints().iter().filter(|own| own.kind() == ConstraintType::Distance);
    let ids: Vec<String> = dimensions.take(10).map(|own| own.id().to_owned()).collect();
    ids.iter().for_each(|id| model.set_value(id, Some(1.25)).unwrap());
    let suggestions = model.analyze().unwrap().suggestions(10);
    assert_eq!(suggestions.iter().map(|own| own.change.id()).collect::<Vec<_>>(), ids);
}

#[test]
fn a_repeated_value_is_weakened_in_every_group() {
    let step = |index: usize| Entity::plane([0.0, 0.0, index as f64], [0.0, 0.0, 1.0]);
    let mut model = model_of((0..=500).map(step).chain([Entity::point([1.0, 2.0, -3.0])]));
    let heights: String = (1..=501).map(|face| format!("Distance(F502, F{face}) locked\n")).collect();
    let steps: String = (2..=501).map(|face| format!("Distance(F1, F{face})\n")).collect();
    model.add_constraints(&(heights + &steps)).unwrap();
    let repair = model.repair().unwrap();
    assert_eq!((repair.changes.len(), repair.report.state()), (500, State::WellConstrained));
    assert!(repair.changes.iter().all(|own| own.after.as_ref().unwrap().kind() == ConstraintType::Parallel));
}

#[test]
fn relations_suggestions_and_repairs_can_be_cancelled() {
    let (mut model, never) = (case("paper/bracket"), Options::default().with_progress(&|_| false));
    let errors = [
        model.analyze().unwrap().suggestions_with(5, never).err(),
        model.repair_with(never).err(),
        model.add_relations_with(Options::default().with_progress(&|done| done < 0.9)).err(),
    ];
    assert_eq!(errors.map(|error| error.map(|error| error.kind())), [Some(ErrorKind::Cancelled); 3]);
    assert_eq!(model.constraints(), case("paper/bracket").constraints());
}

#[test]
fn faces_that_only_their_follower_held_together_are_tied_directly() {
    let model = model_of([
        Entity::plane([1.0; 3], [1.0, 0.0, 0.0]),
        Entity::line([2.0, 2.0, 1.0], [1.0, 1.0, 0.0]),
        Entity::torus([1.0, 0.0, 2.0], [0.0, 0.0, 1.0], 3.0, 1.0),
        Entity::cylinder([0.0, 1.0, 0.0], [0.0, 1.0, 0.0], 1.0),
    ]);
    soundly_repaired(&with(&model, "Parallel(F1, F3)\nAngle(F1, F3)\nDistance(F3, F4)\nParallel(F4, F1)"));
}

#[test]
fn no_dependency_is_left_running_through_a_best_fit() {
    let (up, across) = ([0.0, 0.0, 1.0], [0.0, 1.0, 0.0]);
    let model = model_of([
        Entity::point([2.0, 0.0, 2.0]),
        Entity::line([-1.0, 0.0, -1.0], up),
        Entity::plane([2.0; 3], across),
        Entity::plane([1.0, 0.0, 1.0], across),
        Entity::cone([2.0, 0.0, 0.0], up, 30.0),
    ]);
    let text = "Coincident(F1, F4)\nDistance(F3, F4)\nRigid(F5, F1, F3)\nCoincident(F4, F2)\nDistance(F5, F2)";
    assert_eq!(soundly_repaired(&with(&model, text)).analyze().unwrap().redundancy(), 0);
}

#[test]
fn a_proposed_value_is_rounded_only_where_it_is_round() {
    for (measured, stated) in [(0.5_f64.sqrt(), 7071067812e-10), (12.700004, 12.7), (4.762503, 4.7625)] {
        let points = model_of([Entity::point([0.0; 3]), Entity::point([measured, 0.0, 0.0])]);
        assert_eq!(points.repair().unwrap().model.constraints()[0].value(), Some(stated));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn each_suggestion_has_the_effect_that_it_claims(GridModel(model) in models()) {
        assert_effects(&model);
    }

    #[test]
    fn a_repair_leaves_nothing_loose_and_nothing_to_delete(GridModel(model) in models()) {
        prop_assert!(soundly_repaired(&model).analyze().unwrap().violated().is_empty());
    }

    #[test]
    fn inferred_constraints_hold_any_entities(GridModel(mut model) in models()) {
        let text = model.infer().unwrap();
        model.constraints().to_vec().iter().for_each(|own| model.remove_constraint(own.id()).unwrap());
        let report = with(&model, &text).analyze().unwrap();
        prop_assert_eq!((report.flexion(), report.removable().len(), report.violated().len()), (0, 0, 0), "{}", text);
    }

    #[test]
    fn inferred_relations_make_nothing_removable(GridModel(mut model) in models()) {
        let before = model.analyze().unwrap();
        model.add_relations().unwrap();
        let after = model.analyze().unwrap();
        prop_assert_eq!(after.removable(), before.removable());
    }

    #[test]
    fn no_relation_that_holds_something_is_deleted_as_spare(GridModel(mut model) in models()) {
        model.constraints().to_vec().iter().for_each(|own| model.remove_constraint(own.id()).unwrap());
        let [once, twice] = [(); 2].map(|()| {
            model.add_relations().unwrap();
            model.analyze().unwrap()
        });
        prop_assert_eq!((once.flexion(), once.removable()), (twice.flexion(), vec![]));
    }
}
