//! The paper's matrix G for a generated model, written without the library's help, for the peers to factor.

use flexion::{ConstraintType, Entity, EntityType, Model};
use nalgebra::Vector3;
use std::collections::HashMap;
use std::fmt::Write;

type Vec3 = Vector3<f64>;

/// A force and its moment about the model's centre.
type Wrench = [Vec3; 2];

fn across(axis: &Vec3) -> [Vec3; 2] {
    let first = axis.cross(&Vec3::ith(axis.iamin(), 1.0)).normalize();
    [first, axis.cross(&first)]
}

/// The fewest rows that say what the constraint does. `place` centres and scales a point.
fn wrenches(kind: ConstraintType, [a, b]: [&Entity; 2], place: impl Fn(&Entity) -> Vec3) -> Vec<Wrench> {
    let [first, second] = [a, b].map(|entity| Vec3::from(entity.direction().unwrap_or_default()));
    let offset = place(b) - place(a);
    let couple = |axis: Vec3| [Vec3::zeros(), axis.normalize()];
    let force = |direction: Vec3| [direction.normalize(), place(b).cross(&direction.normalize())];
    let parallel_and =
        |forces: &[Vec3]| across(&first).map(couple).into_iter().chain(forces.iter().copied().map(force)).collect();
    match (kind, a.kind(), b.kind()) {
        (ConstraintType::Perpendicular, ..) => vec![couple(first.cross(&second))],
        (ConstraintType::Coaxial, ..) => parallel_and(&across(&first)),
        (_, EntityType::Plane, EntityType::Plane) => parallel_and(&[first]),
        (_, EntityType::Plane, _) => vec![couple(first.cross(&second)), force(first)],
        (_, EntityType::Cylinder, _) => parallel_and(&[offset - first * first.dot(&offset)]),
        _ => vec![force(offset)],
    }
}

/// The text that `peers` reads, and the number of rows.
pub fn text(model: &Model) -> (String, usize) {
    let entities: HashMap<&str, (usize, Entity)> =
        model.entities().enumerate().map(|(index, (id, entity))| (id, (index, entity))).collect();
    let points = || model.entities().map(|(_, entity)| Vec3::from(entity.position()));
    let centre = points().sum::<Vec3>() / entities.len() as f64;
    let scale = points().map(|point| (point - centre).amax()).fold(0.0, f64::max);
    let (mut lines, mut rows) = (String::new(), 0);
    for constraint in model.constraints() {
        let [a, b] = [0, 1].map(|operand| &entities[constraint.on()[operand].as_str()]);
        for wrench in
            wrenches(constraint.kind(), [&a.1, &b.1], |entity| (Vec3::from(entity.position()) - centre) / scale)
        {
            for (column, value) in wrench.iter().flatten().enumerate().filter(|(_, value)| **value != 0.0) {
                writeln!(lines, "{rows} {} {}\n{rows} {} {value}", 6 * a.0 + column, -value, 6 * b.0 + column).unwrap();
            }
            rows += 1;
        }
    }
    (format!("{rows} {}\n{lines}", 6 * entities.len()), rows)
}
