//! An assembly's settings, on the new shape. A component is known by its faces, since its number may have changed.

use super::Transfer;
use crate::base::error::Result;
use crate::base::ids::{Id, OccurrenceId};
use crate::base::lists::distinct;
use crate::model::{Assembled, Line, Statement};
use std::sync::Arc;

impl Transfer<'_> {
    /// The new components that these old ones became, sorted.
    fn successors(&self, components: &[OccurrenceId]) -> Vec<OccurrenceId> {
        let Some((old, new)) = self.old.assembly().zip(self.new.assembly()) else { return Vec::new() };
        let faces = components.iter().flat_map(|&own| old.occurrences[own].faces.clone());
        distinct(faces.flat_map(|face| self.fates[face].images()).filter_map(|face| new.occurrence_of(face.entity())))
    }

    /// For before the constraints are carried.
    pub(super) fn carry_components(&mut self) -> Result<()> {
        let Some(old) = &self.old.assembled else { return Ok(()) };
        let Ok(Assembled { mut is_rigid, .. }) = self.new.assembly_settings() else {
            self.warnings
                .push("the new shape has one component, so the lines about components were dropped".to_owned());
            return Ok(());
        };
        let rigid: Vec<OccurrenceId> =
            OccurrenceId::below(old.is_rigid.len()).filter(|&own| old.is_rigid[own]).collect();
        // Where all were rigid, so is one that is new.
        is_rigid.fill(rigid.len() == old.is_rigid.len());
        self.successors(&rigid).into_iter().for_each(|own| is_rigid[own] = true);
        self.new.assemble(Assembled { is_rigid, ..*old })
    }

    /// `line` is about components.
    pub(super) fn components_line(&self, line: &Arc<Line>) -> Arc<Line> {
        let Some((old, new)) = self.old.assembly().zip(self.new.assembly()) else {
            return line.rewritten(Statement::Blank);
        };
        let Statement::Rigid(components) = &line.statement else { return Arc::clone(line) };
        let is_all = components.len() == old.occurrences.len();
        let now = if is_all { new.ids().collect() } else { self.successors(components) };
        let is_same = old.occurrences.iter().map(|own| &own.name).eq(new.occurrences.iter().map(|own| &own.name));
        if is_same && now == *components { Arc::clone(line) } else { line.rewritten(Statement::Rigid(now)) }
    }
}
