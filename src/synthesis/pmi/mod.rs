//! Constraints from a file's own AP242 dimensions and tolerances.

mod dimension;
mod nominal;
mod tolerance;

use super::alike::{Comparer, Likeness, by_importance};
use super::relations::{patches, same_surface};
use crate::base::error::{Error, Result};
use crate::base::ids::{EntityId, FaceId, Id};
use crate::base::lists::distinct;
use crate::base::progress::Progress;
use crate::base::units::decimal;
use crate::base::words::ranges;
use crate::brep::{self, Meaning, Target, Topology};
use crate::constraint::Link;
use crate::model::{Annotation, Model, ModelData};
use crate::system::{Gain, RowSpace};

/// How near to a face a datum target is placed, in millimetres.
const TOUCHING: f64 = 0.01;

/// An annotation's constraints, or the reason why it has none.
type Outcome = std::result::Result<Vec<Link>, String>;

/// The model as annotations see it: the pieces of a split face are one feature.
struct Features<'a> {
    model: &'a ModelData,
    patch_of: Vec<EntityId>,
}

impl Features<'_> {
    fn faces(&self, target: &Target) -> Vec<EntityId> {
        self.patches(target.faces.iter().copied())
    }

    fn patches(&self, faces: impl Iterator<Item = FaceId>) -> Vec<EntityId> {
        distinct(faces.filter(|&face| !self.model.is_ignored[face.entity()]).map(|face| self.patch_of[face.entity()]))
    }

    /// The construction lines and circles that a target names.
    fn construction(&self, target: &Target) -> Vec<EntityId> {
        let named = target.edges.iter().map(|&edge| self.model.base_named(&Topology::Edge.name(edge).to_string()));
        named.flatten().filter(|&element| self.model.is_construction(element)).collect()
    }

    /// What a dimension can be on: faces where there are any.
    fn dimensioned(&self, target: &Target) -> Vec<EntityId> {
        Some(self.faces_or_beside(target))
            .filter(|faces| !faces.is_empty())
            .unwrap_or_else(|| self.construction(target))
    }

    /// The faces that a target names; failing that, those that its edges or points lie on.
    fn faces_or_beside(&self, target: &Target) -> Vec<EntityId> {
        let Some(brep) = self.model.brep.as_ref().filter(|_| target.faces.is_empty()) else {
            return self.faces(target);
        };
        let beside = target.edges.iter().flat_map(|&edge| &brep.edge_faces[edge]).copied();
        let touched = target.points.iter().filter_map(|point| {
            brep.faces
                .iter()
                .zip(FaceId::all())
                .filter(|(face, _)| face.touches(point, TOUCHING))
                .max_by(|a, b| a.0.area.total_cmp(&b.0.area))
                .map(|(_, face)| face)
        });
        self.patches(beside.chain(touched))
    }
}

impl Model {
    /// Whether the file has dimensions or tolerances of its own.
    pub fn has_pmi(&self) -> bool {
        self.0.brep.as_ref().is_some_and(|brep| !brep.annotations.is_empty())
    }

    /// Adds the constraints that the file's AP242 dimensions and tolerances state, and says what
    /// became of each annotation.
    ///
    /// Diameters and radii count only if sizes are free: call [`Model::set_free_sizes`] first.
    pub fn add_pmi(&mut self) -> Result<&[Annotation]> {
        let model = self.clone();
        let brep = model.0.brep.as_ref().ok_or_else(|| Error::invalid("only a CAD file has PMI"))?;
        if self.0.origin.annotations.is_empty() && self.has_pmi() {
            self.transact(|draft| add_annotations(draft, &model.0, &brep.annotations))?;
        }
        Ok(self.annotations())
    }

    /// What became of each annotation in [`Model::add_pmi`].
    pub fn annotations(&self) -> &[Annotation] {
        &self.0.origin.annotations
    }
}

/// Dimensions are all taken, so that one given twice shows. Tolerances then add what those leave open.
fn add_annotations(draft: &mut ModelData, model: &ModelData, annotations: &[brep::Annotation]) -> Result<()> {
    let order = by_importance(model);
    let surface_of = Comparer::new(model).leaders(Likeness::Surface, &model.elements, &order);
    let features = Features { model, patch_of: patches(model, &order, &surface_of) };
    let mut row_space =
        RowSpace::new(model.problem(), order.iter().copied().chain(model.construction()), Progress::SILENT)?;
    let mut outcomes = dimension::read_all(&features, annotations, &mut row_space);
    for meaning in [Meaning::Coaxiality, Meaning::Orientation, Meaning::Location] {
        for (outcome, annotation) in outcomes.iter_mut().zip(annotations).filter(|(_, own)| {
            own.meaning == meaning || (own.meaning, meaning) == (Meaning::Profile, Meaning::Location)
        }) {
            *outcome = tolerance::read(&features, annotation, &mut row_space);
        }
    }
    let mut is_named = vec![false; model.elements.len()];
    for ((outcome, annotation), number) in outcomes.into_iter().zip(annotations).zip(1..) {
        let (id, mut constraints) = (format!("PMI{number}"), Vec::new());
        let (links, reason) = outcome.map_or_else(|reason| (Vec::new(), Some(reason)), |links| (links, None));
        let is_single = links.len() == 1;
        for (link, place) in links.into_iter().zip(1..) {
            link.on.iter().for_each(|operand| operand.for_each_base(|base| is_named[base] = true));
            constraints.push(if is_single { id.clone() } else { format!("{id}_{place}") });
            draft.push_constraint(model.describe(&link).with_id(&constraints[place - 1]), link)?;
        }
        draft.origin.annotations.push(Annotation { id, description: describe(annotation), constraints, reason });
    }
    let pieces = order.iter().map(|&entity| (features.patch_of[entity], entity));
    let ties = pieces
        .filter(|&(patch, piece)| patch != piece && is_named[patch])
        .flat_map(|(patch, piece)| same_surface(model, patch, piece));
    let ties = ties
        .filter_map(|tie| tie.measured(model))
        .filter(|(link, form)| row_space.offer(link, form, Gain::repeats_nothing).is_some());
    ties.into_iter().try_for_each(|(link, _)| draft.push_inferred(link))
}

fn describe(annotation: &brep::Annotation) -> String {
    let names = |target: &Target| {
        let faces = target.faces.iter().map(|&face| Topology::Face.name(face));
        let edges = target.edges.iter().map(|&edge| Topology::Edge.name(edge));
        let names: Vec<String> = faces.chain(edges).map(|name| name.to_string()).collect();
        ranges(&names.iter().map(String::as_str).collect::<Vec<_>>(), 4)
    };
    let values: Vec<String> = annotation.values().iter().map(|&value| decimal(value, 6)).collect();
    let datums: Vec<&str> = annotation.datums.iter().map(|datum| datum.0.as_str()).collect();
    let pieces = [
        ("", values.join(" / ")),
        ("on ", names(&annotation.first)),
        ("and ", names(&annotation.second)),
        ("from ", datums.join("|")),
    ];
    let given = pieces.iter().filter(|piece| !piece.1.is_empty());
    given.fold(annotation.title.clone(), |text, (word, piece)| format!("{text} {word}{piece}"))
}
