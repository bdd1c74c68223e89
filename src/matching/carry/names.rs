//! The new names of the faces, edges and vertices that a constraint is on.

use super::{Followed, Transfer};
use crate::base::ids::{EdgeId, FaceId, Id, VertexId};
use crate::base::lists::distinct;
use crate::base::tolerance::matching::CLEARLY_NEARER;
use crate::base::words::ranges;
use crate::brep::{Brep, Name, Topology};
use crate::constraint::{Constraint, ConstraintType};
use crate::geometry::Vec3;
use crate::matching::Fate;
use crate::matching::faces::placed;

impl Transfer<'_> {
    pub(super) fn renamed(&self, constraint: &Constraint) -> Followed<Constraint> {
        let (mut on, mut sources): (Vec<String>, Vec<&str>) = (Vec::new(), Vec::new());
        for (place, name) in constraint.on.iter().enumerate() {
            let is_spare =
                constraint.kind == ConstraintType::Rigid && place > 0 && on.len() + constraint.on.len() - place > 2;
            let outcome = self.follow(name).and_then(|image| match on.iter().position(|known| *known == image) {
                Some(twin) => Err(format!("{} and {name} have merged into {image}", sources[twin])),
                None => Ok(image),
            });
            match outcome {
                Ok(image) => {
                    on.push(image);
                    sources.push(name);
                }
                Err(_) if is_spare => {}
                Err(reason) => return Err(reason),
            }
        }
        Ok(Constraint { on: on.into(), ..constraint.clone().converted(self.old.unit, self.new.unit) })
    }

    fn follow(&self, name: &str) -> Followed<String> {
        if let Ok(element) = self.old.base_named(name) {
            return self
                .follow_face(FaceId::new(element.index() - 1))
                .map(|image| self.new.id(image.entity()).to_owned());
        }
        match (self.old.brep.as_deref(), self.new.brep.as_deref(), Name::centred(name), Name::parse(name)) {
            (_, _, Some(inside), _) => self.follow(inside).map(|image| format!("Center({image})")),
            (Some(old), Some(new), _, Some(name)) => self.follow_boundary(old, new, name),
            _ => self.new.resolve(name, None).map(|(_, id)| id).map_err(|_| format!("{name} is gone")),
        }
    }

    fn follow_face(&self, face: FaceId) -> Followed<FaceId> {
        let id = self.old.id(face.entity());
        let names =
            |faces: &[FaceId]| ranges(&faces.iter().map(|&face| self.new.id(face.entity())).collect::<Vec<_>>(), 6);
        match &self.fates[face] {
            Fate::Becomes(images) => Ok(images[0]),
            Fate::Gone if self.old.is_construction(face.entity()) => Err(format!("{id} is gone, or has moved")),
            Fate::Gone => Err(format!("{id} is gone")),
            Fate::GoneOrMerged(faces) => Err(format!("{id} is gone, or has merged into the new {}", names(faces))),
            Fate::GoneOrMoved(face) => Err(format!("{id} is gone, or has become the new {}", names(&[*face]))),
            Fate::Ambiguous(faces) => Err(format!("{id} is ambiguous: it may have become the new {}", names(faces))),
        }
    }

    /// An edge or vertex becomes the one that lies on the images of its faces; of several, the clearly nearest.
    fn follow_boundary(&self, old: &Brep, new: &Brep, name: Name) -> Followed<String> {
        let is_edge = name.topology == Topology::Edge;
        let known = match name.topology {
            Topology::Edge => self.edges.get(name.index::<usize>()).and_then(|edge| edge.map(Id::index)),
            _ => self.vertices.get(name.index::<usize>()).and_then(|vertex| vertex.map(Id::index)),
        };
        if let Some(image) = known {
            return Ok(name.topology.name(image).to_string());
        }
        let faces = |shape: &Brep, index: usize| {
            if is_edge { shape.edge_faces[index].to_vec() } else { shape.faces_at_vertex(VertexId::new(index)) }
        };
        let place = |shape: &Brep, index: usize| {
            if is_edge { shape.edge_middle(EdgeId::new(index)) } else { shape.vertices[index] }
        };
        let curve = |shape: &Brep, index: usize| is_edge.then(|| std::mem::discriminant(&shape.edges[index].curve));
        let own = faces(old, name.index());
        own.iter()
            .try_for_each(|&face| self.follow_face(face).map(drop))
            .map_err(|reason| format!("{name} lay on a face that is lost: {reason}"))?;
        let images = own.first().map_or(&[][..], |&face| self.fates[face].images());
        let around = images.iter().flat_map(|&face| {
            if is_edge {
                Vec::from_iter(new.face_edges[face].iter().map(|edge| edge.index()))
            } else {
                new.vertices_of_face(face).into_iter().map(Id::index).collect()
            }
        });
        let fits = |&index: &usize| {
            let theirs = faces(new, index);
            curve(new, index) == curve(old, name.index())
                && own.iter().all(|&face| self.fates[face].images().iter().any(|image| theirs.contains(image)))
                && theirs.len() <= own.len() + usize::from(!is_edge)
        };
        // It has gone with the smallest of its faces, such as a hole with its rim, unless that was split.
        let motion = own.first().and_then(|face| self.motions.get(face.index())).copied().unwrap_or_default();
        let smallest = own.iter().min_by(|&&a, &&b| old.faces[a].area.total_cmp(&old.faces[b].area));
        let shift = smallest.map_or_else(Vec3::zeros, |&face| match self.fates[face].images() {
            &[image] => new.faces[image].centre - placed(&motion, &old.faces[face].centre),
            _ => Vec3::zeros(),
        });
        let expected = placed(&motion, &place(old, name.index())) + shift;
        let distance = |index: usize| (place(new, index) - expected).norm();
        let mut found: Vec<usize> = distinct(around).into_iter().filter(fits).collect();
        found.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        match found[..] {
            [] => Err(format!("{name} is gone")),
            [first, second, ..] if distance(second) < CLEARLY_NEARER * distance(first) + self.new.tolerance.length => {
                let names = [first, second].map(|index| name.topology.name(index).to_string());
                Err(format!("{name} is ambiguous: it may have become the new {}", names.join(" or ")))
            }
            [first, ..] => Ok(name.topology.name(first).to_string()),
        }
    }
}
