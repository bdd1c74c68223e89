//! The vertices, edges and centres that a dimension can be taken from.

use super::Reference;
use crate::base::ids::{EntityId, FaceId, VertexId};
use crate::base::lists::distinct;
use crate::base::tolerance::synthesis::SHARP_CORNER;
use crate::brep::{Brep, Curve, Name, Topology};
use crate::geometry::{EntityType, Operand};
use crate::model::ModelData;
use arrayvec::ArrayVec;
use nalgebra::Matrix3;
use std::cell::OnceCell;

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

/// The points and edges of each face. A repair asks for those of the same few faces again and again, so each is found
/// once, when it is first needed.
pub(crate) struct Landmarks<'a> {
    model: &'a ModelData,
    /// By entity.
    of_faces: OnceCell<Vec<OnceCell<Box<OfFace>>>>,
}

struct OfFace {
    centre: Option<Reference>,
    corners: Vec<Landmark>,
    edges: Vec<Landmark>,
    rims: Vec<Landmark>,
}

struct Landmark {
    name: Name,
    /// Those that cross at its corners.
    faces: ArrayVec<EntityId, 6>,
    reference: OnceCell<Option<Reference>>,
}

impl<'a> Landmarks<'a> {
    pub fn new(model: &'a ModelData) -> Self {
        Self { model, of_faces: OnceCell::new() }
    }

    /// As [`centre_of`].
    pub fn centre(&self, entity: EntityId) -> Option<&Reference> {
        self.of(entity).centre.as_ref()
    }

    /// The face's vertices at which just three usable faces cross.
    pub fn corners(&self, entity: EntityId, is_usable: impl Fn(EntityId) -> bool) -> impl Iterator<Item = &Reference> {
        self.usable(&self.of(entity).corners, is_usable)
    }

    /// The face's straight edges between such vertices.
    pub fn edges(&self, entity: EntityId, is_usable: impl Fn(EntityId) -> bool) -> impl Iterator<Item = &Reference> {
        self.usable(&self.of(entity).edges, is_usable)
    }

    /// The centres of the face's circular edges that lie on usable faces.
    pub fn rims(&self, entity: EntityId, is_usable: impl Fn(EntityId) -> bool) -> impl Iterator<Item = &Reference> {
        let centres = self.of(entity).rims.iter().filter_map(|rim| {
            rim.reference.get_or_init(|| named(self.model, &format!("Center({})", rim.name))).as_ref()
        });
        centres.filter(move |centre| matches!(centre.operand, Operand::Derived(_)) && centre.all_bases(&is_usable))
    }

    fn usable<'s>(
        &'s self,
        landmarks: &'s [Landmark],
        is_usable: impl Fn(EntityId) -> bool,
    ) -> impl Iterator<Item = &'s Reference> {
        let usable = landmarks.iter().filter(move |own| own.faces.iter().all(|&face| is_usable(face)));
        usable.filter_map(|own| own.reference.get_or_init(|| named(self.model, &own.name.to_string())).as_ref())
    }

    fn of(&self, entity: EntityId) -> &OfFace {
        let of_faces = self.of_faces.get_or_init(|| self.model.elements.iter().map(|_| OnceCell::new()).collect());
        of_faces[entity].get_or_init(|| Box::new(OfFace::new(self.model, entity)))
    }
}

impl OfFace {
    fn new(model: &ModelData, entity: EntityId) -> Self {
        let (corners, edges, rims) = Default::default();
        let mut found = Self { centre: centre_of(model, entity), corners, edges, rims };
        let Some(brep) = &model.brep else { return found };
        let edges = || model.edges(entity).iter().take(MOST_EDGES).map(|&index| (index, &brep.edges[index]));
        let vertices = distinct(edges().filter_map(|(_, edge)| edge.ends).flatten());
        let sharp: Vec<_> = vertices.into_iter().filter_map(|own| Some((own, sharp_corner(brep, own)?))).collect();
        let faces_at = |vertex: VertexId| sharp.iter().find(|corner| corner.0 == vertex).map(|corner| corner.1);
        let landmark = |name: Name, corners: &[[EntityId; 3]]| Landmark {
            name,
            faces: corners.as_flattened().iter().copied().collect(),
            reference: OnceCell::new(),
        };
        found
            .corners
            .extend(sharp.iter().map(|&(vertex, faces)| landmark(brep.name(Topology::Vertex, vertex), &[faces])));
        for (index, edge) in edges() {
            let name = brep.name(Topology::Edge, index);
            match (edge.curve, edge.ends.map(|ends| ends.map(faces_at))) {
                (Curve::Line, Some([Some(start), Some(end)])) => found.edges.push(landmark(name, &[start, end])),
                (Curve::Circle(_), _) => found.rims.push(landmark(name, &[])),
                _ => {}
            }
        }
        found
    }
}

/// The faces at a vertex, if they are just three planes or cylinders that cross well.
fn sharp_corner(brep: &Brep, vertex: VertexId) -> Option<[EntityId; 3]> {
    let &[a, b, c] = &brep.faces_at_vertex(vertex)[..] else { return None };
    let normal = |face: FaceId| {
        let surface = &brep.faces[face].surface;
        let is_simple = matches!(surface.kind, EntityType::Plane | EntityType::Cylinder);
        surface.surface_offset(&brep.vertices[vertex]).filter(|_| is_simple).map(|offset| offset.normal)
    };
    let volume = Matrix3::from_columns(&[normal(a)?, normal(b)?, normal(c)?]).determinant().abs();
    (volume > SHARP_CORNER).then(|| [a, b, c].map(FaceId::entity))
}
