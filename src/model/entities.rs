//! Adding entities to a model, and leaving them out.

use super::ModelData;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::ids::{ConstraintId, EntityId, FaceId, Id};
use crate::base::tolerance::constraint::VERTEX_SLACK;
use crate::brep::{Brep, Topology};
use crate::geometry::{Derivation, Derived, Entity, EntityType, Operand};
use std::sync::Arc;

const MAX_ENTITIES: usize = 250_000;
const MAX_ID_LENGTH: usize = 200;
const MAX_FACES_OF_DERIVED: usize = 1000;

pub(super) fn check_id(id: &str) -> Result<()> {
    match id.trim().chars().count() {
        0 => Err(Error::invalid("its id is empty")),
        1..=MAX_ID_LENGTH => Ok(()),
        _ => Err(Error::new(ErrorKind::TooLarge, format!("its id is longer than {MAX_ID_LENGTH} characters"))),
    }
}

impl ModelData {
    pub fn check_entity_count(count: usize) -> Result<()> {
        if count > MAX_ENTITIES {
            return Err(Error::new(ErrorKind::TooLarge, format!("a model may have at most {MAX_ENTITIES} entities")));
        }
        Ok(())
    }

    #[cfg_attr(not(feature = "occt"), allow(dead_code))]
    pub fn from_brep(brep: Brep) -> Result<Self> {
        Self::check_entity_count(brep.faces.len())?;
        let mut model = Self::default();
        for (face, index) in brep.faces.iter().zip(FaceId::all()) {
            let id = brep.name(Topology::Face, index).to_string();
            face.surface.check().map_err(|error| error.about(&id))?;
            Arc::make_mut(&mut model.names).ids.push(id);
            model.elements.push(face.surface);
            model.is_ignored.push(false);
        }
        model.add_construction(&brep);
        model.origin.warnings.clone_from(&brep.warnings);
        model.brep = Some(Arc::new(brep));
        Ok(model)
    }

    pub fn add_entity(&mut self, id: &str, entity: &Entity) -> Result<()> {
        self.insert_entity(id, entity).map_err(|error| error.about(format_args!("entity {id}")))
    }

    fn insert_entity(&mut self, id: &str, entity: &Entity) -> Result<()> {
        check_id(id)?;
        if self.brep.is_some() {
            return Err(Error::invalid("a model read from a shape has that shape's faces and no other entities"));
        }
        if self.names.operands.contains_key(id) {
            return Err(Error::invalid("duplicate id: another entity has it already"));
        }
        let operand = if entity.kind.is_derived() {
            let derived = Arc::new(self.derive(id, entity)?);
            self.derived.push(Arc::clone(&derived));
            Operand::Derived(derived)
        } else {
            Self::check_entity_count(self.elements.len())?;
            self.elements.push(entity.to_element()?);
            self.is_ignored.push(false);
            Arc::make_mut(&mut self.names).ids.push(id.to_owned());
            Operand::Base(EntityId::new(self.elements.len() - 1))
        };
        let names = Arc::make_mut(&mut self.names);
        let alike = names.by_lower_case.entry(id.to_ascii_lowercase());
        alike.and_modify(|only| *only = None).or_insert_with(|| Some(operand.clone()));
        names.operands.insert(id.to_owned(), operand);
        Ok(())
    }

    fn derive(&self, id: &str, entity: &Entity) -> Result<Derived> {
        if !(1..=MAX_FACES_OF_DERIVED).contains(&entity.faces.len()) {
            return Err(Error::invalid(format!("it must name from 1 to {MAX_FACES_OF_DERIVED} faces")));
        }
        let faces = entity.faces.iter().map(|name| self.base_named(name)).collect::<Result<Vec<_>>>()?;
        if let Some(place) = (1..faces.len()).find(|&place| faces[..place].contains(&faces[place])) {
            return Err(Error::invalid(format!("it names {} twice", entity.faces[place])));
        }
        let derivation = match entity.kind {
            EntityType::Vertex => {
                Derivation::Vertex { near: entity.checked_point()?, apex_tolerance: self.tolerance.length }
            }
            EntityType::Edge => Derivation::Edge { ends: self.edge_ends(&entity.ends)? },
            _ => return self.center(id.to_owned(), faces),
        };
        let derived = Derived { id: id.to_owned(), faces, derivation };
        for end in if entity.kind == EntityType::Vertex {
            vec![&derived]
        } else {
            derived.ends().iter().map(Arc::as_ref).collect()
        } {
            let miss = end.stated_point().map_or(0.0, |point| end.miss(&derived.faces, &point, &self.elements));
            if miss > VERTEX_SLACK * self.tolerance.length {
                return Err(Error::invalid(format!("{} is {miss:.4} away from a face that it should lie on", end.id)));
            }
        }
        Ok(derived)
    }

    fn edge_ends(&self, names: &[String]) -> Result<[Arc<Derived>; 2]> {
        let vertex = |name: &String| match self.resolve(name, None)?.0 {
            Operand::Derived(derived) if derived.kind() == EntityType::Vertex => Ok(derived),
            _ => Err(Error::invalid(format!("its end {name} is not a vertex"))),
        };
        match names {
            [first, second] if first != second => Ok([vertex(first)?, vertex(second)?]),
            _ => Err(Error::invalid("it must have two different ends")),
        }
    }

    /// The centre of one face, or the point where the first face's axis meets the second, a plane.
    pub(super) fn center(&self, id: String, faces: Vec<EntityId>) -> Result<Derived> {
        use EntityType::*;
        let kinds: Vec<_> = faces.iter().map(|&face| self.elements[face].kind).collect();
        match kinds[..] {
            [Cone | Torus | Circle | Sphere] | [Line | Cylinder | Cone | Torus | Circle | Revolution, Plane] => {
                Ok(Derived { id, faces, derivation: Derivation::Center })
            }
            _ => Err(Error::invalid(format!(
                "{} is {}, which has no centre",
                self.id(faces[0]),
                kinds[0].with_article()
            ))
            .with_hint("a center is on one cone, torus, circle or sphere, or on a circular edge")),
        }
    }

    /// For each element, the first constraint that is on it.
    pub fn constraints_on_elements(&self) -> Vec<Option<ConstraintId>> {
        let mut first = vec![None; self.elements.len()];
        for index in self.shown_constraints().rev() {
            self.links[index].on.iter().for_each(|operand| operand.for_each_base(|base| first[base] = Some(index)));
        }
        first
    }

    pub fn ignore(&mut self, elements: &[EntityId]) -> Result<()> {
        self.ignore_unless_used(elements, &self.constraints_on_elements())
    }

    /// `used` is from [`ModelData::constraints_on_elements`], so that many calls need it only once.
    pub fn ignore_unless_used(&mut self, elements: &[EntityId], used: &[Option<ConstraintId>]) -> Result<()> {
        if let Some(&element) = elements.iter().find(|&&element| self.is_construction(element)) {
            let id = self.id(element);
            return Err(Error::invalid(format!("{id} is on no face, so it counts only while a constraint is on it")));
        }
        if let Some((element, index)) = elements.iter().find_map(|&element| Some((element, used[element]?))) {
            let (id, label) = (self.id(element), &self.constraints[index].id);
            return Err(Error::invalid(format!("{id} cannot be ignored, for {label} is on it")));
        }
        elements.iter().for_each(|&element| self.is_ignored[element] = true);
        Ok(())
    }
}
