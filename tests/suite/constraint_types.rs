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

/// A corner between `F1` (z = 0) and `F2` (x = 0), with `F3` (z = 2) above and a post `F4` of radius 3 on the z axis.
fn corner_with(more: &[Entity], is_free: bool) -> Model {
    let planes = [Entity::plane(O, Z), Entity::plane(O, X), Entity::plane([0.0, 0.0, 2.0], Z)];
    let mut model = model_of(planes.into_iter().chain([Entity::cylinder(O, Z, 3.0)]).chain(more.iter().cloned()));
    model.set_free_sizes(is_free);
    model
}

#[test]
fn fillets_and_chamfers_hold_all_of_their_face() {
    let (roll, ring) = (Entity::cylinder([1.0, 0.0, 1.0], Y, 1.0), Entity::torus(Z, Z, 4.0, 1.0));
    let (bevel, cone) = (Entity::plane(X, [1.0, 0.0, 1.0]), Entity::cone([0.0, 0.0, -2.0], Z, 45.0));
    let beside = Entity::cylinder([2.0, 21_f64.sqrt(), 0.0], Z, 2.0);
    let table = [
        (&roll, "Fillet(F5, F1, F2) = 1", [4, 5]),
        (&beside, "Fillet(F5, F2, F4) = 2", [4, 5]),
        (&ring, "Fillet(F5, F1, F4) = 1", [5, 7]),
        (&roll, "Tangent(F5, F1, F2)", [4, 4]),
        (&roll, "Tangent(F5, F1, F3)", [2, 3]),
        (&bevel, "Chamfer(F5, F1, F2) = 1", [3, 3]),
        (&cone, "Chamfer(F5, F4, F1) = 1", [5, 6]),
    ];
    for (face, text, expected) in table {
        assert_eq!(
            [false, true].map(|is_free| equations(&corner_with(std::slice::from_ref(face), is_free), text)),
            expected,
            "{text}"
        );
    }
    let belt = corner_with(&[Entity::cylinder([9.0, 2.0, 0.0], Z, 1.0), Entity::plane([0.0, 3.0, 0.0], Y)], true);
    assert_eq!(equations(&belt, "Tangent(F6, F4, F5)"), 3);
}

#[test]
fn a_new_radius_or_size_moves_only_the_fillet_or_chamfer() {
    let model = corner_with(&[Entity::torus(Z, Z, 4.0, 1.0), Entity::cone([0.0, 0.0, -2.0], Z, 45.0)], true);
    let text = "Fixed(F1)\nFixed(F4)\nRadius(F4) = 3\nFillet(F5, F1, F4) = 1.5\nChamfer(F6, F4, F1) = 0.5";
    let report = with(&model, text).analyze().unwrap();
    let solved: Vec<Entity> = report.solved().map(|(_, entity)| entity).collect();
    let found = [solved[4].position()[2], solved[4].sizes()[0], solved[5].position()[2], solved[5].sizes()[0]];
    assert!(found.iter().zip([1.5, 4.5, -2.5, 45.0]).all(|(found, wanted)| (found - wanted).abs() < 1e-6), "{found:?}");
}

#[test]
fn places_along_a_direction_about_an_axis_and_of_an_edge_take_one_equation() {
    let holes = [[5.0, 0.0, 0.0], [0.0, 5.0, 0.0], [-5.0, 0.0, 0.0]].map(|at| Entity::cylinder(at, Z, 1.0));
    let more =
        [Entity::point([4.0, 4.0, 1.0]), Entity::plane([6.0, 0.0, 0.0], [1.0, 0.0, 2.0]), Entity::cone(O, Z, 45.0)];
    let model = corner_with(&[&holes[..], &more].concat(), true);
    for text in [
        "DistanceAlong(F5, F7, F2) = 10",
        "DistanceAlong(F8, F3, F4) = 1",
        "Aligned(F4, F6, F2)",
        "Centered(F8, F1, F3)",
        "Centred(F2, F5, F7)",
        "Centered(F5, F7, F4, F2)",
        "AngleAbout(F5, F6, F4) = 90",
        "AngleAbout(F2, F8, F4) = 45",
        "EdgeDistance(F9, F3, F2) = 2",
        "EdgeDistance(F10, F3, F4) = 2",
        "EdgeDistance(F10, F4, F1) = 3",
    ] {
        assert_eq!(equations(&model, text), 1, "{text}");
    }
    for (text, hint) in [
        ("DistanceAlong(F5, F7, F1)", "one place along"),
        ("DistanceAlong(F5, F7, F8)", "one place along"),
        ("Aligned(F9, F5, F2)", "one place along"),
        ("Centered(F4, F5, F7)", "must be a plane"),
        ("AngleAbout(F10, F5, F4)", "off the third's axis"),
        ("AngleAbout(F5, F6, F1)", "off the third's axis"),
        ("EdgeDistance(F1, F3, F2)", "their edge runs along"),
        ("EdgeDistance(F9, F1, F4)", "their edge runs along"),
        ("Chamfer(F9, F1, F3)", "whose corner it cuts"),
        ("Fillet(F9, F4, F5)", "its two supports"),
        ("Tangent(F10, F1, F2)", "that it joins"),
    ] {
        assert_mentions(model.clone().add_constraints(text).unwrap_err(), &["does not apply", hint]);
    }
}

#[test]
fn a_fillet_that_misses_a_support_and_a_lopsided_chamfer_are_not_met() {
    let model = corner_with(&[Entity::cylinder([1.5, 0.0, 1.0], Y, 1.0), Entity::plane(X, [1.0, 0.0, 2.0])], true);
    for text in ["Fillet(F5, F1, F2) = 1", "Chamfer(F6, F1, F2) = 1", "Centered(F5, F2, F4)"] {
        assert_eq!(with(&model, text).analyze().unwrap().violated().len(), 1, "{text}");
    }
}
