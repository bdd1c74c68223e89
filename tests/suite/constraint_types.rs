//! How many equations each constraint has on each pairing, and what is refused.

use crate::support::{assert_mentions, case, counts, model_of, with};
use flexion::{Constraint, ConstraintType, Entity, Model};

const O: [f64; 3] = [0.0; 3];
const X: [f64; 3] = [1.0, 0.0, 0.0];
const Y: [f64; 3] = [0.0, 1.0, 0.0];
const Z: [f64; 3] = [0.0, 0.0, 1.0];

fn equations(model: &Model, text: &str) -> usize {
    let constrained = with(model, text);
    assert_eq!(constrained.analyze().unwrap().violated(), [], "{text}");
    let ((loose, _), (flexion, redundancy)) = (counts(model), counts(&constrained));
    assert_eq!(redundancy, 0, "{text} repeats itself");
    loose - flexion
}

fn assert_pairs(is_free: bool, table: &[(&str, &Entity, &Entity, usize)]) {
    for &(kind, a, b, expected) in table {
        let mut model = model_of([a.clone(), b.clone()]);
        model.set_free_sizes(is_free);
        for on in ["F1, F2", "F2, F1"] {
            assert_eq!(equations(&model, &format!("{kind}({on})")), expected, "{kind} on {a:?} and {b:?}");
        }
    }
}

#[test]
fn pairs_have_their_stated_equations() {
    let [floor, ceiling, flush, wall] =
        [(O, Z), ([1.0, 2.0, 3.0], Z), (X, [0.0, 0.0, -1.0]), (X, X)].map(|(at, normal)| Entity::plane(at, normal));
    let [post, twin, beside, beam] =
        [(O, Z), (Z, Z), ([2.0, 0.0, 1.0], Z), ([0.0, 2.0, 1.0], X)].map(|(at, axis)| Entity::cylinder(at, axis, 1.0));
    let (rail, leaning, slope) =
        (Entity::line(Y, X), Entity::line(Y, [1.0, 0.0, 1.0]), Entity::plane(X, [1.0, 0.0, 1.0]));
    let (origin, away, ball) = (Entity::point(O), Entity::point([1.0, 2.0, 3.0]), Entity::sphere(O, 2.0));
    #[rustfmt::skip]
    assert_pairs(false, &[
        ("Parallel", &floor, &ceiling, 2), ("Parallel", &post, &beside, 2), ("Parallel", &floor, &beam, 1),
        ("Perpendicular", &floor, &wall, 1), ("Perpendicular", &post, &beam, 1), ("Perpendicular", &floor, &post, 2),
        ("Angle", &floor, &slope, 1), ("Angle", &floor, &flush, 2), ("Angle", &floor, &leaning, 1), ("Angle", &floor, &post, 2),
        ("Distance", &floor, &ceiling, 3), ("Distance", &floor, &beam, 2), ("Distance", &post, &beside, 3),
        ("Distance", &post, &beam, 1), ("Distance", &floor, &away, 1), ("Distance", &post, &away, 1),
        ("Distance", &origin, &away, 1), ("Distance", &post, &twin, 4), ("Distance", &origin, &ball, 3),
        ("Coincident", &floor, &flush, 3), ("Coincident", &floor, &rail, 2), ("Coincident", &floor, &origin, 1),
        ("Coincident", &post, &twin, 4), ("Coincident", &post, &origin, 2), ("Coincident", &origin, &ball, 3),
        ("Coaxial", &post, &twin, 4), ("Concentric", &ball, &Entity::torus(O, X, 5.0, 1.0), 3),
        ("Tangent", &floor, &beam, 2), ("Tangent", &post, &beside, 3), ("Tangent", &post, &beam, 1), ("EqualRadius", &post, &beam, 0),
        ("Rigid", &floor, &wall, 1), ("Rigid", &post, &beam, 2), ("Rigid", &Entity::freeform(O), &Entity::freeform(X), 6),
    ]);
    assert_pairs(true, &[("EqualRadius", &post, &beam, 1), ("Tangent", &post, &twin, 5)]);
}

#[test]
fn tangency_with_cones_and_tori_takes_what_the_contact_takes() {
    let (fillet, cone) = (Entity::torus(Z, Z, 4.0, 1.0), Entity::cone(O, Z, 45.0));
    let (floor, boss, flank) = (Entity::plane(O, Z), Entity::cylinder(O, Z, 3.0), Entity::plane(O, [1.0, 0.0, -1.0]));
    let (run_on, seated) = (Entity::cylinder([4.0, 0.0, 1.0], Y, 1.0), Entity::sphere([0.0, 0.0, 2.0], 2_f64.sqrt()));
    let side = Entity::plane([5.0, 0.0, 0.0], X);
    #[rustfmt::skip]
    assert_pairs(true, &[
        ("Tangent", &fillet, &floor, 3), ("Tangent", &fillet, &boss, 5), ("Tangent", &fillet, &run_on, 4), ("Tangent", &fillet, &side, 1),
        ("Tangent", &fillet, &fillet, 7), ("Tangent", &cone, &flank, 2), ("Tangent", &cone, &seated, 3), ("Tangent", &cone, &cone, 6),
    ]);
    // With sizes given, a ring round a cylinder can still slide along it.
    assert_pairs(false, &[("Tangent", &fillet, &boss, 4), ("Tangent", &fillet, &floor, 3)]);
}

#[test]
fn symmetric_takes_as_many_equations_as_the_entity_has_freedoms() {
    type Make = fn([f64; 3], [f64; 3]) -> Entity;
    let makers: [(Make, usize); 5] = [
        (Entity::plane, 3),
        (|at, axis| Entity::cylinder(at, axis, 1.0), 4),
        (|at, _| Entity::point(at), 3),
        (|at, axis| Entity::cone(at, axis, 20.0), 5),
        (|at, _| Entity::freeform(at), 6),
    ];
    for (make, freedoms) in makers {
        let model = model_of([
            make([2.0, 1.0, 3.0], [1.0, 2.0, 2.0]),
            make([-2.0, 1.0, 3.0], [-1.0, 2.0, 2.0]),
            Entity::plane(O, X),
        ]);
        assert_eq!(equations(&model, "Symmetric(F1, F2, F3)"), freedoms);
    }
}

#[test]
fn fixed_ties_an_entity_to_a_hidden_ground() {
    let cuboid = case("paper/cuboid");
    let report = with(&cuboid, "Fixed(F1)").analyze().unwrap();
    assert_eq!(
        (report.dof(), report.nominal_dof(), report.parts().len()),
        (27, 24, 1),
        "the cuboid can slide and spin on F1"
    );
    assert_eq!(counts(&with(&cuboid, "Fixed(F1)\nFixed(F2)\nFixed(F5)")), (0, 3));
}

#[test]
fn rigid_holds_nothing_among_the_others() {
    let model = model_of([Entity::freeform(O), Entity::plane(O, X), Entity::plane(O, Y), Entity::plane(O, Z)]);
    assert_eq!(counts(&with(&model, "Rigid(F1, F2, F3, F4)")), (3, 0));
}

#[test]
fn a_given_size_is_checked_and_a_free_one_is_held() {
    let mut model = with(&model_of([Entity::cylinder(O, Z, 2.0)]), "Diameter(F1) = 5");
    let report = model.analyze().unwrap();
    assert_eq!((report.violated()[0].measured, report.is_consistent()), (4.0, true));
    model.set_free_sizes(true);
    assert_eq!(model.analyze().unwrap().solved().next().unwrap().1.sizes(), [2.5]);
    assert_eq!(counts(&with(&model, "Radius(F1) = 2.5")), (0, 1));
}

#[test]
fn a_pairing_without_meaning_names_the_constraint_and_both_types() {
    let mut model = model_of([Entity::plane(O, Z), Entity::point(X), Entity::freeform(Y)]);
    let mut refusal = |kind, on: [&str; 2]| model.add_constraint(Constraint::new(kind, on).with_id("K")).unwrap_err();
    assert_mentions(refusal(ConstraintType::Parallel, ["F1", "F2"]), &["constraint K", "a plane and a point"]);
    assert_mentions(refusal(ConstraintType::Distance, ["F3", "F1"]), &["constraint K", "a freeform and a plane"]);
    assert_eq!(model.constraints(), []);
}

#[test]
fn a_vertex_on_tangent_faces_is_refused_and_one_on_four_gets_a_warning() {
    let mut model = model_of([
        Entity::plane(O, Z),
        Entity::plane(O, X),
        Entity::cylinder(Z, X, 1.0),
        Entity::plane(O, Y),
        Entity::plane(O, [1.0; 3]),
    ]);
    model.add_entity("V1", Entity::vertex(O, &["F1", "F2", "F3"])).unwrap();
    assert_mentions(model.add_constraints("Distance(V1, F5)").unwrap_err(), &["V1", "tangent"]);
    model.add_entity("V2", Entity::vertex(O, &["F1", "F2", "F4", "F5"])).unwrap();
    assert_mentions(&model.analyze().unwrap().warnings()[0], &["V2 lies on 4 faces"]);
}
