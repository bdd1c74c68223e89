//! A shape's faces as a graph: what each face is, and at what kind of corner it meets its neighbours.

use crate::base::ids::{EdgeId, FaceId, Id};
use crate::base::tolerance::matching::SMOOTH_CORNER;
use crate::brep::{Bounds, Brep, Face};
use crate::geometry::{Element, EntityType, Vec3};
use nalgebra::Isometry3;

/// The kinds of corner between two faces. They may share several edges, and so have both kinds, or neither.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Corners {
    outside: bool,
    inside: bool,
}

impl Corners {
    /// Whether an inside corner would have become an outside one, or the reverse. A boss's walls are not a pocket's.
    pub fn is_opposite(self, other: Self) -> bool {
        self.outside != self.inside && self.outside == other.inside && self.inside == other.outside
    }
}

#[derive(Clone)]
pub(super) struct GraphFace {
    /// Its number in the whole shape.
    pub id: FaceId,
    pub surface: Element,
    pub is_hollow: bool,
    /// The centroid of its boundary, without seams, which each export may put elsewhere.
    pub centre: Vec3,
    /// The mean outward normal along that boundary. It tells the halves of a hole apart, and is zero for a whole one.
    pub facing: Vec3,
    pub area: f64,
    pub bounds: Bounds,
    pub boundary: Vec<[Vec3; 2]>,
    /// In order, by their places in the graph.
    pub neighbours: Vec<(FaceId, Corners)>,
}

impl GraphFace {
    pub fn is_plane(&self) -> bool {
        self.surface.kind == EntityType::Plane
    }

    /// What no edit of a face changes.
    pub fn label(&self) -> (u8, bool) {
        (self.surface.kind as u8, self.is_hollow)
    }

    pub fn corners_with(&self, other: FaceId) -> Option<Corners> {
        let place = self.neighbours.binary_search_by_key(&other, |neighbour| neighbour.0).ok()?;
        Some(self.neighbours[place].1)
    }

    /// The cosine of the angle between two normals or axes. An axis may point either way.
    pub fn alignment(&self, other: &Self) -> f64 {
        let cos = self.surface.direction.dot(&other.surface.direction);
        match self.surface.kind {
            EntityType::Plane => cos,
            kind if kind.has_direction() => cos.abs(),
            _ => 1.0,
        }
    }

    pub fn moved(&self, placement: &Isometry3<f64>) -> Self {
        let boundary: Vec<_> = self.boundary.iter().map(|ends| ends.map(|end| placed(placement, &end))).collect();
        let moved = self.moved_without_boundary(placement);
        Self { bounds: bounds_of(&boundary, moved.centre), boundary, neighbours: self.neighbours.clone(), ..moved }
    }

    /// Enough to compare surfaces, in constant time.
    pub fn moved_without_boundary(&self, placement: &Isometry3<f64>) -> Self {
        let (surface, centre) = (self.surface.moved(placement), placed(placement, &self.centre));
        let (boundary, neighbours, bounds) = (Vec::new(), Vec::new(), bounds_of(&[], centre));
        Self { surface, centre, facing: placement * self.facing, bounds, boundary, neighbours, ..*self }
    }

    fn new(brep: &Brep, id: FaceId) -> Self {
        let (face, edges) = (&brep.faces[id], &brep.face_edges[id]);
        let is_shared = |edge: &EdgeId| brep.edge_faces[*edge].len() > 1;
        let is_closed = face.surface.kind != EntityType::Plane && edges.iter().any(is_shared);
        let rim = edges.iter().filter(|edge| !is_closed || is_shared(edge) || brep.edges[**edge].is_free);
        let (mut length, mut moment, mut facing) = (0.0, Vec3::zeros(), Vec3::zeros());
        for &edge in rim {
            // A spline's own normal is unknown, and where it is a fillet its neighbours have the same.
            let across = brep.edge_faces[edge].iter().map(|&other| &brep.faces[other]);
            let known = [face].into_iter().chain(across).find(|own| own.surface.has_known_shape());
            for ends in brep.polylines[edge].windows(2) {
                let (middle, step) = ((ends[0] + ends[1]) / 2.0, (ends[1] - ends[0]).norm());
                length += step;
                moment += middle * step;
                facing += known.and_then(|known| normal_at(known, &middle)).unwrap_or_default() * step;
            }
        }
        let segments = edges.iter().flat_map(|&edge| brep.polylines[edge].windows(2));
        let boundary: Vec<_> = segments.map(|ends| [ends[0], ends[1]]).collect();
        let centre = if length > 0.0 { moment / length } else { face.centre };
        Self {
            id,
            surface: face.surface,
            is_hollow: face.is_hollow && face.surface.has_known_shape() && face.surface.kind != EntityType::Plane,
            centre,
            facing: facing / length.max(f64::MIN_POSITIVE),
            area: face.area,
            bounds: bounds_of(&boundary, centre),
            boundary,
            neighbours: Vec::new(),
        }
    }
}

pub(in crate::matching) fn placed(placement: &Isometry3<f64>, point: &Vec3) -> Vec3 {
    placement.transform_point(&(*point).into()).coords
}

fn bounds_of(boundary: &[[Vec3; 2]], centre: Vec3) -> Bounds {
    Bounds::around(boundary.iter().flatten().copied().chain([centre]))
}

fn normal_at(face: &Face, point: &Vec3) -> Option<Vec3> {
    let is_inverted = face.is_hollow && face.surface.kind != EntityType::Plane;
    face.surface.surface_offset(point).map(|offset| if is_inverted { -offset.normal } else { offset.normal })
}

/// The sine of the angle by which the surface turns at an edge of `own`: positive at an outside corner.
fn bend(brep: &Brep, edge: EdgeId, own: FaceId, other: FaceId) -> Option<f64> {
    let points = &brep.polylines[edge];
    let middle = points.len() / 2;
    let along = (points.get(middle + 1).or(points.last())? - points.get(middle.checked_sub(1)?)?).try_normalize(0.0)?;
    let at = brep.edge_middle(edge);
    let sine = normal_at(&brep.faces[own], &at)?.cross(&normal_at(&brep.faces[other], &at)?).dot(&along);
    Some(if brep.edges[edge].left_face == Some(own) { sine } else { -sine })
}

/// Some faces of a shape. Within matching, a [`FaceId`] is a place in such a graph.
#[derive(Clone, Default)]
pub(super) struct FaceGraph {
    pub faces: Vec<GraphFace>,
}

impl std::ops::Index<FaceId> for FaceGraph {
    type Output = GraphFace;

    fn index(&self, face: FaceId) -> &GraphFace {
        &self.faces[face]
    }
}

impl FaceGraph {
    /// `members` are in order, and include each other's neighbours.
    pub fn new(brep: &Brep, members: &[FaceId]) -> Self {
        let mut bends: Vec<Vec<(FaceId, f64)>> = vec![Vec::new(); members.len()];
        for (&own, place) in members.iter().zip(FaceId::all()) {
            for &edge in &brep.face_edges[own] {
                for &other in brep.edge_faces[edge].iter().filter(|&&other| other != own) {
                    let sine = bend(brep, edge, own, other).unwrap_or_default();
                    let across = FaceId::new(members.partition_point(|&member| member < other));
                    bends[place].push((across, sine));
                    bends[across].push((place, sine));
                }
            }
        }
        let neighbour = |edges: &[(FaceId, f64)]| {
            let outside = edges.iter().any(|edge| edge.1 > SMOOTH_CORNER);
            let inside = edges.iter().any(|edge| edge.1 < -SMOOTH_CORNER);
            (edges[0].0, Corners { outside, inside })
        };
        let face = |(&id, mut bends): (&FaceId, Vec<(FaceId, f64)>)| {
            bends.sort_unstable_by_key(|bend| bend.0);
            let neighbours = bends.chunk_by(|a, b| a.0 == b.0).map(neighbour).collect();
            GraphFace { neighbours, ..GraphFace::new(brep, id) }
        };
        Self { faces: members.iter().zip(bends).map(face).collect() }
    }

    pub fn union<'a>(graphs: impl Iterator<Item = &'a Self>) -> Self {
        let mut faces = Vec::new();
        for graph in graphs {
            let start = faces.len();
            faces.extend(graph.faces.iter().cloned());
            let neighbours = faces[start..].iter_mut().flat_map(|face: &mut GraphFace| &mut face.neighbours);
            neighbours.for_each(|(other, _)| *other = FaceId::new(start + other.index()));
        }
        Self { faces }
    }

    pub fn ids(&self) -> impl Iterator<Item = FaceId> + Clone + use<> {
        FaceId::below(self.faces.len())
    }

    pub fn beside(&self, face: FaceId) -> impl Iterator<Item = FaceId> + '_ {
        self[face].neighbours.iter().map(|neighbour| neighbour.0)
    }

    pub fn moved(&self, placement: &Isometry3<f64>) -> Self {
        Self { faces: self.faces.iter().map(|face| face.moved(placement)).collect() }
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.faces.iter().flat_map(|face| [face.bounds.low, face.bounds.high]))
    }
}
