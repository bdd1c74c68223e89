//! Carries constraints from a shape to its edited version.

mod carry;
mod construction;
mod faces;
mod patterns;
mod ties;

use crate::base::error::Result;
use crate::base::ids::{EdgeId, FaceId, Id, VertexId};
use crate::base::progress::Progress;
use crate::base::words::ranges;
use crate::model::{Model, ModelData};
use crate::report::Options;
use crate::synthesis::change::Change;
pub use carry::ParameterChange;
use carry::{Transfer, Values};
use nalgebra::Isometry3;
use serde::Serialize;

/// The outcome of [`Model::update`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Update {
    /// The new shape, with the constraints that were carried over.
    pub model: Model,
    /// Every change to a constraint, with its reason.
    pub changes: Vec<Change>,
    /// The parameters that took new values.
    pub parameters: Vec<ParameterChange>,
    /// What became of each old face.
    pub faces: Vec<FaceMatch>,
    /// The new faces that no old one became, and that have not joined a pattern.
    pub new_faces: Vec<String>,
    /// What had to be assumed, and each locked constraint that the edit broke.
    pub warnings: Vec<String>,
}

/// What became of one face.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FaceMatch {
    /// Its name on the old shape.
    pub old: String,
    /// The faces that it became, the one that keeps its constraints first. Empty if it was lost.
    pub new: Vec<String>,
    /// For a lost face, those that it may have become or merged into; the geometry cannot tell.
    pub candidates: Vec<String>,
}

/// What became of an old face, in terms of the new shape's faces.
#[derive(Clone, Debug, PartialEq)]
enum Fate {
    Becomes(Vec<FaceId>),
    Gone,
    /// It is gone, or else it moved and merged into one of these.
    GoneOrMerged(Vec<FaceId>),
    /// It is gone, or else it became this one.
    GoneOrMoved(FaceId),
    /// It became one of these, which are two or more.
    Ambiguous(Vec<FaceId>),
}

impl Fate {
    fn images(&self) -> &[FaceId] {
        if let Self::Becomes(images) = self { images } else { &[] }
    }

    fn candidates(&self) -> &[FaceId] {
        match self {
            Self::Ambiguous(faces) | Self::GoneOrMerged(faces) => faces,
            Self::GoneOrMoved(face) => std::slice::from_ref(face),
            Self::Becomes(_) | Self::Gone => &[],
        }
    }

    /// The fate of a face that may have become any of these, though nothing shows that it did.
    fn one_of(candidates: Vec<FaceId>) -> Self {
        match candidates[..] {
            [] => Self::Gone,
            [only] => Self::GoneOrMoved(only),
            _ => Self::Ambiguous(candidates),
        }
    }

    fn renamed(mut self, name: impl Fn(FaceId) -> FaceId) -> Self {
        match &mut self {
            Self::Becomes(faces) | Self::GoneOrMerged(faces) | Self::Ambiguous(faces) => {
                faces.iter_mut().for_each(|face| *face = name(*face))
            }
            Self::GoneOrMoved(face) => *face = name(*face),
            Self::Gone => {}
        }
        self
    }
}

impl Model {
    /// Carries this model's constraints to `edited`, matching faces by adjacency, surface and place.
    ///
    /// Models without a shape are followed by their entities' ids. The constraints that `edited` has
    /// itself are left out.
    pub fn update(&self, edited: &Model) -> Result<Update> {
        self.update_with(edited, Options::default())
    }

    /// As [`Model::update`], with progress.
    pub fn update_with(&self, edited: &Model, options: Options) -> Result<Update> {
        let progress = options.progress();
        progress.report(0.0)?;
        let (Some(old), Some(new)) = (&self.0.brep, &edited.0.brep) else {
            let shared = self.entities().map(|(id, _)| id).filter(|id| edited.0.base_named(id).is_ok());
            return self.update_by_map_with(edited, &shared.map(|id| (id, id)).collect::<Vec<_>>(), options);
        };
        let mut matched = faces::match_faces(old, new, self.0.tolerance, progress.stage(0.0, 0.7))?;
        let patterns = patterns_if_recounted(&self.0, &edited.0, &matched.fates);
        if !patterns.is_empty() {
            patterns::recount(&self.0, &patterns, &mut matched.fates, &matched.motions);
        }
        let settled = ties::settle(&self.0, &edited.0, &mut matched.fates);
        let mut transfer = Transfer::new(&self.0, &edited.0, matched.fates, matched.motion);
        (transfer.motions, transfer.patterns) = (&matched.motions, &patterns);
        let mut update = transfer.carry(Values::FollowGeometry, progress.stage(0.7, 1.0))?;
        update.warnings.splice(..0, matched.warnings);
        if !settled.is_empty() {
            let names = ranges(&settled.iter().map(|&face| self.0.id(face.entity())).collect::<Vec<_>>(), 6);
            update
                .warnings
                .push(format!("{names} had several candidates that fit the constraints alike, and one was taken"));
        }
        Ok(update)
    }

    /// As [`Model::update`], where pairs of names say which old face became which new one.
    ///
    /// A face that split is in several pairs, and one that vanished in none.
    pub fn update_by_map(&self, edited: &Model, map: &[(&str, &str)]) -> Result<Update> {
        self.update_by_map_with(edited, map, Options::default())
    }

    /// As [`Model::update_by_map`], with progress.
    pub fn update_by_map_with(&self, edited: &Model, map: &[(&str, &str)], options: Options) -> Result<Update> {
        options.progress().report(0.0)?;
        let mut fates = vec![Fate::Gone; self.0.elements.len() - 1];
        for (old, new) in map {
            let (fate, image) =
                (&mut fates[self.0.base_named(old)?.index() - 1], FaceId::new(edited.0.base_named(new)?.index() - 1));
            *fate = Fate::Becomes(crate::base::lists::distinct(fate.images().iter().copied().chain([image])));
        }
        for (fate, element) in fates.iter_mut().zip(&self.0.elements[1..]) {
            if let Fate::Becomes(pieces) = fate {
                put_heir_first(pieces, element, &edited.0);
            }
        }
        let patterns = patterns_if_recounted(&self.0, &edited.0, &fates);
        let mut transfer = Transfer::new(&self.0, &edited.0, fates, Isometry3::identity());
        transfer.patterns = &patterns;
        transfer.carry(Values::FollowGeometry, options.progress())
    }
}

/// The new shape's patterns. They are not sought unless there are constraints, and faces have come or gone.
fn patterns_if_recounted(old: &ModelData, new: &ModelData, fates: &[Fate]) -> Vec<patterns::Pattern> {
    let Some((before, after)) = old.brep.as_ref().zip(new.brep.as_ref()) else { return Vec::new() };
    let is_one_to_one = before.faces.len() == after.faces.len()
        && fates[..before.faces.len()].iter().all(|fate| fate.images().len() == 1);
    if is_one_to_one || old.constraints.is_empty() { Vec::new() } else { patterns::Pattern::all(new) }
}

/// What a rebuild made of each face, edge and vertex.
#[derive(Default)]
#[cfg_attr(not(feature = "occt"), allow(dead_code))]
pub(crate) struct Successors {
    /// For each old face its pieces, the one that keeps its constraints first.
    pub faces: Vec<Vec<FaceId>>,
    /// What is missing from these two is followed through its faces.
    pub edges: Vec<Option<EdgeId>>,
    pub vertices: Vec<Option<VertexId>>,
}

/// Carries constraints to the shape that they drove. No value is measured again, but negative distances turn positive.
#[cfg_attr(not(feature = "occt"), allow(dead_code))]
pub(crate) fn carry_driven(old: &ModelData, driven: &ModelData, successors: &Successors) -> Result<Update> {
    let fate = |pieces: &Vec<FaceId>| if pieces.is_empty() { Fate::Gone } else { Fate::Becomes(pieces.clone()) };
    let mut transfer = Transfer::new(old, driven, successors.faces.iter().map(fate).collect(), Isometry3::identity());
    (transfer.edges, transfer.vertices) = (&successors.edges, &successors.vertices);
    transfer.carry(Values::Stay, Progress::SILENT)
}

/// The piece that stayed on the old surface keeps the constraints; among several, the largest.
fn put_heir_first(pieces: &mut [FaceId], old: &crate::geometry::Element, new: &ModelData) {
    let comparer = crate::synthesis::alike::Comparer { tolerance: new.tolerance, centre: old.point, extent: 1.0 };
    pieces.sort_by_cached_key(|&piece| {
        let has_moved =
            !comparer.are_alike(crate::synthesis::alike::Likeness::Surface, old, &new.elements[piece.entity()]);
        (has_moved, std::cmp::Reverse(new.face(piece.entity()).map_or(0, |face| (face.area * 1e3) as u64)))
    });
}
