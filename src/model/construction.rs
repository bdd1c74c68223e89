//! A shape's construction geometry: straight edges, circles and points that belong to no face.
//!
//! Each is an entity only while a constraint is on it. Otherwise the centre lines and datum targets that
//! exporters leave in a file would make every such part loose.

use super::ModelData;
use crate::brep::Brep;
use crate::geometry::Operand;
use std::ops::Range;
use std::sync::Arc;

impl ModelData {
    /// Its elements, which follow the faces.
    pub fn construction(&self) -> Range<u32> {
        let count = self.elements.len() as u32;
        self.brep.as_ref().map_or(count, |brep| brep.faces.len() as u32 + 1)..count
    }

    pub fn is_construction(&self, element: u32) -> bool {
        self.construction().contains(&element)
    }

    /// The model with these elements taking part, if any of them does not yet.
    pub fn with_construction(&self, elements: &[u32]) -> Option<Self> {
        let is_idle = |element: &&u32| self.is_construction(**element) && self.is_ignored[**element as usize];
        let mut idle = elements.iter().filter(is_idle).peekable();
        let mut model = idle.peek().map(|_| self.clone())?;
        idle.for_each(|&element| model.is_ignored[element as usize] = false);
        Some(model)
    }

    pub(super) fn add_construction(&mut self, brep: &Brep) {
        let names = Arc::make_mut(&mut self.names);
        for (name, element) in brep.construction().filter(|(_, element)| element.check().is_ok()) {
            names.operands.insert(name.to_string(), Operand::Base(self.elements.len() as u32));
            names.ids.push(name.to_string());
            self.elements.push(element);
            self.is_ignored.push(true);
        }
    }

    /// Makes what the constraints from `first` on name take part.
    pub(super) fn engage_construction(&mut self, first: usize) {
        let construction = self.construction();
        let links = if construction.is_empty() { &[] } else { &self.links[first..] };
        for operand in links.iter().flat_map(|link| &link.on) {
            operand.for_each_base(|base| self.is_ignored[base as usize] &= !construction.contains(&base));
        }
    }

    /// For after a constraint has gone or changed.
    pub(super) fn release_construction(&mut self) {
        let first = self.construction().start as usize;
        self.is_ignored[first..].fill(true);
        self.engage_construction(0);
    }
}
