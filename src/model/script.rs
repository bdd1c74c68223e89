//! The lines of a constraint file, kept so that edits can be written back in the author's own layout.

use super::ParameterId;
use crate::base::ids::{EntityId, OccurrenceId};
use crate::base::units::Unit;
use crate::constraint::Constraint;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Line {
    /// Everything before the comment, with odd spaces and punctuation made plain.
    pub code: String,
    /// With its `#`; or empty.
    pub comment: String,
    pub statement: Statement,
}

impl Line {
    /// With no code, a line is written afresh from its statement; the spaces keep its comment apart.
    pub fn rewritten(&self, statement: Statement) -> Arc<Self> {
        let code = self.code[self.code.trim_end().len()..].to_owned();
        Arc::new(Self { code, comment: self.comment.clone(), statement })
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Blank,
    Units(Unit),
    Sizes {
        are_free: bool,
    },
    /// The elements that the line names.
    Ignore(Vec<EntityId>),
    InstancesFollow,
    /// The components that the line makes rigid.
    Rigid(Vec<OccurrenceId>),
    Parameter {
        id: ParameterId,
        /// Its expression's text as it was read, and where that is in the line.
        text: String,
        place: Range<usize>,
    },
    Constraint(Box<Written>),
}

/// A constraint as it was read, and where its pieces are in the line.
#[derive(Clone, Debug)]
pub(crate) struct Written {
    pub constraint: Constraint,
    pub is_labelled: bool,
    pub kind: Range<usize>,
    pub operands: Vec<Range<usize>>,
    /// Just after the closing bracket.
    pub call_end: usize,
    /// Its value without any tolerance; empty if it has none.
    pub nominal: Range<usize>,
    /// The unit of its value, and whether the line spells that out.
    pub unit: (Unit, bool),
}
