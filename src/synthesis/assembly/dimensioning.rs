//! The checklist of an assembly: each part is analysed by itself, once, and its instances show what was found.

use crate::analysis::Method;
use crate::base::error::Result;
use crate::base::ids::{Id, OccurrenceId};
use crate::base::lists::Lists;
use crate::base::progress::Progress;
use crate::brep::Assembly;
use crate::model::Model;
use crate::report::{CheckedFeature, Checklist, Completeness, Dimensioning, Report};

impl Report {
    /// Each distinct part of an assembly, analysed by itself. Empty unless the constraints speak of components.
    ///
    /// A part that counts as rigid has the constraints within it and the relations that its geometry shows; any other
    /// has just those constraints. [`Report::features_with`] does the work, with progress.
    pub fn dimensioning(&self) -> &[Dimensioning] {
        &self.checklist().parts
    }

    /// `statuses` has the conflicts that the assembly's own analysis found.
    pub(in crate::synthesis) fn by_component(
        &self,
        assembly: &Assembly,
        mut statuses: Vec<Option<Completeness>>,
        progress: Progress,
    ) -> Result<Checklist> {
        let (model, within) = (&*self.model.0, self.model.0.constraints_by_occurrence());
        // Instances that are rigid and have no constraints are alike, whether or not they follow.
        let is_bare = |own: OccurrenceId| model.is_rigid(own) && within[own].is_empty();
        let leader = |own: OccurrenceId| {
            let original = assembly.occurrences[own].original;
            if is_bare(own) && is_bare(original) { original } else { model.leader_of(own) }
        };
        let instances = Lists::gather(within.len(), assembly.ids().map(|own| (leader(own), own)));
        let takes_part = |own: &OccurrenceId| assembly.occurrences[*own].entities().any(|face| !model.is_ignored[face]);
        let leaders: Vec<OccurrenceId> =
            assembly.ids().filter(|&own| !instances[own].is_empty()).filter(takes_part).collect();
        let mut checklist = Checklist::default();
        for (done, &leader) in leaders.iter().enumerate() {
            let progress = progress.share(done, leaders.len());
            let mut part = Model::from(model.part_model(leader, &within[leader])?);
            if model.is_rigid(leader) {
                part.relate_faces(progress.stage(0.0, 0.5))?;
            }
            let report = Report::new(&part, Method::Sparse, progress.stage(0.5, 0.7))?;
            let (own, name) = (report.checklist_with(progress.stage(0.7, 1.0))?, &assembly.occurrences[leader].part);
            let named = |feature: &CheckedFeature| CheckedFeature { part: Some(name.clone()), ..feature.clone() };
            checklist.features.extend(own.features.iter().map(named));
            let instances = instances[leader].iter().map(|&instance| &assembly.occurrences[instance]);
            for (face, &found) in instances.clone().flat_map(|instance| instance.entities().zip(&own.statuses[1..])) {
                statuses[face.index()] =
                    statuses[face.index()].map(|status| found.map_or(status, |found| status.max(found)));
            }
            let components = instances.map(|instance| instance.name.clone()).collect();
            checklist.parts.push(Dimensioning { part: name.clone(), components, report });
        }
        Ok(Checklist { statuses, ..checklist })
    }
}
