//! From the new surfaces to the new shape, with the constraints carried over by the rebuild's history.

use super::Driven;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::ids::{FaceId, Id};
use crate::base::lists::Lists;
use crate::base::progress::Progress;
use crate::brep::Brep;
use crate::geometry::Element;
use crate::matching::{Successors, carry_driven};
use crate::model::ModelData;
use crate::occt::rebuild::{FaceEdit, Rebuilt, Refusal, rebuild};

pub(super) fn rebuilt(
    model: &ModelData,
    brep: &Brep,
    elements: &[Element],
    is_preview: bool,
    progress: Progress,
) -> Result<Driven> {
    let edit = |face: FaceId| {
        let (before, after) = (model.elements[face.entity()], elements[face.entity()]);
        (after != before).then(|| FaceEdit { face, before, after, motion: after.motion_from(&before) })
    };
    let edits: Vec<FaceEdit> = FaceId::below(brep.faces.len()).filter_map(edit).collect();
    let refusal = |Refusal { cause, faces }| {
        let names = faces.iter().map(|face: &FaceId| model.id(face.entity()).to_owned());
        Error::new(ErrorKind::Refused, format!("the values give no valid solid: {cause}"))
            .blaming(names.collect(), Vec::new())
    };
    let Rebuilt { brep: mut new, is_topology_kept, faces, edges, vertices, history } =
        rebuild(brep, &edits, is_preview, progress)?.map_err(refusal)?;
    let pairs = faces.iter().zip(FaceId::all()).flat_map(|(pieces, old)| pieces.iter().map(move |&piece| (old, piece)));
    new.inherit(brep, pairs);

    let largest_first = |pieces: &[FaceId]| {
        let mut pieces = pieces.to_vec();
        pieces.sort_by(|&a, &b| new.faces[b].area.total_cmp(&new.faces[a].area));
        pieces
    };
    let known = Successors {
        faces: faces.iter().map(largest_first).collect(),
        edges: heirs(&edges),
        vertices: heirs(&vertices),
    };
    let update = carry_driven(model, &ModelData::from_brep(new)?, &known)?;
    Ok(Driven {
        model: update.model,
        movements: Vec::new(),
        changes: update.changes,
        faces: update.faces,
        new_faces: update.new_faces,
        warnings: update.warnings,
        keeps_topology: is_topology_kept,
        history: Some(history),
    })
}

/// For each old edge or vertex, the new one that it became, if it became just one.
fn heirs<T: Copy>(successors: &Lists<T>) -> Vec<Option<T>> {
    successors.iter().map(|own| if let &[only] = own { Some(only) } else { None }).collect()
}
