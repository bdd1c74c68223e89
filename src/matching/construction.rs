//! Construction geometry has no faces to be followed by, so it is known only where it has stayed in place.

use super::Fate;
use crate::base::ids::{EdgeId, EntityId, VertexId};
use crate::brep::{Brep, Name, Topology};
use crate::geometry::Vec3;
use crate::model::ModelData;

/// What became of the old construction element `element`. `old_shape` is laid over the new one.
pub(super) fn fate(old: &ModelData, old_shape: &Brep, new: &ModelData, element: EntityId) -> Fate {
    let (Some(new_shape), Some(own)) = (&new.brep, marks(old, old_shape, element)) else { return Fate::Gone };
    let is_near = |a: &Vec3, b: &Vec3| (a - b).norm() <= 10.0 * new.tolerance.length;
    let is_same = |&other: &EntityId| {
        new.elements[other].kind == old.elements[element].kind
            && marks(new, new_shape, other)
                .is_some_and(|theirs| own.iter().all(|mark| theirs.iter().any(|other| is_near(mark, other))))
    };
    let same: Vec<EntityId> = new.construction().filter(is_same).collect();
    // Exporters often write a centre line once for each view that shows it.
    match (same.iter().find(|&&other| new.id(other) == old.id(element)), &same[..]) {
        (Some(only), _) | (None, [only]) => Fate::Becomes(Vec::from_iter(only.face())),
        (None, []) => Fate::Gone,
        (None, _) => Fate::Ambiguous(same.iter().filter_map(|other| other.face()).collect()),
    }
}

/// Its ends and its middle.
fn marks(model: &ModelData, shape: &Brep, element: EntityId) -> Option<[Vec3; 3]> {
    let name = Name::parse(model.id(element))?;
    if name.topology == Topology::Vertex {
        return Some([shape.vertices[name.index::<VertexId>()]; 3]);
    }
    let points = &shape.polylines[name.index::<EdgeId>()];
    Some([*points.first()?, shape.edge_middle(name.index()), *points.last()?])
}
