//! Which faces lie on one surface, and which run smoothly into each other.

use super::{Candidate, Preference};
use crate::base::ids::EntityId;
use crate::base::tolerance::synthesis::SMOOTH;
use crate::constraint::{ConstraintType::*, Link};
use crate::geometry::{Element, EntityType, Operand, Vec3};
use crate::model::ModelData;

/// What makes two faces on one surface count as one.
pub(crate) fn same_surface(model: &ModelData, first: EntityId, second: EntityId) -> Vec<Candidate> {
    let kinds: &[_] = match model.elements[first].kind {
        EntityType::Cylinder => &[Coaxial, EqualRadius],
        EntityType::Sphere => &[Concentric, EqualRadius],
        EntityType::Cone | EntityType::Torus => &[Tangent],
        EntityType::Plane | EntityType::Line | EntityType::Point => &[Coincident],
        _ => &[],
    };
    let needed = kinds.iter().filter(|&&kind| kind != EqualRadius || model.sizes_are_free);
    needed.map(|&kind| Candidate::pair(Preference::Incidence, kind, first, second)).collect()
}

/// For each face, the most important of the adjoining faces that make up one piece of surface with it.
pub(crate) fn patches(model: &ModelData, order: &[EntityId], surface_of: &[EntityId]) -> Vec<EntityId> {
    let mut patch_of = vec![EntityId::GROUND; model.elements.len()];
    for &first in order {
        let mut open = vec![first];
        while let Some(entity) = open.pop() {
            if patch_of[entity] == EntityId::GROUND {
                patch_of[entity] = first;
                let is_piece = |other: &EntityId| surface_of[*other] == surface_of[first];
                open.extend(model.neighbours(entity).filter(is_piece));
            }
        }
    }
    patch_of
}

/// The entities that share an edge with `entity` and are tangent to it there, on another surface.
pub(crate) fn tangent_neighbours(model: &ModelData, entity: EntityId, surface_of: &[EntityId]) -> Vec<EntityId> {
    let Some(brep) = &model.brep else { return Vec::new() };
    let normal = |element: &Element, point: &Vec3| element.surface_offset(point).map(|offset| offset.normal);
    let mut found = Vec::new();
    for &edge in model.edges(entity) {
        let points = &brep.polylines[edge];
        let point = if points.len() > 2 { points[points.len() / 2] } else { brep.edge_middle(edge) };
        for other in brep.edge_faces[edge].iter().map(|face| face.entity()) {
            let [own, across] = [entity, other].map(|index| normal(&model.elements[index], &point));
            let is_smooth = own.zip(across).is_some_and(|(own, across)| own.cross(&across).norm() < SMOOTH);
            let is_new = surface_of[other] != surface_of[entity] && !found.contains(&other);
            if is_smooth && is_new && !model.is_ignored[other] {
                let link = Link::new(Tangent, [entity, other].map(Operand::Base));
                if link.read(&model.elements, &model.tolerance).is_ok_and(|reading| reading.miss.is_none()) {
                    found.push(other);
                }
            }
        }
    }
    found
}
