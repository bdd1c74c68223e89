//! Random models on an integer grid, where special positions are the rule.

use flexion::{Constraint, ConstraintType, Entity, EntityType, Model};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

const DIRECTIONS: [[f64; 3]; 8] = [
    [1.0, 0.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 0.0, 1.0],
    [0.0, 0.0, -1.0],
    [-1.0, 0.0, 0.0],
    [0.0, 0.0, 1.0],
    [1.0, 1.0, 0.0],
    [1.0, 2.0, 2.0],
];

pub fn seeded(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Default::default() }
}

fn entity() -> impl Strategy<Value = Entity> {
    (0..14_u8, prop::array::uniform3(-1..=2_i8), 0..DIRECTIONS.len(), 1..=2_u8).prop_map(
        |(kind, point, direction, radius)| {
            let (point, direction, radius) = (point.map(f64::from), DIRECTIONS[direction], f64::from(radius));
            match kind {
                0..=4 => Entity::plane(point, direction),
                5 | 6 => Entity::cylinder(point, direction, radius),
                7 => Entity::line(point, direction),
                8 | 9 => Entity::point(point),
                10 => Entity::sphere(point, radius),
                11 => Entity::cone(point, direction, 30.0),
                12 => Entity::torus(point, direction, 3.0, radius),
                _ if radius > 1.0 => Entity::freeform(point),
                _ => Entity::extrusion(point, direction),
            }
        },
    )
}

/// Shown as its model file when a test fails.
pub struct GridModel(pub Model);

impl std::fmt::Debug for GridModel {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.0.to_json())
    }
}

/// Every constraint holds exactly, and is one that the reference covers.
pub fn models() -> impl Strategy<Value = GridModel> {
    let ties = prop::collection::vec(any::<[Index; 3]>(), 0..16);
    (prop::collection::vec(entity(), 2..9), ties).prop_map(|(entities, ties)| {
        let (mut model, name) = (Model::new(), |index: usize| format!("F{}", index + 1));
        entities.iter().enumerate().for_each(|(index, entity)| model.add_entity(&name(index), entity.clone()).unwrap());
        for [first, second, choice] in ties {
            let pair = [first, second].map(|index| index.index(entities.len()));
            let has = |kinds: [EntityType; 2]| pair.iter().any(|&index| kinds.contains(&entities[index].kind()));
            let is_covered = |constraint: &Constraint| match constraint.kind() {
                ConstraintType::Tangent => !has([EntityType::Cone, EntityType::Torus]),
                ConstraintType::Rigid => has([EntityType::Freeform, EntityType::Extrusion]),
                _ => true,
            };
            let fitting: Vec<_> = model
                .fitting_constraints(&[&name(pair[0]), &name(pair[1])])
                .unwrap()
                .into_iter()
                .filter(is_covered)
                .collect();
            if !fitting.is_empty() {
                let chosen = choice.get(&fitting);
                model.add_constraint(Constraint::new(chosen.kind(), chosen.on())).unwrap();
            }
        }
        GridModel(model)
    })
}
