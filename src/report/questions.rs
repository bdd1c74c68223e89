//! The two questions that an editor asks on every click.

use super::Report;
use crate::analysis::{Method, Verdict};
use crate::base::error::Result;
use crate::base::ids::EntityId;
use crate::base::progress::Progress;
use crate::constraint::{Constraint, ConstraintType, Link, Reading};
use crate::geometry::Operand;
use crate::model::ModelData;
use serde::Serialize;

/// What one more constraint would do.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Probe<'a> {
    /// How many equations it has.
    pub equations: usize,
    /// How many of those follow from the model's constraints.
    pub repeated: usize,
    /// Whether its value is among them. If not, it would repeat only an orientation or incidence.
    pub repeats_value: bool,
    /// The ids of a few constraints that it would repeat, those that give its value if any do; empty if it repeats none.
    pub group: Vec<&'a str>,
    /// Whether the geometry meets it.
    pub holds: bool,
}

impl Probe<'_> {
    /// Whether adding the constraint would raise the redundancy.
    pub fn is_redundant(&self) -> bool {
        self.repeated > 0
    }
}

impl Report {
    /// Whether every free motion of the model moves these entities as one body.
    ///
    /// A vertex, edge or centre stands for the faces that it follows.
    pub fn is_rigid(&self, entities: &[&str]) -> Result<bool> {
        let (model, mut bases) = (&*self.model.0, Vec::new());
        for name in entities {
            let (operand, _): (Operand, _) = model.resolve(name, None)?;
            model.check_operand(&operand, ConstraintType::Rigid)?;
            operand.for_each_base(|base| bases.push(base));
        }
        self.ask(&bases, |_, verdict| Ok(verdict.is_rigid(&bases)))
    }

    /// Whether one more constraint would raise the redundancy. The first questions about a loose component
    /// make up to three passes over it; beyond those the time does not grow with the model.
    pub fn is_redundant(&self, constraint: &Constraint) -> Result<bool> {
        let (link, _, bases) = self.resolve(constraint)?;
        self.ask(&bases, |model, verdict| {
            Ok(verdict.checked_gain(model.problem(), &link)?.is_some_and(|gain| gain.new < gain.equations))
        })
    }

    /// The same, and which constraints it would repeat. The time grows with the size of that group.
    pub fn probe(&self, constraint: &Constraint) -> Result<Probe<'_>> {
        let (link, reading, bases) = self.resolve(constraint)?;
        let holds = reading.miss.is_none();
        self.ask(&bases, |model, verdict| {
            let Some(gain) = verdict.checked_gain(model.problem(), &link)? else {
                let symmetry = link.on[0].element(&model.elements).map(|element| element.kind.symmetry());
                let equations = symmetry.map_or(0, |symmetry| 6 - symmetry.invariant_count());
                return Ok(Probe { equations, repeated: 0, repeats_value: false, group: Vec::new(), holds });
            };
            let repeated = gain.equations - gain.new;
            let repeats_value = repeated > 0 && verdict.repeats_value(model.problem(), &link)?;
            let group = if repeated > 0 {
                verdict.repeated_by(model.problem(), &link, repeats_value, Progress::SILENT)?
            } else {
                Vec::new()
            };
            Ok(Probe { equations: gain.equations, repeated, repeats_value, group: self.constraint_ids(&group), holds })
        })
    }

    /// A question about construction geometry that took no part in the analysis needs a new verdict.
    fn ask<T>(&self, bases: &[EntityId], question: impl FnOnce(&ModelData, &Verdict) -> Result<T>) -> Result<T> {
        match self.model.0.with_construction(bases) {
            Some(model) => question(&model, &Verdict::new(model.problem(), Method::Sparse, Progress::SILENT)?),
            None => question(&self.model.0, &self.diagnosis.verdict),
        }
    }

    /// Its link, how the geometry meets it, and the entities behind it.
    fn resolve(&self, constraint: &Constraint) -> Result<(Link, Reading, Vec<EntityId>)> {
        let (link, reading) =
            self.model.0.link(&mut constraint.clone()).map_err(|error| error.about(constraint.subject()))?;
        let mut bases = Vec::new();
        link.bases_into(&mut bases);
        Ok((link, reading, bases))
    }
}
