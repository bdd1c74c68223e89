//! Construction geometry has no faces to be followed by, so it is known only where it has stayed in place.

use super::Fate;
use super::faces::placed;
use crate::base::ids::{EdgeId, EntityId, VertexId};
use crate::base::tolerance::matching::EXPORT_SLACK;
use crate::brep::{Brep, Name, Topology};
use crate::geometry::Vec3;
use crate::model::ModelData;
use nalgebra::Isometry3;

/// What became of the old construction element `element`. `motion` lays the old shape over the new one.
pub(super) fn fate(old: &ModelData, motion: &Isometry3<f64>, new: &ModelData, element: EntityId) -> Fate {
    let own = old.brep.as_ref().and_then(|shape| marks(old, shape, element));
    let (Some(new_shape), Some(own)) = (&new.brep, own) else { return Fate::Gone };
    let is_near = |a: &Vec3, b: &Vec3| (placed(motion, a) - b).norm() <= EXPORT_SLACK * new.tolerance.length;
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
