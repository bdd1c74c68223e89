//! From the new surfaces to the new shape, with the constraints carried over by the rebuild's history.

use super::Driven;
use super::refusal::check_none_lost;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::ids::{EdgeId, EntityId, FaceId, Id, VertexId};
use crate::base::lists::Lists;
use crate::base::progress::Progress;
use crate::base::words::ranges;
use crate::brep::Brep;
use crate::constraint::{Constraint, Link};
use crate::geometry::{Element, EntityType};
use crate::matching::{FaceMatch, Successors, Update, carry_driven};
use crate::model::{Model, ModelData};
use crate::occt::rebuild::{FaceEdit, Pose, Rebuilt, Refusal, Renumbering, rebuild};

/// So many ranges of faces are named in a warning.
pub(super) const NAMED_RANGES: usize = 6;

/// `elements` are the new surfaces before the `poses` are taken.
pub(super) fn rebuilt(
    model: Model,
    brep: &Brep,
    (elements, poses): (&[Element], &[Pose]),
    is_preview: bool,
    progress: Progress,
) -> Result<Driven> {
    let edit = |face: FaceId| {
        let (before, after) = (model.0.elements[face.entity()], elements[face.entity()]);
        (after != before).then_some(FaceEdit { face, before, after })
    };
    let edits: Vec<FaceEdit> = FaceId::below(brep.faces.len()).filter_map(edit).collect();
    let refusal = |Refusal { cause, faces }| {
        let names = faces.iter().map(|face: &FaceId| model.0.id(face.entity()).to_owned());
        Error::new(ErrorKind::Refused, format!("the values give no valid solid: {cause}"))
            .blaming(names.collect(), Vec::new())
    };
    let Rebuilt { brep: new, is_topology_kept, renumbering, history } =
        rebuild(brep, &edits, poses, is_preview, progress)?.map_err(refusal)?;
    let known = renumbering.map(|numbers| successors(&new, &numbers));
    let warning = known
        .as_ref()
        .filter(|_| !is_topology_kept)
        .and_then(|known| turned_over(&model.0, (elements, poses), &new, known));
    let bare = ModelData::from_brep(new)?;
    let mut driven = match known {
        Some(known) => carried(&model.0, &bare, &known, is_topology_kept)?,
        None => with_same_numbers(model, brep, bare)?,
    };
    driven.warnings.extend(warning);
    Ok(Driven { keeps_topology: is_topology_kept, history: Some(history), ..driven })
}

/// A depth or a height that passes through zero is met, as a negative distance asks. But it may also follow from some
/// other value, unseen, so the faces that have their material on the other side now are named.
fn turned_over(
    old: &ModelData,
    (elements, poses): (&[Element], &[Pose]),
    new: &Brep,
    known: &Successors,
) -> Option<String> {
    let has_turned = |face: &EntityId| {
        let Some((was, own)) = old.face(*face).zip(face.face()) else { return false };
        let pose = poses.iter().find(|pose| pose.faces.contains(&own.index())).map(|pose| pose.motion);
        let outward = pose.unwrap_or_default() * elements[*face].direction;
        known.faces[own].iter().map(|&piece| &new.faces[piece]).any(|now| match now.surface.kind {
            EntityType::Plane => now.surface.direction.dot(&outward) < 0.0,
            _ => now.surface.has_known_shape() && now.is_hollow != was.is_hollow,
        })
    };
    let faces: Vec<&str> = old.not_construction().filter(has_turned).map(|face| old.id(face)).collect();
    let cause = "a depth or a height has passed through 0, so a cut has become a boss, or a boss a cut";
    (!faces.is_empty()).then(|| format!("{} turned over: {cause}", ranges(&faces, NAMED_RANGES)))
}

fn carried(model: &ModelData, bare: &ModelData, known: &Successors, keeps_topology: bool) -> Result<Driven> {
    let Update { model: new, changes, faces, new_faces, warnings, .. } = carry_driven(model, bare, known)?;
    if keeps_topology {
        check_none_lost(model, &changes)?;
    }
    Ok(Driven { changes, faces, new_faces, warnings, ..Driven::plainly(new) })
}

/// No constraint needs new names. Unless one has changed sides or lost its meaning, the model just takes the new shape.
fn with_same_numbers(mut model: Model, brep: &Brep, bare: ModelData) -> Result<Driven> {
    let Some(links) = model.0.assembled.is_none().then(|| links_on(&model.0, &bare)).flatten() else {
        let same = Successors {
            faces: FaceId::below(brep.faces.len()).map(|face| vec![face]).collect(),
            edges: EdgeId::below(brep.edges.len()).map(Some).collect(),
            vertices: VertexId::below(brep.vertices.len()).map(Some).collect(),
        };
        return carried(&model.0, &bare, &same, true);
    };
    let data = model.data_mut();
    (data.brep, data.elements, data.links, data.origin.warnings) = (bare.brep, bare.elements, links, Vec::new());
    data.origin.annotations.clear();
    data.relink();
    let itself = |id: &str| FaceMatch { old: id.to_owned(), new: vec![id.to_owned()], candidates: Vec::new() };
    let faces = data.not_construction().map(|face| itself(data.id(face))).collect();
    Ok(Driven { faces, ..Driven::plainly(model) })
}

/// The model's links on the new geometry; `None` if any cannot simply be carried there.
fn links_on(model: &ModelData, bare: &ModelData) -> Option<Vec<Link>> {
    let link_on = |(link, constraint): (&Link, &Constraint)| {
        let mut has_changed = false;
        for operand in &link.on {
            has_changed |= operand.derived().is_some();
            operand.for_each_base(|own| {
                has_changed |= own != EntityId::GROUND && model.elements[own] != bare.elements[own]
            });
        }
        if constraint.changes_side() {
            None
        } else if has_changed {
            let Link { on, .. } = bare.link(&mut constraint.clone()).ok()?.0;
            Some(Link { on, torus_radius: None, ..link.clone() })
        } else {
            Some(link.clone())
        }
    };
    model.links.iter().zip(&model.constraints).map(link_on).collect()
}

fn successors(new: &Brep, Renumbering { faces, edges, vertices }: &Renumbering) -> Successors {
    let largest_first = |pieces: &[FaceId]| {
        let mut pieces = pieces.to_vec();
        pieces.sort_by(|&a, &b| new.faces[b].area.total_cmp(&new.faces[a].area));
        pieces
    };
    Successors { faces: faces.iter().map(largest_first).collect(), edges: heirs(edges), vertices: heirs(vertices) }
}

/// For each old edge or vertex, the new one that it became, if it became just one.
fn heirs<T: Copy>(successors: &Lists<T>) -> Vec<Option<T>> {
    successors.iter().map(|own| if let &[only] = own { Some(only) } else { None }).collect()
}
