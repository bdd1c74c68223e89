//! The few large faces that the others are located from.

use crate::base::ids::EntityId;
use crate::geometry::{Body, Carrier, EntityType, Fit, Site};
use crate::model::ModelData;
use crate::synthesis::alike::Likeness;

/// Only this many of the largest faces are tried.
const CONSIDERED: usize = 400;

/// Up to three planes at right angles, the largest first; then whatever else it takes to fix a frame.
pub(super) fn choose(
    model: &ModelData,
    order: &[EntityId],
    comparer: &crate::synthesis::alike::Comparer,
) -> Vec<EntityId> {
    let element = |entity: EntityId| &model.elements[entity];
    let directions = comparer.leaders(Likeness::Direction, &model.elements, order);
    let leads = |entity: &EntityId| directions[*entity] == *entity && element(*entity).kind == EntityType::Plane;
    let mut datums: Vec<EntityId> = Vec::new();
    for entity in order.iter().copied().filter(leads).take(CONSIDERED) {
        let is_square =
            |datum: &EntityId| element(*datum).direction.dot(&element(entity).direction).abs() <= model.tolerance.angle;
        if datums.iter().all(is_square) {
            datums.push(entity);
        }
    }
    let site = |entity: EntityId| Site::new(element(entity), &comparer.centre, comparer.extent);
    let is_axis = |entity: &&EntityId| element(**entity).carrier() == Some(Carrier::Axis);
    let mut others = order.iter().filter(is_axis).take(CONSIDERED).chain(order).copied();
    if datums.is_empty() {
        datums.extend(others.next());
    }
    let Some(&first) = datums.first() else { return datums };
    let mut frame = Body::new(&site(first), &Default::default());
    datums.iter().for_each(|&datum| _ = frame.admit(&site(datum), &Default::default(), 0.1));
    for entity in others.filter(|&entity| element(entity).carrier().is_some()) {
        if let Fit::Tightens(tighter) = frame.fit(&site(entity), &Default::default(), 0.1) {
            frame = tighter;
            datums.push(entity);
        }
    }
    datums
}
