//! The constraint file's own lines, on the new shape.

use super::Transfer;
use crate::base::error::Inert;
use crate::base::ids::{EntityId, Id};
use crate::base::lists::distinct;
use crate::constraint::Constraint;
use crate::model::{Line, Statement};
use crate::notation::ValueWriter;
use std::collections::HashMap;
use std::sync::Arc;

impl Transfer<'_> {
    /// For after the constraints have been carried.
    pub(super) fn carried_script(&self) -> Vec<Arc<Line>> {
        let deleted = || {
            let deletions = self.changes.iter().filter(|change| change.after.is_none());
            deletions.filter_map(|change| Some((change.before.as_ref()?, change.reason.as_str())))
        };
        let mut dropped: HashMap<&str, _> = deleted().map(|pair| (pair.0.id(), pair)).collect();
        let carry = |line: &Arc<Line>| match &line.statement {
            Statement::Ignore(elements) => self.ignore_line(line, elements),
            Statement::InstancesFollow | Statement::Rigid(_) => self.components_line(line),
            Statement::Constraint(written) => match dropped.remove(written.constraint.id()) {
                Some((constraint, reason)) => self.comment(constraint, reason, &line.comment),
                None => Arc::clone(line),
            },
            _ => Arc::clone(line),
        };
        let mut script: Vec<_> = self.old.origin.script.iter().map(carry).collect();
        // What was inferred and never written down can be inferred again.
        let unwritten =
            deleted().filter(|(constraint, _)| dropped.contains_key(constraint.id()) && !constraint.inferred);
        script.extend(unwritten.map(|(constraint, reason)| self.comment(constraint, reason, "")));
        script
    }

    /// It does not start like a constraint's line, for its faces have their old numbers.
    fn comment(&self, constraint: &Constraint, reason: &str, remark: &str) -> Arc<Line> {
        let tail = ValueWriter::new(self.old).tail(constraint, None);
        let text = format!("{} was dropped ({reason}); on the old shape: {}{tail}", constraint.id, constraint.call());
        let comment = format!("# {}  {remark}", Inert(&text)).trim_end().to_owned();
        Arc::new(Line { code: String::new(), comment, statement: Statement::Blank })
    }

    fn ignore_line(&self, line: &Arc<Line>, elements: &[EntityId]) -> Arc<Line> {
        let images = elements.iter().flat_map(|&element| self.fates[element.index() - 1].images());
        let images: Vec<EntityId> =
            images.map(|face| face.entity()).filter(|&element| self.new.is_ignored[element]).collect();
        if images == *elements && elements.iter().all(|&element| self.old.id(element) == self.new.id(element)) {
            return Arc::clone(line);
        }
        line.rewritten(Statement::Ignore(distinct(images.into_iter())))
    }
}
