//! Each constraint's rows against finite differences of its own residuals.

use super::{Equations, Form, Link};
use crate::geometry::{Element, Twist, Vec3};
use crate::{Constraint, ConstraintType, Entity, Model};
use nalgebra::{Isometry3, Rotation3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const STEP: f64 = 1e-6;
const X: [f64; 3] = [1.0, 0.0, 0.0];
const Y: [f64; 3] = [0.0, 1.0, 0.0];
const Z: [f64; 3] = [0.0, 0.0, 1.0];

/// Entities in every special relation to each other: coaxial, tangent in each way, mirrored, skew.
fn zoo() -> Vec<Entity> {
    let (sin, cos) = 30_f64.to_radians().sin_cos();
    vec![
        Entity::plane([1.0, 2.0, 0.0], Z),
        Entity::plane([0.0, 1.0, 0.0], X),
        Entity::plane([3.0, 0.0, 1.0], Y),
        Entity::plane([5.0, 5.0, 2.0], [0.0, 0.0, -1.0]),
        Entity::plane([4.0, 0.0, 0.0], [0.0, 0.0, -1.0]),
        Entity::plane([1.0, 1.0, 7.0], [1.0, 2.0, 3.0]),
        Entity::plane([0.0, 3.0, 0.0], [cos, 0.0, -sin]),
        Entity::plane([5.0 * 0.6 + 1.0, 0.0, 5.0 * 0.8 - 1.0], [0.0, 0.6, 0.8]),
        Entity::plane([5.0, 0.0, 3.0], X),
        Entity::cylinder([0.0, 0.0, 3.0], Z, 3.0),
        Entity::cylinder([0.0, 0.0, -1.0], Z, 3.0),
        Entity::cylinder([5.0, 0.0, 1.0], Z, 2.0),
        Entity::cylinder([-5.0, 0.0, 2.0], Z, 2.0),
        Entity::cylinder([2.0, 0.0, 1.0], Z, 1.0),
        Entity::cylinder([4.0, 6.0, 1.0], Y, 1.0),
        Entity::cylinder([2.0 * cos, 0.0, -2.0 * sin], [sin, 0.0, cos], 2.0),
        Entity::cylinder([2.0 * cos + 3.0 * sin, 0.0, 3.0 * cos - 2.0 * sin], Y, 2.0),
        Entity::line([2.0, 1.0, 0.0], [1.0, 1.0, 0.0]),
        Entity::point([0.0, 0.0, 0.0]),
        Entity::point([3.0, 4.0, 5.0]),
        Entity::sphere([0.0, 0.0, 4.0], 2.0),
        Entity::sphere([0.0, 0.0, 4.0], 3.0),
        Entity::sphere([4.0, 0.0, 1.0], 1.0),
        Entity::sphere([0.0, 4.0, 4.0], 2.0),
        Entity::cone([0.0; 3], Z, 30.0),
        Entity::cone([0.0; 3], Z, 30.0),
        Entity::cone([0.0; 3], [50_f64.to_radians().sin(), 0.0, 50_f64.to_radians().cos()], 20.0),
        Entity::torus([0.0, 0.0, 1.0], Z, 4.0, 1.0),
        Entity::torus([0.0, 0.0, 1.0], Z, 4.0, 1.0),
        Entity::torus([0.0, 0.0, 1.0], Z, 6.5, 1.5),
        Entity::torus([7.0, 0.0, 1.0], Z, 3.0, 1.0),
        Entity::torus([0.0, 0.0, 4.0], Z, 2.0 * 3_f64.sqrt(), 1.0),
        Entity::circle([0.0, 0.0, 1.0], X, 2.0),
        Entity::revolution([0.0, 0.0, 5.0], Z),
        Entity::revolution([0.0, 1.0, 2.0], Z),
        Entity::extrusion([1.0, 0.0, 5.0], [1.0, 2.0, 0.0]),
        Entity::extrusion([-2.0, 3.0, 1.0], [-1.0, 2.0, 0.0]),
        Entity::freeform([1.0, 4.0, 2.0]),
        Entity::freeform([-3.0, 4.0, 1.0]),
        Entity::plane([2.0, 5.0, 0.0], [1.0, 0.0, 1.0]),
        Entity::cone([0.0, 0.0, -2.0], Z, 45.0),
        // Clear of the tori that rest on F1. It would touch them at two points, where a contact has no gradient.
        Entity::cylinder([-4.6, 7.0, 4.6], Y, 4.6),
        Entity::plane([0.0, 2.0, 0.0], Y),
        Entity::plane([0.0, -2.0, 5.0], Y),
    ]
}

/// Operands of the types that take more than two, in each of their forms, and the type that must fit them.
const SEVERAL: [(ConstraintType, &[&str]); 18] = {
    use ConstraintType::*;
    [
        (Fillet, &["F42", "F1", "F2"]),
        (Fillet, &["F12", "F10", "F43"]),
        (Fillet, &["F28", "F1", "F10"]),
        (Tangent, &["F42", "F1", "F5"]),
        (Tangent, &["F43", "F12", "F13"]),
        (Tangent, &["F10", "F14", "F13"]),
        (Tangent, &["F28", "F10", "F4"]),
        (Chamfer, &["F40", "F1", "F2"]),
        (Chamfer, &["F41", "F10", "F1"]),
        (EdgeDistance, &["F7", "F4", "F9"]),
        (EdgeDistance, &["F40", "F1", "F15"]),
        (EdgeDistance, &["F25", "F4", "F10"]),
        (EdgeDistance, &["F10", "F25", "F1"]),
        (AngleAbout, &["F12", "F24", "F10"]),
        (AngleAbout, &["F9", "F15", "F12"]),
        (Aligned, &["F12", "F13", "F3"]),
        (Centered, &["F10", "F43", "F44"]),
        (Centered, &["F12", "F13", "F43", "F44"]),
    ]
};

fn posed_model(turn: [f64; 3], shift: [f64; 3]) -> Model {
    let rotation = Rotation3::new(Vec3::from(turn));
    let place = |point: [f64; 3]| (rotation * Vec3::from(point) + Vec3::from(shift)).into();
    let mut model = Model::new();
    model.set_free_sizes(true);
    for (entity, number) in zoo().into_iter().zip(1..) {
        let posed = Entity {
            point: place(entity.point),
            direction: (rotation * Vec3::from(entity.direction)).into(),
            ..entity
        };
        model.add_entity(&format!("F{number}"), posed).unwrap();
    }
    let derived = [
        ("V1", Entity::vertex(place([0.0; 3]), &["F1", "F2", "F3"])),
        ("V2", Entity::vertex(place([3.0, 0.0, 0.0]), &["F1", "F10", "F3"])),
        ("E1", Entity::edge(&["F1", "F3"], ["V1", "V2"])),
        ("P1", Entity::center("F25")),
        ("P2", Entity::center("F31")),
    ];
    derived.into_iter().for_each(|(id, entity)| model.add_entity(id, entity).unwrap());
    model
}

fn residuals(link: &Link, form: &Form, rest: &[Element], elements: &[Element]) -> Vec<f64> {
    let mut equations = Equations::new(elements, true).moved_from(rest);
    form.write(link, &mut equations).unwrap();
    equations.rows().iter().map(|row| row.residual).collect()
}

/// The largest gap between the rows' response to a random motion and the change in the residuals.
fn gradient_error(link: &Link, form: &Form, [rest, elements]: [&[Element]; 2], random: &mut fastrand::Rng) -> f64 {
    let mut draw = || Vec3::from_fn(|_, _| random.f64() - 0.5);
    let motions: Vec<_> = elements.iter().map(|_| (Twist { slide: draw(), turn: draw() }, draw())).collect();
    let stepped = |step: f64| {
        let mut moved = elements.to_vec();
        for (element, (twist, sizes)) in moved.iter_mut().zip(&motions) {
            element.displace(&(*twist * step));
            (0..element.kind.size_names().len()).for_each(|slot| element.sizes[slot] += step * sizes[slot]);
        }
        residuals(link, form, rest, &moved)
    };
    let (ahead, behind) = (stepped(STEP), stepped(-STEP));
    let mut equations = Equations::new(elements, true).moved_from(rest);
    form.write(link, &mut equations).unwrap();
    let error = |row: usize| {
        let response = |load: &crate::geometry::Load| {
            let (twist, sizes) = &motions[load.entity];
            let count = elements[load.entity].kind.size_names().len();
            load.force.dot(&twist.slide)
                + load.moment.dot(&twist.turn)
                + (0..count).map(|slot| load.sizes[slot] * sizes[slot]).sum::<f64>()
        };
        (equations.loads(row).iter().map(response).sum::<f64>() - (ahead[row] - behind[row]) / (2.0 * STEP)).abs()
    };
    (0..ahead.len()).map(error).fold(0.0, f64::max)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Default::default() })]

    #[test]
    fn rows_match_finite_differences(turn in prop::array::uniform3(-2.0..2.0), shift in prop::array::uniform3(-20.0..20.0), seed: u64) {
        let (model, mut random) = (posed_model(turn, shift), fastrand::Rng::with_seed(seed));
        let ids: Vec<&str> = model.entities().map(|(id, _)| id).chain(["V1", "V2", "E1", "P1", "P2"]).collect();
        let pairs = ids.iter().flat_map(|&a| ids.iter().filter(move |&&b| a != b).flat_map(move |&b| [vec![a, b], vec![a, b, "F2"]]));
        let (rest, motion) = (&model.0.elements[..], Isometry3::new(Vec3::from(turn), Vec3::from(shift) / 12.0));
        let carried: Vec<Element> = rest.iter().map(|element| element.moved(&motion)).collect();
        let (mut kinds, mut contacts, mut wrong) = (Vec::new(), Vec::new(), Vec::new());
        for (kind, on) in SEVERAL {
            prop_assert!(model.fitting_constraints(on).unwrap().iter().any(|own| own.kind() == kind), "{:?} on {:?}", kind, on);
        }
        for on in ids.iter().map(|&id| vec![id]).chain(pairs).chain(SEVERAL.map(|(_, on)| on.to_vec())) {
            for mut constraint in model.fitting_constraints(&on).into_iter().flatten() {
                let (link, reading) = model.0.link(&mut constraint).unwrap();
                // Away from the rest pose too, where all of it has moved as one body. A vertex is told where it is.
                let is_plain = link.on.iter().all(|operand| operand.base().is_some());
                let mut poses = [rest, &carried].into_iter().take(1 + usize::from(is_plain));
                if poses.any(|pose| gradient_error(&link, &reading.form, [rest, pose], &mut random) > 1e-5) {
                    wrong.push(format!("{constraint} {:?}", if let Form::Contact(contact) = reading.form { Some(contact) } else { None }));
                }
                kinds.push(Constraint::kind(&constraint));
                if let Form::Contact(contact) = reading.form && !contacts.contains(&contact) {
                    contacts.push(contact);
                }
            }
        }
        prop_assert_eq!(wrong, Vec::<String>::new());
        prop_assert_eq!(ConstraintType::all().filter(|kind| kinds.contains(kind)).count(), ConstraintType::all().count());
        prop_assert_eq!(contacts.len(), 5, "every sort of contact is met");
    }
}
