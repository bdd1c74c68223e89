//! The numbers of an inferred file, and which dimensions share one.

use crate::base::ids::EntityId;
use crate::base::units::Quantity;
use crate::constraint::ConstraintType;
use smallvec::SmallVec;
use std::collections::HashMap;

/// Faces that play one part in a design.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Peers {
    /// Any of the planes that bound a solid.
    Outer,
    /// The faces of a group of holes.
    Group(usize),
    /// The patches that are congruent to this one.
    Congruent(EntityId),
    Alone(EntityId),
}

/// A reason for equal values to be one parameter. Values that are merely equal stay apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kinship {
    /// They are dimensions of one type within the features of one group.
    Within(usize, ConstraintType),
    /// They stand between faces that play the same two parts.
    Between([Peers; 2], ConstraintType),
    Wall,
    /// The angles of drills' points and countersinks, which are the tool's.
    Tool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct DesignValueId(usize);

/// A constant plus multiples of parameters.
#[derive(Clone, Debug, Default)]
pub(super) struct Formula {
    pub constant: f64,
    pub terms: SmallVec<[(DesignValueId, f64); 2]>,
}

impl Formula {
    pub fn times(&self, factor: f64) -> Self {
        Self {
            constant: self.constant * factor,
            terms: self.terms.iter().map(|&(id, own)| (id, own * factor)).collect(),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct DesignValue {
    /// The group whose name goes before `word`.
    pub group: Option<usize>,
    pub word: &'static str,
    pub quantity: Quantity,
    pub value: f64,
    pub kinship: Option<Kinship>,
    /// What its first use cost. The lower, the likelier that the designer typed it.
    pub cost: f64,
}

#[derive(Default)]
pub(super) struct DesignValues {
    all: Vec<DesignValue>,
    by_kinship: HashMap<Kinship, Vec<DesignValueId>>,
}

impl std::ops::Index<DesignValueId> for DesignValues {
    type Output = DesignValue;

    fn index(&self, id: DesignValueId) -> &DesignValue {
        &self.all[id.0]
    }
}

impl DesignValues {
    /// The parameter that a new one would repeat, to within `gap`.
    pub fn find(&self, new: &DesignValue, gap: f64) -> Option<DesignValueId> {
        self.by_kinship.get(&new.kinship?)?.iter().copied().find(|&id| (self[id].value - new.value).abs() <= gap)
    }

    pub fn find_or_add(&mut self, new: DesignValue, gap: f64) -> DesignValueId {
        self.find(&new, gap).unwrap_or_else(|| {
            let id = DesignValueId(self.all.len());
            new.kinship.into_iter().for_each(|kinship| self.by_kinship.entry(kinship).or_default().push(id));
            self.all.push(new);
            id
        })
    }

    pub fn value_of(&self, formula: &Formula) -> f64 {
        formula.constant + formula.terms.iter().map(|&(id, factor)| self[id].value * factor).sum::<f64>()
    }
}
