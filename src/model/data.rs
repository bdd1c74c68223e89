//! What a model holds.

use super::{Annotation, Assembled, Line, Parameters, Problem};
use crate::base::ids::{ConstraintId, EdgeId, EntityId, FaceId, Id};
use crate::base::memo::Memo;
use crate::base::tolerance::Tolerance;
use crate::base::units::{Quantity, Unit};
use crate::brep::{Bounds, Brep, Face, rank_of_area};
use crate::constraint::{Constraint, Link};
use crate::geometry::{Derived, Element, EntityType, Operand, Vec3};
use std::collections::HashMap;
use std::sync::Arc;

#[derive(Clone, Default)]
pub(super) struct Names {
    /// For each element.
    pub ids: Vec<String>,
    /// For a shape, only its construction geometry: its other names are numbers.
    pub operands: HashMap<String, Operand>,
    /// Each id in lower case, with its operand; `None` where several ids differ only in case.
    pub by_lower_case: HashMap<String, Option<Operand>>,
}

/// What a model keeps of the files that it came from. The solver and the analysis see none of it.
#[derive(Clone, Default)]
pub(crate) struct Origin {
    /// The constraint text that was added, kept so that it can be written back with its comments.
    pub script: Vec<Arc<Line>>,
    pub meta: Option<Arc<serde_json::Value>>,
    pub warnings: Vec<String>,
    /// What became of the file's PMI, once it has been added.
    pub annotations: Vec<Annotation>,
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
    pub parameters: Arc<Parameters>,
    pub constraints: Vec<Constraint>,
    /// For each constraint.
    pub links: Vec<Link>,
    pub(super) constraint_index: Arc<HashMap<String, ConstraintId>>,
    /// No `C<n>` below this is given out again.
    pub(super) next_label: u64,
    /// Whether any constraint ties an entity to the ground.
    pub(super) is_grounded: bool,
    /// `None` unless the constraints speak of an assembly's components.
    pub assembled: Option<Assembled>,
    /// So many of the first constraints hold components rigid. They are not in `constraint_index`.
    pub(super) implied_count: usize,
    pub origin: Origin,
    /// What one drive sets up for the next.
    pub drive_memo: Memo,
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
            parameters: Arc::default(),
            constraints: Vec::new(),
            links: Vec::new(),
            constraint_index: Arc::default(),
            next_label: 1,
            is_grounded: false,
            assembled: None,
            implied_count: 0,
            origin: Origin::default(),
            drive_memo: Memo::default(),
        }
    }

    pub fn problem(&self) -> Problem<'_> {
        Problem {
            elements: &self.elements,
            is_ignored: &self.is_ignored,
            links: &self.links,
            sizes_are_free: self.sizes_are_free,
            tolerance: self.tolerance,
            millimetre: self.millimetre(),
            brep: self.brep.as_deref(),
            assembly: self.assembly_in_use(),
        }
    }

    /// The elements that take part in the analysis.
    pub fn entities(&self) -> impl Iterator<Item = EntityId> + Clone + '_ {
        self.problem().entities()
    }

    pub fn constraint_ids(&self) -> impl DoubleEndedIterator<Item = ConstraintId> + ExactSizeIterator + Clone + use<> {
        ConstraintId::below(self.links.len())
    }

    /// The entities that were left out by name.
    pub fn ignored(&self) -> impl Iterator<Item = EntityId> + '_ {
        self.not_construction().filter(|&entity| self.is_ignored[entity])
    }

    pub fn id(&self, element: EntityId) -> &str {
        &self.names.ids[element]
    }

    pub fn operand_id<'a>(&'a self, operand: &'a Operand) -> &'a str {
        match operand {
            Operand::Base(index) => self.id(*index),
            Operand::Derived(derived) => &derived.id,
        }
    }

    pub fn face(&self, entity: EntityId) -> Option<&Face> {
        self.problem().face(entity)
    }

    /// The shape, and the face of it that an entity is.
    pub fn shape_face(&self, entity: EntityId) -> Option<(&Brep, FaceId)> {
        self.face(entity).and(self.brep.as_deref()).zip(entity.face())
    }

    /// The edges that bound an entity's face; none if it is not a face.
    pub fn edges(&self, entity: EntityId) -> &[EdgeId] {
        self.shape_face(entity).map_or(&[], |(brep, face)| &brep.face_edges[face])
    }

    /// The entities whose faces share an edge with this one's, in order.
    pub fn neighbours(&self, entity: EntityId) -> impl Iterator<Item = EntityId> + '_ {
        self.shape_face(entity).into_iter().flat_map(|(brep, face)| brep.neighbours(face)).map(FaceId::entity)
    }

    /// Greater for a larger face, and equal for two that differ only by noise.
    pub fn area_rank(&self, entity: EntityId) -> i64 {
        self.face(entity).map_or(0, |face| rank_of_area(face.area))
    }

    /// In the order in which they would serve as datums: planes before others, and the larger first.
    pub fn largest_planes_first(&self, entities: impl Iterator<Item = EntityId>) -> Vec<EntityId> {
        let mut order: Vec<EntityId> = entities.collect();
        order.sort_by_cached_key(|&entity| (self.elements[entity].kind != EntityType::Plane, -self.area_rank(entity)));
        order
    }

    /// A value with its unit, as text shows it.
    pub fn show(&self, value: f64, quantity: Quantity) -> String {
        quantity.show(quantity.convert(value, self.unit, self.shown_unit), self.shown_unit)
    }

    /// A millimetre in the model's unit.
    pub fn millimetre(&self) -> f64 {
        self.unit.millimetres().recip()
    }

    pub fn bounds(&self) -> Bounds {
        self.problem().bounds()
    }

    /// Half the diagonal of the model's box, and at least a millimetre.
    pub fn extent(&self) -> f64 {
        self.problem().extent()
    }
}
