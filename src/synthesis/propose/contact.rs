//! Which neighbouring faces run smoothly into each other.

use crate::base::ids::EntityId;
use crate::constraint::{ConstraintType, Link};
use crate::geometry::{Element, Operand, Vec3};
use crate::model::ModelData;

/// A quick first test, in radians; the constraint's own test is the strict one.
const SMOOTH: f64 = 1e-2;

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
                let link = Link::new(ConstraintType::Tangent, [entity, other].map(Operand::Base));
                if link.read(&model.elements, &model.tolerance).is_ok_and(|reading| reading.miss.is_none()) {
                    found.push(other);
                }
            }
        }
    }
    found
}
