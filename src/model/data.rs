//! What a model holds.

use super::{Annotation, Line};
use crate::brep::{Bounds, Brep, Face};
use crate::constraint::{Constraint, ConstraintType, Link};
use crate::geometry::{Derived, Element, EntityType, Operand, Tolerance, Vec3};
use crate::units::{Quantity, Unit};
use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

/// The hidden entity that `fixed` ties to. It comes first, so face `F3` is element 3.
pub(crate) const GROUND: u32 = 0;

#[derive(Clone, Default)]
pub(super) struct Names {
    /// For each element.
    pub ids: Vec<String>,
    /// For a shape, only its construction geometry: its other names are numbers.
    pub operands: HashMap<String, Operand>,
}

#[derive(Clone)]
pub(crate) struct ModelData {
    pub unit: Unit,
    /// The unit of the constraint file, in which text shows lengths.
    pub shown_unit: Unit,
    pub sizes_are_free: bool,
    pub tolerance: Tolerance,
    pub elements: Vec<Element>,
    pub(super) names: Arc<Names>,
    /// Also true of the ground, and of construction geometry that no constraint is on.
    pub is_ignored: Vec<bool>,
    /// The derived entities that were added by name.
    pub derived: Vec<Arc<Derived>>,
    pub brep: Option<Arc<Brep>>,
    pub constraints: Vec<Constraint>,
    /// For each constraint.
    pub links: Vec<Link>,
    pub(super) constraint_index: HashMap<String, usize>,
    /// No `C<n>` below this is given out again.
    pub(super) next_label: u64,
    /// The constraint text that was added, kept so that it can be written back with its comments.
    pub script: Vec<Arc<Line>>,
    pub meta: Option<Arc<serde_json::Value>>,
    pub warnings: Vec<String>,
    /// What became of the file's PMI, once it has been added.
    pub annotations: Vec<Annotation>,
}

impl Default for ModelData {
    fn default() -> Self {
        Self::new(Unit::Millimetre)
    }
}

impl ModelData {
    pub fn new(unit: Unit) -> Self {
        let length = Unit::Millimetre.convert(Tolerance::MILLIMETRES.length, unit);
        Self {
            unit,
            shown_unit: unit,
            sizes_are_free: false,
            tolerance: Tolerance { length, ..Tolerance::MILLIMETRES },
            elements: vec![Element::new(EntityType::Freeform, Vec3::zeros(), Vec3::z())],
            names: Arc::new(Names { ids: vec!["ground".to_owned()], ..Names::default() }),
            is_ignored: vec![true],
            derived: Vec::new(),
            brep: None,
            constraints: Vec::new(),
            links: Vec::new(),
            constraint_index: HashMap::new(),
            next_label: 1,
            script: Vec::new(),
            meta: None,
            warnings: Vec::new(),
            annotations: Vec::new(),
        }
    }

    /// The elements that take part in the analysis.
    pub fn entities(&self) -> impl Iterator<Item = u32> + Clone + '_ {
        self.is_ignored.iter().zip(0..).filter(|(ignored, _)| !**ignored).map(|(_, index)| index)
    }

    /// The entities that were left out by name.
    pub fn ignored(&self) -> impl Iterator<Item = u32> + '_ {
        (1..self.construction().start).filter(|&element| self.is_ignored[element as usize])
    }

    pub fn id(&self, element: u32) -> &str {
        &self.names.ids[element as usize]
    }

    pub fn operand_id<'a>(&'a self, operand: &'a Operand) -> &'a str {
        match operand {
            Operand::Base(index) => self.id(*index),
            Operand::Derived(derived) => &derived.id,
        }
    }

    /// The elements, copied only if anything is fixed: the ground is then put among the model, which
    /// keeps the scaling sound.
    pub fn grounded_elements(&self) -> Cow<'_, [Element]> {
        let mut elements = Cow::Borrowed(&self.elements[..]);
        let fixed = self.links.iter().find(|link| link.kind == ConstraintType::Fixed);
        if let Some(fixed) = fixed.and_then(|link| link.on[0].element(&self.elements)) {
            elements.to_mut()[GROUND as usize].point = fixed.point;
        }
        elements
    }

    pub fn face(&self, element: u32) -> Option<&Face> {
        self.brep.as_ref()?.faces.get((element as usize).checked_sub(1)?)
    }

    /// The indices of the edges that bound an element's face; none if it is not a face.
    pub fn edges(&self, element: u32) -> &[u32] {
        self.face(element).and(self.brep.as_ref()).map_or(&[], |brep| &brep.face_edges[element as usize - 1])
    }

    /// The elements whose faces share an edge with this one's, in order.
    pub fn neighbours(&self, element: u32) -> impl Iterator<Item = u32> + '_ {
        let brep = self.face(element).and(self.brep.as_ref());
        brep.into_iter().flat_map(move |brep| brep.neighbours(element - 1)).map(|face| face + 1)
    }

    /// A value with its unit, as text shows it.
    pub fn show(&self, value: f64, quantity: Quantity) -> String {
        let value = if quantity == Quantity::Length { self.unit.convert(value, self.shown_unit) } else { value };
        quantity.show(value, self.shown_unit)
    }

    /// A millimetre in the model's unit.
    pub fn millimetre(&self) -> f64 {
        self.unit.millimetres().recip()
    }

    pub fn bounds(&self) -> Bounds {
        match &self.brep {
            Some(brep) => brep.bounds(),
            None => Bounds::around(self.entities().map(|index| self.elements[index as usize].point)),
        }
    }

    /// Half the diagonal of the model's box, and at least a millimetre.
    pub fn extent(&self) -> f64 {
        (self.bounds().diagonal() / 2.0).max(self.millimetre())
    }
}
