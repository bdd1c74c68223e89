//! Puts a report's findings to the features that they are about.

mod lacks;

use super::propose::Survey;
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, EntityId, Id, PartId};
use crate::base::lists::distinct;
use crate::base::progress::Progress;
use crate::base::words::ranges;
use crate::features::{Feature, FeatureGroup, FeatureKind, Features};
use crate::model::ModelData;
use crate::report::{CheckedFeature, Checklist, Completeness, Options, Report};
use lacks::{Lack, Topic};

impl Report {
    /// The features of a shape, each with what it lacks; nothing for a model without a shape. An assembly has those
    /// of each part once.
    ///
    /// The first call takes about as long as the analysis did.
    pub fn features(&self) -> &[CheckedFeature] {
        &self.checklist().features
    }

    /// As [`Report::features`], with progress.
    pub fn features_with(&self, options: Options) -> Result<&[CheckedFeature]> {
        Ok(&self.checklist_with(options.progress())?.features)
    }

    /// The ids of the entities that have this status. Without a shape, all outside the main part are incomplete.
    pub fn faces_with(&self, status: Completeness) -> Vec<&str> {
        let (model, statuses) = (&self.model.0, &self.checklist().statuses);
        model
            .entities()
            .filter(|&entity| statuses.get(entity.index()) == Some(&Some(status)))
            .map(|entity| model.id(entity))
            .collect()
    }

    pub(crate) fn checklist(&self) -> &Checklist {
        // Only cancelling can fail: the model has been analysed already.
        self.checklist_with(Progress::SILENT).unwrap_or_else(|_| self.checklist.get_or_init(Checklist::default))
    }

    pub(super) fn checklist_with(&self, progress: Progress) -> Result<&Checklist> {
        if let Some(checklist) = self.checklist.get() {
            return Ok(checklist);
        }
        progress.report(0.0)?;
        let checklist = match self.model.0.assembly_in_use() {
            Some(assembly) => {
                self.by_component(assembly, self.statuses(&self.conflicts(|_| FeatureKind::Body), |_| false), progress)?
            }
            None if self.model.has_shape() => self.by_feature(progress)?,
            None => self.by_part(),
        };
        Ok(self.checklist.get_or_init(|| checklist))
    }

    fn by_part(&self) -> Checklist {
        let conflicts = self.conflicts(|_| FeatureKind::Body);
        let is_loose = |entity: EntityId| {
            self.diagnosis.part_of[entity] != Some(PartId::MAIN) || self.diagnosis.verdict.changes_size(entity)
        };
        Checklist { statuses: self.statuses(&conflicts, is_loose), ..Checklist::default() }
    }

    fn by_feature(&self, progress: Progress) -> Result<Checklist> {
        let (model, survey) = (&*self.model.0, Survey::of_report(self));
        let features = survey.features();
        let lacks = match self.flexion() {
            0 => model.elements.iter().map(|_| Vec::new()).collect(),
            _ => lacks::find(&survey, progress.stage(0.3, 1.0))?,
        };
        let conflicts = self.conflicts(|face| features.kind_of(face));
        let checked = |group: &FeatureGroup| {
            let faces: Vec<EntityId> = group.faces().into_iter().filter(|&face| !model.is_ignored[face]).collect();
            let own = faces.iter().filter(|_| group.kind.owns_faces()).flat_map(|&face| &conflicts[face]);
            let conflicts: Vec<String> =
                distinct(own.copied()).into_iter().map(|own| self.constraint_id(own).to_owned()).collect();
            let missing = missing(model, group, &lacks);
            let (faces, description) =
                (faces.iter().map(|&face| model.id(face).to_owned()).collect(), group.description.clone());
            let status = status(!conflicts.is_empty(), !missing.is_empty());
            CheckedFeature {
                feature: Feature { kind: group.kind, faces, description },
                missing,
                conflicts,
                status,
                part: None,
            }
        };
        let is_incomplete = incomplete_faces(features, &lacks);
        Ok(Checklist {
            features: features.groups.iter().map(checked).filter(|own| !own.feature.faces.is_empty()).collect(),
            statuses: self.statuses(&conflicts, |face| is_incomplete[face]),
            parts: Vec::new(),
        })
    }

    /// For each entity, the stated constraints on it that are not met or are in a harmful group. One between a feature
    /// and the body is the feature's alone, or the datums would be in every conflict.
    fn conflicts(&self, kind_of: impl Fn(EntityId) -> FeatureKind) -> Vec<Vec<ConstraintId>> {
        let (model, diagnosis) = (&*self.model.0, &self.diagnosis);
        let harmful = diagnosis.groups.iter().filter(|group| !group.is_singular && !self.is_harmless(group));
        let stated = harmful.flat_map(|group| &group.constraints).filter(|&&own| !model.constraints[own].inferred);
        let (mut conflicts, mut bases) = (vec![Vec::new(); model.elements.len()], Vec::new());
        for own in distinct(stated.copied().chain(diagnosis.verdict.violated.iter().map(|unmet| unmet.0))) {
            model.links[own].bases_into(&mut bases);
            let latest = bases.iter().map(|&base| kind_of(base)).max();
            bases.iter().filter(|&&base| Some(kind_of(base)) == latest).for_each(|&base| conflicts[base].push(own));
        }
        conflicts
    }

    fn statuses(
        &self,
        conflicts: &[Vec<ConstraintId>],
        is_incomplete: impl Fn(EntityId) -> bool,
    ) -> Vec<Option<Completeness>> {
        let mut statuses = vec![None; conflicts.len()];
        for entity in self.model.0.entities() {
            statuses[entity] = Some(status(!conflicts[entity].is_empty(), is_incomplete(entity)));
        }
        statuses
    }
}

fn status(is_in_conflict: bool, is_incomplete: bool) -> Completeness {
    match (is_in_conflict, is_incomplete) {
        (true, _) => Completeness::Conflict,
        (false, true) => Completeness::Incomplete,
        (false, false) => Completeness::Dimensioned,
    }
}

/// A face that lacks something makes all its patch incomplete.
fn incomplete_faces(features: &Features, lacks: &[Vec<Lack>]) -> Vec<bool> {
    let mut is_incomplete = vec![false; lacks.len()];
    for (_, face) in lacks.iter().zip(EntityId::all()).filter(|(own, _)| !own.is_empty()) {
        features.patches[face].faces.iter().for_each(|&piece| is_incomplete[piece] = true);
    }
    is_incomplete
}

/// Each thing that the group's faces lack, once. A pattern, wall or draft lists only what it could give itself.
fn missing(model: &ModelData, group: &FeatureGroup, lacks: &[Vec<Lack>]) -> Vec<String> {
    let is_own = |lack: &&Lack| match group.kind {
        FeatureKind::Symmetry => false,
        FeatureKind::Draft => lack.topic == Topic::Orientation,
        kind => kind.owns_faces() || lack.topic == Topic::Location,
    };
    let mut found: Vec<(&str, Vec<EntityId>, Vec<usize>)> = Vec::new();
    for (instance, faces) in group.instances.iter().enumerate() {
        for (face, lack) in
            faces.iter().flat_map(|&face| lacks[face].iter().filter(is_own).map(move |lack| (face, lack)))
        {
            let place = found.iter().position(|known| known.0 == lack.words).unwrap_or_else(|| {
                found.push((&lack.words, Vec::new(), Vec::new()));
                found.len() - 1
            });
            found[place].1.push(face);
            found[place].2.push(instance);
        }
    }
    let phrase = |(words, faces, instances): (&str, Vec<EntityId>, Vec<usize>)| {
        if group.kind != FeatureKind::Body && distinct(instances.into_iter()).len() == group.instances.len() {
            return words.to_owned();
        }
        let ids: Vec<&str> = distinct(faces.into_iter()).into_iter().map(|face| model.id(face)).collect();
        format!("{words} ({})", ranges(&ids, usize::MAX))
    };
    found.into_iter().map(phrase).collect()
}
