//! Reads a rebuilt shape that has kept all its numbers: only the new faces are read, and the rest is copied.

use super::bridge::ffi::ShapePatch;
use crate::base::error::Result;
use crate::base::ids::Id;
use crate::base::lists::Lists;
use crate::brep::{Brep, Face};
use crate::geometry::Vec3;
use crate::occt::{Held, Shape, bridge, convert};
use cxx::UniquePtr;

/// What [`brep_of`](crate::occt::brep_of) would give for `shape`, which is the `old` one but for the `patch`.
/// It is not for an assembly, whose instances are found from the whole shape.
pub(super) fn patched(old: &Brep, patch: &ShapePatch, shape: UniquePtr<Shape>) -> Result<Brep> {
    let read = convert::brep(bridge::ffi::topology(&patch.shape)?);
    let mut new = Brep {
        faces: old.faces.clone(),
        edges: old.edges.clone(),
        vertices: old.vertices.clone(),
        polylines: Lists::with_capacity(old.edges.len(), old.polylines.items().len()),
        face_edges: old.face_edges.clone(),
        edge_faces: old.edge_faces.clone(),
        vertex_edges: old.vertex_edges.clone(),
        ..Brep::default()
    };
    for (number, face) in patch.faces.iter().zip(read.faces) {
        new.faces[number.index()] = Face { body: old.faces[number.index()].body, ..face };
    }
    let mut polylines: Vec<&[Vec3]> = old.polylines.iter().collect();
    for ((number, edge), points) in patch.edges.iter().zip(&read.edges).zip(read.polylines.iter()) {
        (new.edges[number.index()].curve, polylines[number.index()]) = (edge.curve, points);
    }
    polylines.into_iter().for_each(|points| new.polylines.push(points.iter().copied()));
    for (number, vertex) in patch.vertices.iter().zip(read.vertices) {
        new.vertices[number.index()] = vertex;
    }
    // A spline fillet is measured by the faces beside it, which the patch may lack.
    crate::features::measure_blends(&mut new);
    new.source = Some(Box::new(Held { shape, size: new.bounds().diagonal() }));
    Ok(new)
}
