//! From the names that people type to operands.

use super::ModelData;
use crate::base::error::{Error, Result};
use crate::base::ids::{EdgeId, EntityId, FaceId, VertexId};
use crate::base::tolerance::constraint::APEX_SLACK;
use crate::brep::{Brep, Curve, Name, Topology};
use crate::constraint::ConstraintType;
use crate::geometry::{Derivation, Derived, EntityType, Operand};
use std::sync::Arc;

impl ModelData {
    /// The operand that a name means to a constraint of type `kind`, and the name's plain spelling.
    pub fn resolve(&self, name: &str, kind: Option<ConstraintType>) -> Result<(Operand, String)> {
        if let Some(operand) = self.names.operands.get(name) {
            return Ok((operand.clone(), name.to_owned()));
        }
        let centred = Name::centred(name);
        let Some(brep) = &self.brep else {
            let operand = self.loosely_named(centred.unwrap_or(name))?;
            let id = self.operand_id(operand);
            return match (centred, operand.base()) {
                (None, _) => Ok((operand.clone(), id.to_owned())),
                (Some(_), Some(face)) => self.center_operand(id, vec![face]),
                (Some(_), None) => Err(Error::invalid(format!("{id} has no centre"))),
            };
        };
        let name = numbered(brep, centred.unwrap_or(name))?;
        let local = Name { number: name.number - brep.numbered_after[name.topology as usize], ..name };
        let (face, edge, vertex): (FaceId, EdgeId, VertexId) = (local.index(), local.index(), local.index());
        let id = name.to_string();
        let derived = |derived: Derived| Ok((Operand::Derived(Arc::new(derived)), name.to_string()));
        if let Some(construction) = self.names.operands.get(&id).and_then(Operand::base) {
            return match centred {
                None => Ok((Operand::Base(construction), id)),
                Some(_) => self.center_operand(&id, vec![construction]),
            };
        }
        match (name.topology, centred) {
            (Topology::Vertex, None) if brep.faces_at_vertex(vertex).is_empty() => {
                Err(Error::invalid(format!("{id} is the end of an edge that is on no face"))
                    .with_hint("constrain the edge itself"))
            }
            (Topology::Face, None) => Ok((Operand::Base(face.entity()), id)),
            (Topology::Face, Some(_)) => self.center_operand(&id, vec![face.entity()]),
            (Topology::Vertex, None) => derived(self.vertex(brep, vertex)),
            (Topology::Edge, _) => match (brep.edges[edge].curve, brep.edges[edge].ends) {
                (Curve::Line, Some(ends)) if centred.is_none() => {
                    let faces = self.locating_faces(brep.edge_faces[edge].iter().copied());
                    let ends = ends.map(|end| Arc::new(self.vertex(brep, end)));
                    derived(Derived { id, faces, derivation: Derivation::Edge { ends } })
                }
                (Curve::Circle(_), _) => {
                    self.circular_edge(brep, edge, centred.is_some() || kind == Some(ConstraintType::Concentric), kind)
                }
                _ if centred.is_some() => Err(Error::invalid(format!("{id} is not circular, so it has no centre"))),
                _ => Err(Error::invalid(format!("{id} is neither straight nor circular"))),
            },
            (Topology::Vertex, Some(_)) => Err(Error::invalid(format!("{id} has no centre"))),
        }
    }

    /// The element of a name that is not a derived entity's.
    pub fn base_named(&self, name: &str) -> Result<EntityId> {
        let (operand, id) = self.resolve(name, None)?;
        let base = operand.base().filter(|&base| self.id(base) == id);
        base.ok_or_else(|| Error::invalid(format!("{id} follows its faces; name those instead")))
    }

    /// A name in another letter case, or `Face3` for `F3`.
    fn loosely_named(&self, name: &str) -> Result<&Operand> {
        let operands = &self.names.operands;
        let spellings = [Some(name.trim().to_owned()), Name::parse(name).map(|name| name.to_string())];
        if let Some(operand) = spellings.iter().flatten().find_map(|spelling| operands.get(spelling)) {
            return Ok(operand);
        }
        if let Some(Some(only)) = self.names.by_lower_case.get(&name.trim().to_ascii_lowercase()) {
            return Ok(only);
        }
        let ids = self.names.ids[1..].iter().chain(self.derived.iter().map(|derived| &derived.id));
        Err(Error::invalid(format!("unknown entity `{name}`")).suggesting(name, ids.map(String::as_str)))
    }

    fn center_operand(&self, of: &str, faces: Vec<EntityId>) -> Result<(Operand, String)> {
        let id = format!("Center({of})");
        Ok((Operand::Derived(Arc::new(self.center(id.clone(), faces)?)), id))
    }

    /// Of these faces of the shape, the elements that say where a point on them is.
    fn locating_faces(&self, faces: impl Iterator<Item = FaceId>) -> Vec<EntityId> {
        let locates = |&element: &EntityId| !self.is_ignored[element] && self.elements[element].has_known_shape();
        faces.map(FaceId::entity).filter(locates).collect()
    }

    fn vertex(&self, brep: &Brep, index: VertexId) -> Derived {
        let derivation =
            Derivation::Vertex { near: brep.vertices[index], apex_tolerance: APEX_SLACK * self.tolerance.length };
        let faces = self.locating_faces(brep.faces_at_vertex(index).into_iter());
        Derived { id: brep.name(Topology::Vertex, index).to_string(), faces, derivation }
    }

    /// A circular edge stands for the face that shares its axis. Its centre is where that meets its plane.
    fn circular_edge(
        &self,
        brep: &Brep,
        edge: EdgeId,
        is_centre: bool,
        kind: Option<ConstraintType>,
    ) -> Result<(Operand, String)> {
        let id = brep.name(Topology::Edge, edge).to_string();
        let is_usable = |face: FaceId| !self.is_ignored[face.entity()];
        let kind_of = |face: FaceId| brep.faces[face].surface.kind;
        let face = brep.face_on_axis_of(edge, is_usable).ok_or_else(|| {
            Error::invalid(format!(
                "{id} lies on no cylinder, cone, torus or surface of revolution that shares its axis"
            ))
        })?;
        if is_centre {
            let mut faces = brep.edge_faces[edge].iter().copied();
            let plane = faces.find(|&face| is_usable(face) && kind_of(face) == EntityType::Plane);
            let plane =
                plane.ok_or_else(|| Error::invalid(format!("{id} lies on no plane, so nothing places its centre")))?;
            return self.center_operand(&id, vec![face.entity(), plane.entity()]);
        }
        if kind.is_some_and(|kind| kind.is_size() || kind == ConstraintType::Tangent)
            && kind_of(face) != EntityType::Cylinder
        {
            return Err(Error::invalid(format!("{id} lies on no cylinder, so its radius is no face's size")));
        }
        Ok((Operand::Base(face.entity()), id))
    }

    /// Fails, with the reason, unless its faces determine a derived entity.
    pub fn check_determined(&self, derived: &Derived) -> Result<()> {
        if derived.element(&self.elements).is_some() {
            return Ok(());
        }
        let faces: Vec<&str> = derived.faces.iter().map(|&face| self.id(face)).collect();
        let shaped = derived.faces.iter().filter(|&&face| self.elements[face].has_known_shape()).count();
        let needed = if derived.kind() == EntityType::Vertex { 3 } else { 2 };
        let reason = if shaped < needed {
            format!("it needs {needed} that are neither freeform nor ignored, and has {shaped}")
        } else {
            format!("{} are tangent there", faces.join(", "))
        };
        Err(Error::invalid(format!("{} is not determined by its faces: {reason}", derived.id))
            .with_hint("constrain the faces themselves"))
    }
}

fn numbered(brep: &Brep, text: &str) -> Result<Name> {
    let Some(name) = Name::parse(text.trim()) else {
        if let Some(Ok([component, ..])) = brep.assembly().map(|own| own.named(text)).as_ref().map(|own| own.as_deref())
        {
            let faces = brep.assembly().map(|own| own.occurrences[*component].face_names()).unwrap_or_default();
            return Err(Error::invalid(format!("`{text}` is a component, and a mate is between faces"))
                .with_hint(format!("its faces are {faces}")));
        }
        let digits = text.trim_start_matches(|c: char| !c.is_ascii_digit());
        let spellings = ["F", "Face", "E", "Edge", "V", "Vertex"].map(|word| format!("{word}{digits}"));
        let error = Error::invalid(format!("unknown entity `{text}`"))
            .with_hint("faces, edges and vertices are named like F3, E3 and V3, or Face3, Edge3 and Vertex3");
        return Err(if digits.parse::<u64>().is_ok() {
            error.suggesting(text, spellings.iter().map(String::as_str))
        } else {
            error
        });
    };
    let count = [brep.faces.len(), brep.edges.len(), brep.vertices.len()][name.topology as usize] as u64;
    let before = brep.numbered_after[name.topology as usize];
    if (before + 1..=before + count).contains(&name.number) {
        return Ok(name);
    }
    let error = Error::invalid(format!("unknown entity `{text}`: the shape has {count} {}", name.topology.plural()));
    let nearest = Name { number: name.number.min(count).max(1), ..name };
    Err(if count == 0 {
        error
    } else {
        error.with_hint(format!("the nearest name is `{nearest}`; `flexion faces` lists them all"))
    })
}
