//! What is known of a solid beyond its surfaces: extents, edges, vertices and adjacency.
//!
//! Plain numbers in millimetres. The bridge fills them in; nothing here calls OpenCASCADE.

mod annotation;
#[cfg(feature = "occt")]
mod appearance;
mod assembly;
mod name;
#[cfg(feature = "occt")]
mod recognise;
#[cfg(feature = "occt")]
mod stitch;
#[cfg(feature = "occt")]
mod structure;

pub(crate) use annotation::{FileAnnotation, Meaning, Target};
#[cfg(feature = "occt")]
pub(crate) use appearance::{Appearance, Colour, FaceAppearance, Naming, ShapeNode};
pub(crate) use assembly::{Assembly, Occurrence, spelled_as_name};
pub(crate) use name::{Name, Topology};
#[cfg(feature = "occt")]
pub(crate) use recognise::{Sample, recognise, recognise_circle, recognise_revolved, simplified};
#[cfg(feature = "occt")]
pub(crate) use structure::Leaf;

use crate::base::error::Result;
use crate::base::ids::{EdgeId, FaceId, Id, VertexId};
use crate::base::lists::{Lists, distinct};
use crate::base::tolerance::exchange::{RIM_LEAN, RIM_OFFSET, SHORTEST_CHORD};
use crate::base::tolerance::synthesis::SAME_AREA;
use crate::base::units::Unit;
use crate::geometry::{Element, EntityType, Symmetry, Vec3, reject};

#[derive(Clone, Debug)]
pub(crate) struct Face {
    pub surface: Element,
    /// Whether the outward normal points towards the axis or centre, as in a hole.
    pub is_hollow: bool,
    /// The solid or loose shell that it belongs to.
    pub body: u32,
    /// The centroid of its boundary.
    pub centre: Vec3,
    pub bounds: Bounds,
    /// Close for a plane; for other faces, that of a square with the same perimeter.
    pub area: f64,
}

/// Greater for a larger area, and equal for two that differ only by noise.
pub(crate) fn rank_of_area(area: f64) -> i64 {
    (area.max(f64::MIN_POSITIVE).ln() / SAME_AREA).round() as i64
}

impl Face {
    /// Whether a point is on its surface and in its box, to within `gap`.
    pub fn touches(&self, point: &Vec3, gap: f64) -> bool {
        (self.bounds.low - point).sup(&(point - self.bounds.high)).max() <= gap
            && self.surface.surface_offset(point).is_some_and(|offset| offset.distance.abs() <= gap)
    }
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "occt"), expect(dead_code, reason = "only the bridge makes edges"))]
pub(crate) enum Curve {
    Line,
    Circle(Element),
    Other,
}

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub curve: Curve,
    pub ends: Option<[VertexId; 2]>,
    /// The face on the left of its polyline, seen from outside the material.
    pub left_face: Option<FaceId>,
    /// Whether an open shell ends at it. A seam has one face too, but on both its sides.
    pub is_free: bool,
}

/// Triangles for display, face by face.
#[derive(Default)]
pub(crate) struct Mesh {
    pub points: Vec<[f32; 3]>,
    pub triangles: Vec<[u32; 3]>,
    /// For each face, where its triangles end.
    pub face_ends: Vec<u32>,
}

/// The unit of so many millimetres.
#[cfg(feature = "occt")]
pub(crate) fn unit_of_size(millimetres: f64) -> Option<Unit> {
    let is_it =
        |unit: &Unit| (unit.millimetres() / millimetres - 1.0).abs() < crate::base::tolerance::exchange::SAME_UNIT;
    Unit::ALL.into_iter().find(is_it)
}

/// The shape that a [`Brep`] was read from.
pub(crate) trait Source: std::any::Any + Send + Sync {
    fn mesh(&self) -> Result<Mesh>;

    /// Where the `TopoDS_Shape` is.
    fn address(&self) -> *const std::ffi::c_void;
}

/// Faces, edges and vertices are numbered from 0, in `TopExp::MapShapes` order.
#[derive(Default)]
pub(crate) struct Brep {
    pub faces: Vec<Face>,
    pub edges: Vec<Edge>,
    pub vertices: Vec<Vec3>,
    /// Points along each edge, both ends included.
    pub polylines: Lists<Vec3>,
    pub face_edges: Lists<EdgeId>,
    /// These two also hold what an unsewn face only touches.
    pub edge_faces: Lists<FaceId>,
    pub vertex_edges: Lists<EdgeId>,
    /// The unit that the file was written in.
    pub file_unit: Unit,
    /// What one rebuild sets up for the next.
    #[cfg(feature = "occt")]
    pub rebuild_memo: crate::base::memo::Memo,
    #[cfg(feature = "occt")]
    pub appearance: Appearance,
    #[cfg(feature = "occt")]
    pub leaves: Vec<Leaf>,
    /// Made at first need, from the leaves and the names.
    #[cfg(feature = "occt")]
    pub assembly: std::sync::OnceLock<Option<Assembly>>,
    /// For one component of an assembly: how many faces, edges and vertices come before its own, which keep their names.
    pub numbered_after: [u64; 3],
    pub annotations: Vec<FileAnnotation>,
    pub warnings: Vec<String>,
    pub source: Option<Box<dyn Source>>,
}

impl Brep {
    pub fn name(&self, topology: Topology, index: impl Id) -> Name {
        Name { topology, number: topology.name(index).number + self.numbered_after[topology as usize] }
    }

    /// `None` for a shape of one component.
    pub fn assembly(&self) -> Option<&Assembly> {
        #[cfg(feature = "occt")]
        return self.assembly.get_or_init(|| structure::assembly_of(self)).as_ref();
        #[cfg(not(feature = "occt"))]
        None
    }

    /// The faces that share an edge with `face`, in order.
    pub fn neighbours(&self, face: FaceId) -> Vec<FaceId> {
        let across = self.face_edges[face].iter().flat_map(|&edge| &self.edge_faces[edge]);
        distinct(across.copied().filter(|&other| other != face))
    }

    /// The straight and circular edges that belong to no face, and the vertices that belong to no edge.
    pub fn construction(&self) -> impl Iterator<Item = (Name, Element)> + '_ {
        let free_edges = self.edges.iter().zip(EdgeId::all()).filter(|(_, index)| self.edge_faces[*index].is_empty());
        let curves = free_edges.filter_map(|(edge, index)| {
            let element = match (edge.curve, edge.ends) {
                (Curve::Circle(circle), _) => circle,
                (Curve::Line, Some(ends)) => {
                    let [start, end] = ends.map(|end| self.vertices[end]);
                    Element::new(EntityType::Line, (start + end) / 2.0, (end - start).try_normalize(SHORTEST_CHORD)?)
                }
                _ => return None,
            };
            Some((self.name(Topology::Edge, index), element))
        });
        let alone = self.vertices.iter().zip(VertexId::all()).filter(|(_, index)| self.vertex_edges[*index].is_empty());
        let point = |(point, index): (&Vec3, VertexId)| {
            (self.name(Topology::Vertex, index), Element::new(EntityType::Point, *point, Vec3::z()))
        };
        curves.chain(alone.map(point))
    }

    pub fn faces_at_vertex(&self, vertex: VertexId) -> Vec<FaceId> {
        distinct(self.vertex_edges[vertex].iter().flat_map(|&edge| &self.edge_faces[edge]).copied())
    }

    pub fn vertices_of_face(&self, face: FaceId) -> Vec<VertexId> {
        distinct(self.face_edges[face].iter().filter_map(|&edge| self.edges[edge].ends).flatten())
    }

    pub fn edge_middle(&self, edge: EdgeId) -> Vec3 {
        match &self.polylines[edge] {
            [] => Vec3::zeros(),
            points => (points[points.len() / 2] + points[(points.len() - 1) / 2]) / 2.0,
        }
    }

    /// The face of a circular edge that shares its axis; a cylinder if there is one.
    pub fn face_on_axis_of(&self, edge: EdgeId, is_usable: impl Fn(FaceId) -> bool) -> Option<FaceId> {
        let Curve::Circle(circle) = self.edges[edge].curve else { return None };
        let surface = |face: &FaceId| &self.faces[*face].surface;
        let shares_axis = |face: &FaceId| {
            let surface = surface(face);
            matches!(surface.kind.symmetry(), Symmetry::Cylindrical | Symmetry::Revolved)
                && surface.direction.cross(&circle.direction).norm() < RIM_LEAN
                && reject(&(circle.point - surface.point), &surface.direction).norm() < RIM_OFFSET * circle.radius()
        };
        let faces = self.edge_faces[edge].iter().copied().filter(|&face| is_usable(face));
        faces.filter(shares_axis).min_by_key(|face| surface(face).kind != EntityType::Cylinder)
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.faces.iter().flat_map(|face| [face.bounds.low, face.bounds.high]))
    }
}

#[cfg(feature = "occt")]
fn length_along(points: &[Vec3]) -> f64 {
    points.windows(2).map(|ends| (ends[1] - ends[0]).norm()).sum()
}

/// A box along the coordinate axes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub low: Vec3,
    pub high: Vec3,
}

impl Bounds {
    pub fn around(mut points: impl Iterator<Item = Vec3>) -> Self {
        let first = points.next().unwrap_or_default();
        let (low, high) = points.fold((first, first), |(low, high), point| (low.inf(&point), high.sup(&point)));
        Self { low, high }
    }

    pub fn meets(&self, other: &Self) -> bool {
        (0..3).all(|axis| self.low[axis] <= other.high[axis] && other.low[axis] <= self.high[axis])
    }

    pub fn centre(&self) -> Vec3 {
        (self.low + self.high) / 2.0
    }

    pub fn diagonal(&self) -> f64 {
        (self.high - self.low).norm()
    }
}
