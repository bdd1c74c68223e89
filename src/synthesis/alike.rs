//! How a model's entities are compared, and which of them make the best datums.

use crate::base::ids::EntityId;
pub(crate) use crate::features::{Comparer, Likeness};
use crate::model::ModelData;

impl Comparer {
    pub fn new(model: &ModelData) -> Self {
        Self { tolerance: model.tolerance, centre: model.bounds().centre(), extent: model.extent() }
    }
}

/// The model's entities, those that make the best datums first.
pub(crate) fn by_importance(model: &ModelData) -> Vec<EntityId> {
    model.largest_planes_first(model.entities())
}
