//! Carries constraints from a shape to its edited version.

mod carry;
mod construction;
mod moved;
mod outline;
mod register;
mod stacked;
mod unmoved;

use crate::base::error::Result;
use crate::base::ids::{EdgeId, FaceId, Id, VertexId};
use crate::base::progress::Progress;
use crate::base::words::ranges;
use crate::brep::Brep;
use crate::model::{Model, ModelData};
use crate::report::Options;
use crate::synthesis::change::Change;
pub use carry::ParameterChange;
use carry::{Transfer, Values};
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
    /// The new faces that no old one became.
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
    Ambiguous(Vec<FaceId>),
}

impl Fate {
    fn images(&self) -> &[FaceId] {
        if let Self::Becomes(images) = self { images } else { &[] }
    }

    fn candidates(&self) -> &[FaceId] {
        if let Self::Ambiguous(faces) | Self::GoneOrMerged(faces) = self { faces } else { &[] }
    }

    /// For each new face, whether an old one has become it, or may have.
    fn claims(fates: &[Self], new: &Brep) -> Vec<bool> {
        let mut is_claimed = vec![false; new.faces.len()];
        for fate in fates {
            if let Self::Becomes(faces) | Self::Ambiguous(faces) = fate {
                faces.iter().for_each(|&face| is_claimed[face] = true);
            }
        }
        is_claimed
    }
}

impl Model {
    /// Carries this model's constraints to `edited`, following faces by surface, adjacency and position.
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
        let matcher = unmoved::Matcher::new(&self.0);
        let (placed, warning) = register::align(old, new, &matcher).unzip();
        let old: &Brep = placed.as_ref().unwrap_or(old);
        let (mut fates, stacked) = matcher.match_faces(old, new);
        moved::match_faces(old, new, &matcher, &mut fates);
        let mut update = Transfer::new(&self.0, &edited.0, Some(old), fates).carry(Values::FollowGeometry, progress)?;
        update.warnings.extend(warning);
        if !stacked.is_empty() {
            let names = ranges(&stacked.iter().map(|&face| self.0.id(face.entity())).collect::<Vec<_>>(), 6);
            update.warnings.push(format!("exact copies lie on {names}; the copies were matched in their order"));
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
        Transfer::new(&self.0, &edited.0, self.0.brep.as_deref(), fates)
            .carry(Values::FollowGeometry, options.progress())
    }
}

/// What a rebuild made of each face, edge and vertex.
#[derive(Default)]
#[allow(dead_code)]
pub(crate) struct Successors {
    /// For each old face its pieces, the one that keeps its constraints first.
    pub faces: Vec<Vec<FaceId>>,
    /// What is missing from these two is followed through its faces.
    pub edges: Vec<Option<EdgeId>>,
    pub vertices: Vec<Option<VertexId>>,
}

/// Carries constraints to the shape that they drove. No value is measured again, but negative distances turn positive.
#[allow(dead_code)]
pub(crate) fn carry_driven(old: &ModelData, driven: &ModelData, successors: &Successors) -> Result<Update> {
    let fate = |pieces: &Vec<FaceId>| if pieces.is_empty() { Fate::Gone } else { Fate::Becomes(pieces.clone()) };
    let mut transfer = Transfer::new(old, driven, old.brep.as_deref(), successors.faces.iter().map(fate).collect());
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
