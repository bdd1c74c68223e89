//! What a drive moved, in words.

use crate::base::error::Inert;
use crate::base::ids::{EntityId, Id};
use crate::base::units::Quantity;
use crate::base::words::{listed, ranges};
use crate::geometry::Element;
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
    /// If they are the faces of an assembly's components that moved whole, the names of those.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub components: Vec<String>,
}

impl fmt::Display for Movement {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = match self.components.len() {
            0 => ranges(&self.entities.iter().map(String::as_str).collect::<Vec<_>>(), RANGES),
            1..=RANGES => listed(&self.components),
            count => format!("{} and {} more", self.components[..RANGES].join(", "), count - RANGES),
        };
        write!(out, "{} {}", Inert(&names), Inert(&self.description))
    }
}

/// In the order of each one's first entity.
#[derive(Default)]
struct Movements {
    list: Vec<Movement>,
    place_of: HashMap<String, usize>,
}

impl Movements {
    fn described(&mut self, description: String) -> &mut Movement {
        let place = *self.place_of.entry(description.clone()).or_insert(self.list.len());
        if place == self.list.len() {
            self.list.push(Movement { entities: Vec::new(), description, components: Vec::new() });
        }
        &mut self.list[place]
    }
}

pub(super) fn between(model: &ModelData, moved: &[Element]) -> Vec<Movement> {
    let mut movements = Movements::default();
    for entity in EntityId::below(moved.len()).filter(|&entity| moved[entity] != model.elements[entity]) {
        let Some(description) = describe(model, &model.elements[entity], &moved[entity]) else { continue };
        let part = model.assembly_in_use().and_then(|all| Some(&all.occurrences[all.occurrence_of(entity)?].part));
        let within = part.map(|part| format!(" within {part}")).unwrap_or_default();
        movements.described(description + &within).entities.push(model.id(entity).to_owned());
    }
    movements.list
}

/// Each component comes with a frame at its centre, before and after.
#[cfg(feature = "occt")]
pub(super) fn of_components<'a>(
    model: &ModelData,
    moved: impl Iterator<Item = (&'a crate::brep::Occurrence, &'a Element, &'a Element)>,
) -> Vec<Movement> {
    let mut movements = Movements::default();
    for (component, before, after) in moved {
        let Some(movement) = describe(model, before, after).map(|own| movements.described(own)) else { continue };
        movement.entities.extend(component.entities().map(|face| model.id(face).to_owned()));
        movement.components.push(component.name.clone());
    }
    movements.list
}

/// `None` for a change within the tolerance.
fn describe(model: &ModelData, before: &Element, after: &Element) -> Option<String> {
    if after.kind != before.kind {
        return Some(format!("became {}", after.kind.with_article()));
    }
    let (step, tolerance, mut phrases) = (after.step_from(before), model.tolerance, Vec::new());
    if step.slide.norm() > tolerance.length {
        phrases.push(format!("moved {}", model.show(step.slide.norm(), Quantity::Length)));
    }
    if step.turn.norm() > tolerance.angle {
        phrases.push(format!("turned {}", model.show(step.turn.norm().to_degrees(), Quantity::Angle)));
    }
    let quantity = before.kind.size_quantity();
    let fillet = before.spline_fillet_radius().zip(after.spline_fillet_radius()).map(|radii| (&"radius", radii));
    for (name, (was, now)) in
        before.kind.size_names().iter().zip(before.sizes.into_iter().zip(after.sizes)).chain(fillet)
    {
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
