//! An assembly's constraints: each part's own, once, and between components only the mates that contact gives.

pub(crate) mod contacts;
mod dimensioning;
mod infer;
mod mates;
mod overlap;
mod pose;

use crate::analysis::JointFreedom;
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, OccurrenceId};
use crate::base::progress::Progress;
use crate::brep::Assembly;
use crate::model::{Assembled, Model, ModelData};
use mates::Mater;
use std::collections::HashSet;

impl ModelData {
    /// The present settings, with instances following unless some that would have constraints of their own.
    pub(super) fn settings_by_part(&self, assembly: &Assembly) -> Result<Assembled> {
        let (mut settings, within) = (self.assembly_settings()?, self.constraints_by_occurrence());
        settings.instances_follow |=
            assembly.ids().all(|own| assembly.occurrences[own].original == own || within[own].is_empty());
        Ok(settings)
    }

    /// A component that the user has not constrained counts as rigid, and any other gets its own relations. Then come
    /// the mates. Those of one pair repeat neither each other nor the user's.
    pub(super) fn relate_components(&mut self, assembly: &Assembly, progress: Progress) -> Result<()> {
        let (mut settings, within) = (self.settings_by_part(assembly)?, self.constraints_by_occurrence());
        let from_pmi: HashSet<&String> = self.origin.annotations.iter().flat_map(|own| &own.constraints).collect();
        let is_users = |own: &ConstraintId| {
            let constraint = &self.constraints[*own];
            !from_pmi.contains(&constraint.id) && (!constraint.inferred || constraint.value.is_some())
        };
        for own in assembly.ids() {
            let leader = if settings.instances_follow { assembly.occurrences[own].original } else { own };
            settings.is_rigid[own] |= !within[leader].iter().any(is_users);
        }
        settings.has_contacts = true;
        self.assemble(settings)?;

        let within = self.constraints_by_occurrence();
        let dimensioned: Vec<OccurrenceId> = assembly.ids().filter(|&own| !self.is_held_whole(own)).collect();
        for (done, &own) in dimensioned.iter().enumerate() {
            let mut part = Model::from(self.part_model(own, &within[own])?);
            part.relate_faces(progress.stage(0.0, 0.5).share(done, dimensioned.len()))?;
            for relation in &part.constraints()[within[own].len()..] {
                let (link, _) = self.link(&mut relation.clone())?;
                self.push_inferred(link)?;
            }
        }

        let (stated, mater, mut mates) = (self.mates_by_pair(), Mater::new(self), Vec::new());
        for pair in contacts::find(self, progress.stage(0.5, 1.0))? {
            let mut joint = JointFreedom::new(self.problem(), pair.components.map(|own| &assembly.occurrences[own]));
            stated.get(&pair.components).into_iter().flatten().for_each(|&own| joint.take(&self.links[own]));
            mates.extend(mater.mates(&pair, true, &mut |link, form, is_wanted| joint.offer(link, form, is_wanted)));
        }
        mates.into_iter().try_for_each(|mate| self.push_inferred(mate))
    }
}
