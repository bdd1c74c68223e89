//! What a drive moved, in words.

use crate::base::error::Inert;
use crate::base::ids::{EntityId, Id};
use crate::base::units::Quantity;
use crate::base::words::{listed, ranges};
use crate::geometry::{Element, EntityType};
use crate::model::ModelData;
use std::collections::HashMap;
use std::fmt;

/// So many ranges of names are written out in a line.
const RANGES: usize = 12;

/// Entities that changed in the same way.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Movement {
    /// Their ids before the drive.
    pub entities: Vec<String>,
    /// What they did, such as `moved 5 mm`.
    pub description: String,
}

impl fmt::Display for Movement {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = ranges(&self.entities.iter().map(String::as_str).collect::<Vec<_>>(), RANGES);
        write!(out, "{} {}", Inert(&names), self.description)
    }
}

/// In the order of each one's first entity.
pub(super) fn between(model: &ModelData, moved: &[Element]) -> Vec<Movement> {
    let (mut movements, mut place_of) = (Vec::<Movement>::new(), HashMap::new());
    for entity in EntityId::below(moved.len()).filter(|&entity| moved[entity] != model.elements[entity]) {
        let Some(description) = describe(model, &model.elements[entity], &moved[entity]) else { continue };
        let place = *place_of.entry(description.clone()).or_insert(movements.len());
        if place == movements.len() {
            movements.push(Movement { entities: Vec::new(), description });
        }
        movements[place].entities.push(model.id(entity).to_owned());
    }
    movements
}

/// `None` for a change within the tolerance.
fn describe(model: &ModelData, before: &Element, after: &Element) -> Option<String> {
    let (step, tolerance, mut phrases) = (after.step_from(before), model.tolerance, Vec::new());
    if step.slide.norm() > tolerance.length {
        phrases.push(format!("moved {}", model.show(step.slide.norm(), Quantity::Length)));
    }
    if step.turn.norm() > tolerance.angle {
        phrases.push(format!("turned {}", model.show(step.turn.norm().to_degrees(), Quantity::Angle)));
    }
    let quantity = before.kind.size_quantity();
    // A spline fillet keeps its radius in the second place.
    let (names, first) =
        if before.kind == EntityType::Freeform { (&["radius"][..], 1) } else { (before.kind.size_names(), 0) };
    for ((name, &was), &now) in names.iter().zip(&before.sizes[first..]).zip(&after.sizes[first..]) {
        let (allowed, factor) = match quantity {
            Quantity::Length => (tolerance.length, 1.0),
            Quantity::Angle => (tolerance.angle, 1_f64.to_degrees()),
        };
        if (now - was).abs() > allowed {
            let [was, now] = [was, now].map(|size| model.show(size * factor, quantity));
            phrases.push(format!("went from {} {was} to {now}", name.replace('_', " ")));
        }
    }
    (!phrases.is_empty()).then(|| listed(&phrases))
}
