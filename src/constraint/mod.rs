//! Constraints: their types, what each means on given geometry, and its equations.

mod about;
mod along;
mod between;
mod contact;
mod edge;
mod equations;
mod form;
mod kind;
mod pair;
mod read;
mod refusal;
mod rigid;
mod stated;
mod symmetric;
#[cfg(test)]
mod tests;

pub(crate) use along::has_one_place;
pub(crate) use equations::{Equations, MOST_EQUATIONS, Role};
pub(crate) use form::{Form, Miss, Reading};
pub use kind::ConstraintType;
pub use stated::Constraint;

use crate::base::ids::EntityId;
use crate::geometry::Operand;
use smallvec::SmallVec;

/// A constraint with its names resolved: all that the analysis needs of it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Link {
    pub kind: ConstraintType,
    pub on: SmallVec<[Operand; 2]>,
    pub value: Option<f64>,
    /// The geometry meets it anywhere between these.
    pub limits: Option<[f64; 2]>,
    /// Which of a torus's two radii `radius` means, where the value alone would not say.
    pub torus_radius: Option<u8>,
    /// It is only checked, and has no equations, as within a rigid component.
    pub is_reference: bool,
}

impl Link {
    pub fn new(kind: ConstraintType, on: impl IntoIterator<Item = Operand>) -> Self {
        Self { kind, on: on.into_iter().collect(), value: None, limits: None, torus_radius: None, is_reference: false }
    }

    /// Replaces `bases` by the distinct base entities behind the operands.
    #[inline]
    pub fn bases_into(&self, bases: &mut Vec<EntityId>) {
        bases.clear();
        if let [Operand::Base(first), Operand::Base(second)] = self.on[..] {
            return bases.extend([first, second]);
        }
        self.on.iter().for_each(|operand| operand.for_each_base(|base| bases.push(base)));
        bases.sort_unstable();
        bases.dedup();
    }
}
