//! The vertices, edges and centres that a dimension can be taken from.

use super::Reference;
use crate::base::ids::{EdgeId, EntityId, FaceId, VertexId};
use crate::base::tolerance::synthesis::SHARP_CORNER;
use crate::brep::{Curve, Topology};
use crate::geometry::{EntityType, Operand};
use crate::model::ModelData;
use nalgebra::Matrix3;

/// A face with a great many edges is searched only this far.
const MOST_EDGES: usize = 40;

fn named(model: &ModelData, name: &str) -> Option<Reference> {
    Reference::new(model, model.resolve(name, None).ok()?.0)
}

/// A cone's apex, or the centre of a torus or circle.
pub(crate) fn centre_of(model: &ModelData, entity: EntityId) -> Option<Reference> {
    let has_centre = matches!(model.elements[entity].kind, EntityType::Cone | EntityType::Torus | EntityType::Circle);
    has_centre.then(|| named(model, &format!("Center({})", model.id(entity))))?
}

fn is_sharp_corner(model: &ModelData, vertex: VertexId, is_usable: &impl Fn(EntityId) -> bool) -> bool {
    let Some(brep) = &model.brep else { return false };
    let &[a, b, c] = &brep.faces_at_vertex(vertex)[..] else { return false };
    let normal = |face: FaceId| {
        let surface = &brep.faces[face].surface;
        let is_simple = is_usable(face.entity()) && matches!(surface.kind, EntityType::Plane | EntityType::Cylinder);
        surface.surface_offset(&brep.vertices[vertex]).filter(|_| is_simple).map(|offset| offset.normal)
    };
    let volume = || Some(Matrix3::from_columns(&[normal(a)?, normal(b)?, normal(c)?]).determinant().abs());
    volume().is_some_and(|volume| volume > SHARP_CORNER)
}

fn edges(model: &ModelData, entity: EntityId) -> impl Iterator<Item = (EdgeId, &crate::brep::Edge)> {
    let edges = model.edges(entity).iter().take(MOST_EDGES);
    edges.filter_map(|&edge| Some((edge, &model.brep.as_ref()?.edges[edge])))
}

/// The face's vertices at which just three usable faces cross.
pub(crate) fn corners_of(
    model: &ModelData,
    entity: EntityId,
    is_usable: impl Fn(EntityId) -> bool,
) -> impl Iterator<Item = Reference> {
    let vertices = crate::base::lists::distinct(edges(model, entity).filter_map(|(_, edge)| edge.ends).flatten());
    let corners = vertices.into_iter().filter(move |&vertex| is_sharp_corner(model, vertex, &is_usable));
    corners.filter_map(|vertex| named(model, &model.brep.as_ref()?.name(Topology::Vertex, vertex).to_string()))
}

/// The face's straight edges between such vertices.
pub(crate) fn edges_of(
    model: &ModelData,
    entity: EntityId,
    is_usable: impl Fn(EntityId) -> bool,
) -> impl Iterator<Item = Reference> {
    let is_firm = move |ends: [VertexId; 2]| ends.iter().all(|&end| is_sharp_corner(model, end, &is_usable));
    let straight = edges(model, entity)
        .filter(move |(_, edge)| matches!(edge.curve, Curve::Line) && edge.ends.is_some_and(&is_firm));
    straight.filter_map(|(index, _)| named(model, &model.brep.as_ref()?.name(Topology::Edge, index).to_string()))
}

/// The centres of the face's circular edges that lie on usable faces.
pub(crate) fn rims_of(
    model: &ModelData,
    entity: EntityId,
    is_usable: impl Fn(EntityId) -> bool,
) -> impl Iterator<Item = Reference> {
    let circular = edges(model, entity).filter(|(_, edge)| matches!(edge.curve, Curve::Circle(_)));
    let centres = circular.filter_map(|(index, _)| {
        named(model, &format!("Center({})", model.brep.as_ref()?.name(Topology::Edge, index)))
    });
    centres.filter(move |centre| matches!(centre.operand, Operand::Derived(_)) && centre.all_bases(&is_usable))
}
