//! The model as annotations see it: the pieces of a split face are one feature.

use crate::base::ids::{EntityId, FaceId, Id};
use crate::base::lists::distinct;
use crate::base::tolerance::exchange::DATUM_TARGET_GAP;
use crate::brep::{Brep, Target, Topology};
use crate::model::ModelData;
use crate::synthesis::propose::Survey;

pub(super) struct AnnotatedShape<'a> {
    pub model: &'a ModelData,
    pub brep: &'a Brep,
    pub survey: Survey<'a>,
    /// The faces that fix the whole part's frame.
    pub main_datums: Vec<EntityId>,
}

impl AnnotatedShape<'_> {
    /// The features that these faces belong to, leaving out ignored faces.
    pub fn of_faces(&self, faces: impl Iterator<Item = FaceId>) -> Vec<EntityId> {
        let entities = faces.map(FaceId::entity).filter(|&entity| !self.model.is_ignored[entity]);
        distinct(entities.map(|entity| self.survey.patch(entity)))
    }

    /// The faces that a target names; failing that, those that its edges or points lie on.
    pub fn faces(&self, target: &Target) -> Vec<EntityId> {
        if !target.faces.is_empty() {
            return self.of_faces(target.faces.iter().copied());
        }
        let beside = target.edges.iter().flat_map(|&edge| &self.brep.edge_faces[edge]).copied();
        let touched = target.points.iter().filter_map(|point| {
            let faces = self.brep.faces.iter().zip(FaceId::all());
            let touching = faces.filter(|(face, _)| face.touches(point, DATUM_TARGET_GAP));
            touching.max_by(|a, b| a.0.area.total_cmp(&b.0.area)).map(|(_, face)| face)
        });
        self.of_faces(beside.chain(touched))
    }

    /// Its faces, or else the construction lines and circles that it names.
    pub fn entities(&self, target: &Target) -> Vec<EntityId> {
        let construction = || {
            let named = target.edges.iter().map(|&edge| self.model.base_named(&Topology::Edge.name(edge).to_string()));
            named.flatten().filter(|&entity| self.model.is_construction(entity)).collect()
        };
        Some(self.faces(target)).filter(|faces| !faces.is_empty()).unwrap_or_else(construction)
    }

    /// Why a target has no entities.
    pub fn why_nothing(&self, target: &Target) -> String {
        let is_on_faces = target.edges.iter().any(|&edge| !self.brep.edge_faces[edge].is_empty());
        match (target.faces.is_empty() && !is_on_faces, target.edges.is_empty()) {
            (false, _) => "its faces are ignored",
            (true, false) => "it is on a curve that is neither straight nor circular, and on no face",
            (true, true) if target.is_supplemental => "it is on supplemental geometry, which is not part of the shape",
            (true, true) => "it names no face or edge",
        }
        .to_owned()
    }
}
