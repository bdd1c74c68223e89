//! How a model's entities are compared, and which of them make the best datums.

use crate::base::ids::EntityId;
use crate::base::tolerance::synthesis::SAME_AREA;
pub(crate) use crate::features::{Comparer, Likeness};
use crate::geometry::EntityType;
use crate::model::ModelData;

impl Comparer {
    pub fn new(model: &ModelData) -> Self {
        Self { tolerance: model.tolerance, centre: model.bounds().centre(), extent: model.extent() }
    }
}

/// The model's entities, those that make the best datums first: planes before others, and the larger first.
pub(crate) fn by_importance(model: &ModelData) -> Vec<EntityId> {
    let mut order: Vec<EntityId> = model.entities().collect();
    order.sort_by_cached_key(|&entity| (model.elements[entity].kind != EntityType::Plane, -area_rank(model, entity)));
    order
}

/// Greater for a larger face, and equal for two that differ only by noise.
pub(crate) fn area_rank(model: &ModelData, entity: EntityId) -> i64 {
    model.face(entity).map_or(0, |face| (face.area.max(f64::MIN_POSITIVE).ln() / SAME_AREA).round() as i64)
}
