//! Entities and constraints together, validated.

mod annotation;
mod assembled;
mod constraints;
mod construction;
mod data;
mod edits;
mod entities;
pub(crate) mod expression;
mod moved;
mod parameters;
mod problem;
mod resolve;
mod script;
mod values;

pub use annotation::Annotation;
pub(crate) use assembled::Assembled;
pub(crate) use data::ModelData;
pub(crate) use edits::Edits;
pub(crate) use parameters::{ParameterId, Parameters};
pub(crate) use problem::Problem;
pub(crate) use script::{Line, Statement, Written};
pub use values::Parameter;
pub(crate) use values::suffix_for;

use crate::base::error::{Error, Result};
use crate::base::tolerance::Tolerance;
use crate::base::units::Unit;
use crate::constraint::{Constraint, ConstraintType};
use crate::geometry::Entity;
use edits::LastVerdict;
use std::sync::Arc;

/// Entities and the constraints on them.
///
/// A call that fails leaves the model as it was. Cloning is cheap: clones share their data until
/// one of them is changed.
///
/// ```
/// use flexion::{Entity, Model, State};
/// let mut model = Model::new();
/// model.add_entity("F1", Entity::plane([0.0, 0.0, 0.0], [0.0, 0.0, -1.0]))?;
/// model.add_entity("F2", Entity::plane([0.0, 0.0, 10.0], [0.0, 0.0, 1.0]))?;
/// model.add_constraints("Distance(F1, F2) = 10")?;
/// assert_eq!(model.analyze()?.state(), State::WellConstrained);
/// # Ok::<(), flexion::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Model(pub(crate) Arc<ModelData>, LastVerdict);

impl Model {
    /// An empty model in millimetres.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty model in `um`, `mm`, `cm`, `m`, `in` or `ft`.
    pub fn with_units(units: &str) -> Result<Self> {
        Ok(ModelData::new(Unit::named(units)?).into())
    }

    pub(crate) fn data_mut(&mut self) -> &mut ModelData {
        self.1 = LastVerdict::default();
        let data = Arc::make_mut(&mut self.0);
        data.drive_memo = Default::default();
        data
    }

    /// Runs a change of many steps, and keeps it only if all succeed.
    pub(crate) fn transact<T>(&mut self, change: impl FnOnce(&mut ModelData) -> Result<T>) -> Result<T> {
        let mut draft = ModelData::clone(&self.0);
        let outcome = change(&mut draft)?;
        self.replace_by(draft);
        Ok(outcome)
    }

    /// The unit of every length in the API. It is `mm` for a CAD file or shape.
    pub fn units(&self) -> &'static str {
        self.0.unit.symbol()
    }

    /// Whether the model was read from a CAD file or shape, and so knows its edges and vertices.
    pub fn has_shape(&self) -> bool {
        self.0.brep.is_some()
    }

    /// Adds an entity under a new id.
    pub fn add_entity(&mut self, id: &str, entity: Entity) -> Result<()> {
        self.data_mut().add_entity(id, &entity)
    }

    /// The entities with their ids, leaving out derived and ignored ones.
    pub fn entities(&self) -> impl Iterator<Item = (&str, Entity)> {
        self.0.entities().map(|index| (self.0.id(index), Entity::from(&self.0.elements[index])))
    }

    /// Leaves an entity that no constraint is on out of the analysis.
    pub fn ignore(&mut self, entity: &str) -> Result<()> {
        let index = self.0.base_named(entity)?;
        self.data_mut().ignore(&[index])?;
        self.data_mut().reassemble()
    }

    /// Adds a constraint, and returns its id.
    pub fn add_constraint(&mut self, constraint: Constraint) -> Result<String> {
        self.edit(|data, edits| {
            let index = data.add_constraint(constraint)?;
            edits.touch(&data.links[index]);
            Ok(data.constraints[index].id.clone())
        })
    }

    /// The constraints, in the order in which they were added.
    pub fn constraints(&self) -> &[Constraint] {
        &self.0.constraints[self.0.implied_count..]
    }

    /// The constraint with this id.
    pub fn constraint(&self, id: &str) -> Result<&Constraint> {
        Ok(&self.0.constraints[self.0.constraint_named(id)?])
    }

    /// Deletes a constraint.
    pub fn remove_constraint(&mut self, id: &str) -> Result<()> {
        let index = self.0.constraint_named(id)?;
        self.edit(|data, edits| {
            edits.remove(index, &data.links[index]);
            data.remove_constraints(&[index]);
            Ok(())
        })
    }

    /// States a constraint's value anew, in place of any expression; with `None` it is measured from the geometry.
    /// A tolerance moves with the value.
    pub fn set_value(&mut self, id: &str, value: Option<f64>) -> Result<()> {
        let index = self.0.constraint_named(id)?;
        let own = self.0.constraints[index].clone();
        let changed = match value {
            Some(value) => own.with_value(value),
            None => own.without_value(),
        };
        self.edit(|data, edits| {
            edits.touch(&data.links[index]);
            data.restate(index, changed).map(|()| edits.touch(&data.links[index]))
        })
    }

    /// Marks a constraint as one that no suggestion or repair may touch, or lifts the mark.
    pub fn set_locked(&mut self, id: &str, locked: bool) -> Result<()> {
        let index = self.0.constraint_named(id)?;
        self.edit(|data, _| {
            data.constraints[index].locked = locked;
            Ok(())
        })
    }

    /// Makes each radius and half-angle an unknown, or takes them as given, which is the default.
    pub fn set_free_sizes(&mut self, free: bool) {
        self.data_mut().sizes_are_free = free;
    }

    /// Sets how far geometry may be from a constraint and still meet it: a length in the model's
    /// unit and an angle in radians. The defaults are 1e-4 mm and 1e-5.
    pub fn set_tolerance(&mut self, length: f64, angle: f64) -> Result<()> {
        if !(length > 0.0 && length.is_finite() && angle > 0.0 && angle < 0.1) {
            let cause = format!("tolerances must be above 0, and the angle's below 0.1 rad, not {length} and {angle}");
            return Err(Error::invalid(cause));
        }
        self.data_mut().tolerance = Tolerance { length, angle };
        Ok(())
    }

    /// The tolerances for length and angle.
    pub fn tolerance(&self) -> (f64, f64) {
        (self.0.tolerance.length, self.0.tolerance.angle)
    }

    /// Every constraint on these entities that the geometry meets, with its value measured.
    pub fn fitting_constraints(&self, on: &[&str]) -> Result<Vec<Constraint>> {
        on.iter().try_for_each(|name| self.0.resolve(name, None).map(drop))?;
        let fitting = |kind: ConstraintType| {
            let mut constraint = Constraint::new(kind, on.iter().copied());
            let (_, reading) = self.0.link(&mut constraint).ok()?;
            constraint.value = reading.measured.map(crate::base::units::rounded);
            reading.miss.is_none().then_some(constraint)
        };
        Ok(ConstraintType::all().filter_map(fitting).collect())
    }
}

impl From<ModelData> for Model {
    fn from(data: ModelData) -> Self {
        Self(Arc::new(data), LastVerdict::default())
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (entities, constraints) = (self.0.entities().count(), self.constraints().len());
        out.debug_struct("Model").field("entities", &entities).field("constraints", &constraints).finish()
    }
}
