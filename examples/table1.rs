//! Table 1 of the paper: the classic witness method beside geometric perturbation, both computed.
//!
//! The witness method counts the motions of whatever parameters represent the geometry, so its verdict
//! depends on the representation. Both examples are well-constrained.

use flexion::{Entity, Model};
use nalgebra::{DMatrix, DVector, Rotation3, Vector3};

type Vec3 = Vector3<f64>;
/// A point and a unit direction.
type Placed = (Vec3, Vec3);

/// A model's name, and its real and nominal DOF by each method.
type Row = (&'static str, [(usize, usize); 2]);

/// How an example is written as parameters and equations.
struct Representation {
    entities: Vec<Placed>,
    parameters: fn(&Placed) -> Vec<f64>,
    /// The unknowns `t` of `v1 + t v2 = 0`, by which the paper makes directions collinear.
    factors: Vec<f64>,
    equations: fn(&[&[f64]], &[f64]) -> Vec<f64>,
}

fn direction(parameters: &[f64]) -> Vec3 {
    Vec3::from_column_slice(&parameters[..3])
}

fn point(parameters: &[f64]) -> Vec3 {
    Vec3::from_column_slice(&parameters[3..])
}

/// Unit directions, and for each pair collinearity and the given distance.
fn shared_equations(
    entities: &[&[f64]],
    factors: &[f64],
    pairs: &[[usize; 2]],
    distance: fn(&[f64], &[f64]) -> f64,
) -> Vec<f64> {
    let mut equations: Vec<f64> = entities.iter().map(|entity| direction(entity).norm_squared()).collect();
    for (&[a, b], factor) in pairs.iter().zip(factors) {
        equations.extend(&(direction(entities[a]) + direction(entities[b]) * *factor));
        equations.push(distance(entities[a], entities[b]));
    }
    equations
}

fn plane_equations(entities: &[&[f64]], factors: &[f64], distance: fn(&[f64], &[f64]) -> f64) -> Vec<f64> {
    let right_angle = direction(entities[0]).dot(&direction(entities[1]));
    [shared_equations(entities, factors, &[[0, 2], [1, 3]], distance), vec![right_angle]].concat()
}

/// The rank of the derivative of `function` at zero.
fn rank(inputs: usize, function: impl Fn(&DVector<f64>) -> Vec<f64>) -> usize {
    let at = |input: usize, step: f64| {
        DVector::from_vec(function(&DVector::from_fn(inputs, |own, _| if own == input { step } else { 0.0 })))
    };
    DMatrix::from_columns(&(0..inputs).map(|input| (at(input, 1e-5) - at(input, -1e-5)) / 2e-5).collect::<Vec<_>>())
        .rank(1e-6)
}

impl Representation {
    fn values(&self, motion: &[f64]) -> Vec<f64> {
        let (shift, turn) =
            (Vec3::from_column_slice(&motion[..3]), Rotation3::new(Vec3::from_column_slice(&motion[3..])));
        self.entities
            .iter()
            .flat_map(|(point, direction)| (self.parameters)(&(turn * point + shift, turn * direction)))
            .collect()
    }

    /// The kernel of the Jacobian, and the motions of the parameters under a rigid displacement.
    fn witness_dof(&self) -> (usize, usize) {
        let still = DVector::from_vec([self.values(&[0.0; 6]), self.factors.clone()].concat());
        let geometric = still.len() - self.factors.len();
        let jacobian_rank = rank(still.len(), |change| {
            let moved = &still + change;
            let (entities, factors) = moved.as_slice().split_at(geometric);
            (self.equations)(&entities.chunks(geometric / self.entities.len()).collect::<Vec<_>>(), factors)
        });
        (still.len() - jacobian_rank, rank(6, |motion| self.values(motion.as_slice())))
    }

    fn perturbation_dof(
        &self,
        entity: fn([f64; 3], [f64; 3]) -> Entity,
        constraints: &str,
    ) -> flexion::Result<(usize, usize)> {
        let mut model = Model::new();
        for ((point, direction), number) in self.entities.iter().zip(1..) {
            model.add_entity(&format!("F{number}"), entity((*point).into(), (*direction).into()))?;
        }
        model.add_constraints(constraints)?;
        model.analyze().map(|report| (report.dof(), report.nominal_dof()))
    }
}

fn table() -> flexion::Result<[Row; 3]> {
    let (x, y, z) = (Vec3::x(), Vec3::y(), Vec3::z());
    let planes = vec![(x * 0.5, -y), (x + y * 0.3 + z, x), (y + x * 0.2, y), (y * 0.5, -x)];
    let by_point = |(point, direction): &Placed| direction.iter().chain(point).copied().collect();
    let by_coefficients = Representation {
        entities: planes.clone(),
        parameters: |(point, normal)| vec![normal.x, normal.y, normal.z, -normal.dot(point)],
        factors: vec![1.0; 2],
        equations: |entities, factors| plane_equations(entities, factors, |a, b| a[3] + b[3]),
    };
    let by_normal = Representation {
        entities: planes,
        parameters: by_point,
        factors: vec![1.0; 2],
        equations: |entities, factors| {
            plane_equations(entities, factors, |a, b| direction(a).dot(&(point(b) - point(a))))
        },
    };
    let lines = Representation {
        entities: vec![(x + y * 2.0, z), (x * 4.0 + y * 6.0 + z, z)],
        parameters: by_point,
        factors: vec![-1.0],
        equations: |entities, factors| {
            shared_equations(entities, factors, &[[0, 1]], |a, b| direction(a).cross(&(point(b) - point(a))).norm())
        },
    };
    let square = "Distance(F1, F3)\nDistance(F2, F4)\nPerpendicular(F1, F2)";
    Ok([
        (
            "planes as (a, b, c, d)",
            [by_coefficients.witness_dof(), by_coefficients.perturbation_dof(Entity::plane, square)?],
        ),
        ("planes as point, normal", [by_normal.witness_dof(), by_normal.perturbation_dof(Entity::plane, square)?]),
        ("lines as point, direction", [lines.witness_dof(), lines.perturbation_dof(Entity::line, "Distance(F1, F2)")?]),
    ])
}

fn main() -> flexion::Result<()> {
    println!("{:28}{:24}geometric perturbation", "", "witness method");
    println!("{:28}{}", "", "real  nominal  match    ".repeat(2).trim_end());
    for (name, methods) in table()? {
        let cells = methods
            .map(|(real, nominal)| format!("{real:<6}{nominal:<9}{:9}", if real == nominal { "yes" } else { "no" }));
        println!("{name:28}{}", cells.concat().trim_end());
    }
    Ok(())
}

#[test]
fn only_the_witness_method_depends_on_the_representation() {
    assert_eq!(table().unwrap().map(|row| row.1), [[(5, 5), (17, 17)], [(13, 6), (17, 17)], [(7, 6), (9, 9)]]);
}
