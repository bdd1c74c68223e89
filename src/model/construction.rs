//! A shape's construction geometry: straight edges, circles and points that belong to no face.
//!
//! Each is an entity only while a constraint is on it. Otherwise the centre lines and datum targets that
//! exporters leave in a file would make every such part loose.

use super::ModelData;
use crate::base::ids::{EntityId, Id};
use crate::brep::Brep;
use crate::geometry::Operand;
use std::sync::Arc;

impl ModelData {
    /// Its elements follow the faces.
    fn first_construction(&self) -> usize {
        self.brep.as_ref().map_or(self.elements.len(), |brep| brep.faces.len() + 1)
    }

    pub fn construction(&self) -> impl Iterator<Item = EntityId> + Clone + use<> {
        (self.first_construction()..self.elements.len()).map(EntityId::new)
    }

    /// A shape's faces, or a model file's entities.
    pub fn not_construction(&self) -> impl Iterator<Item = EntityId> + Clone + use<> {
        (1..self.first_construction()).map(EntityId::new)
    }

    pub fn is_construction(&self, element: EntityId) -> bool {
        element.index() >= self.first_construction()
    }

    /// The model with these elements taking part, if any of them does not yet.
    pub fn with_construction(&self, elements: &[EntityId]) -> Option<Self> {
        let is_idle = |element: &&EntityId| self.is_construction(**element) && self.is_ignored[**element];
        let mut idle = elements.iter().filter(is_idle).peekable();
        let mut model = idle.peek().map(|_| self.clone())?;
        idle.for_each(|&element| model.is_ignored[element] = false);
        Some(model)
    }

    pub(super) fn add_construction(&mut self, brep: &Brep) {
        let names = Arc::make_mut(&mut self.names);
        for (name, element) in brep.construction().filter(|(_, element)| element.check().is_ok()) {
            names.operands.insert(name.to_string(), Operand::Base(EntityId::new(self.elements.len())));
            names.ids.push(name.to_string());
            self.elements.push(element);
            self.is_ignored.push(true);
        }
    }

    /// Makes what the constraints from `first` on name take part.
    pub(super) fn engage_construction(&mut self, first: usize) {
        let construction = self.first_construction()..self.elements.len();
        let links = if construction.is_empty() { &[] } else { &self.links[first..] };
        for operand in links.iter().flat_map(|link| &link.on) {
            operand.for_each_base(|base| self.is_ignored[base] &= !construction.contains(&base.index()));
        }
    }

    /// For after a constraint has gone or changed.
    pub(super) fn release_construction(&mut self) {
        let first = self.first_construction();
        self.is_ignored[first..].fill(true);
        self.engage_construction(0);
    }
}
