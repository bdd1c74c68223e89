//! Writes what follows a constraint's closing bracket: its value, tolerance and marks.

use crate::base::units::{Quantity, Unit, WRITTEN_PLACES};
use crate::constraint::Constraint;
use crate::model::ModelData;

/// Where a method takes `spelled`, that is a unit to write after a length. Without it the length is bare.
#[derive(Clone, Copy)]
pub(crate) struct ValueWriter {
    model_unit: Unit,
    text_unit: Unit,
}

impl ValueWriter {
    pub fn new(model: &ModelData) -> Self {
        Self { model_unit: model.unit, text_unit: model.text_unit() }
    }

    pub fn tail(self, constraint: &Constraint, spelled: Option<Unit>) -> String {
        let value = self.nominal(constraint, spelled).map(|nominal| format!(" = {nominal}"));
        value.unwrap_or_default() + &self.tolerance(constraint, spelled) + &marks(constraint)
    }

    pub fn nominal(self, constraint: &Constraint, spelled: Option<Unit>) -> Option<String> {
        let number = |unit: Unit| Some(constraint.number(constraint.nominal()?, self.model_unit, unit, WRITTEN_PLACES));
        match spelled.filter(|_| constraint.kind.quantity() == Some(Quantity::Length)) {
            _ if constraint.expression.is_some() => constraint.expression.clone(),
            Some(unit) => Some(format!("{} {}", number(unit)?, unit.symbol())),
            None => number(self.text_unit),
        }
    }

    /// It is in the unit of the number before it.
    pub fn tolerance(self, constraint: &Constraint, spelled: Option<Unit>) -> String {
        let unit = spelled.filter(|_| constraint.expression.is_none()).unwrap_or(self.text_unit);
        constraint.tolerance(self.model_unit, unit, WRITTEN_PLACES)
    }
}

pub(super) fn marks(constraint: &Constraint) -> String {
    let words = [(constraint.inferred, " inferred"), (constraint.locked, " locked")];
    words.map(|(is_marked, word)| if is_marked { word } else { "" }).concat()
}
