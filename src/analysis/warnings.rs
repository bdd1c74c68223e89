//! What a reader should know before trusting a report.

use super::witness::Witness;
use crate::geometry::{Derived, EntityType, Operand};
use crate::model::ModelData;
use std::collections::HashSet;

pub(super) fn collect(
    model: &ModelData,
    witness: &Witness,
    close_call: Option<u32>,
    unexplained: usize,
) -> Vec<String> {
    let system = &witness.system;
    let id = |constraint: u32| &model.constraints[system.graph.link_of[constraint as usize] as usize].id;
    let mut warnings = model.warnings.clone();

    let used = model.links.iter().flat_map(|link| &link.on).filter_map(Operand::derived);
    let vertices = model.derived.iter().chain(used).flat_map(|derived| [derived].into_iter().chain(derived.ends()));
    let is_crowded = |derived: &Derived| derived.kind() == EntityType::Vertex && derived.faces.len() > 3;
    let mut named = HashSet::new();
    for vertex in vertices.filter(|vertex| is_crowded(vertex) && named.insert(&vertex.id)) {
        warnings.push(format!(
            "{} lies on {} faces, which need not go on meeting in one point; it follows their best fit",
            vertex.id,
            vertex.faces.len()
        ));
    }
    for constraint in
        (0..system.graph.constraint_count() as u32).filter(|&constraint| system.rows_of(constraint).is_empty())
    {
        let is_met = witness.violated.binary_search_by_key(&constraint, |pair| pair.0).is_err();
        if is_met && !witness.link(model, constraint).kind.is_size() {
            warnings.push(format!("{} holds however the faces move, so it adds no equation", id(constraint)));
        }
    }
    if let Some(row) = close_call.filter(|&row| (row as usize) < system.row_count()) {
        warnings.push(format!(
            "whether {} follows from other constraints was a close call: the geometry is very near a special position",
            id(system.constraint_of_row(row))
        ));
    }
    if unexplained > 0 {
        warnings.push(format!("{unexplained} of the dependencies are too near the tolerance to be traced to a group"));
    }
    warnings
}
