//! Geometric tolerances: each says that its features are where, or as, the model has them from its datums.

use super::{Features, Outcome};
use crate::base::ids::EntityId;
use crate::brep::{Annotation, Meaning};
use crate::constraint::{ConstraintType, Link};
use crate::model::ModelData;
use crate::synthesis::propose::{Candidate, Preference, Reference, centre_of, propose, sizes_of};
use crate::system::{Gain, RowSpace};

/// Of a datum made of many features, this many are used.
const MOST_DATUM_FACES: usize = 2;

pub(super) fn read(features: &Features, annotation: &Annotation, row_space: &mut RowSpace) -> Outcome {
    let model = features.model;
    let faces = features.faces_or_beside(&annotation.first);
    let of_datums = annotation
        .datums
        .iter()
        .flat_map(|datum| features.faces_or_beside(&datum.1).into_iter().take(MOST_DATUM_FACES));
    let mut datums: Vec<EntityId> = Vec::new();
    of_datums.for_each(|face| datums.extend(Some(face).filter(|face| !datums.contains(face))));
    if faces.is_empty() {
        return Err("it names no face".to_owned());
    } else if datums.is_empty() && !annotation.datums.is_empty() {
        return Err("its datums name no face".to_owned());
    } else if datums.is_empty() && faces.len() == 1 {
        return Err("it has no datum, so it says nothing of where the face is".to_owned());
    }
    let mut links = Vec::new();
    if datums.is_empty() {
        // Without datums, a pattern is held only within itself.
        datums.push(faces[0]);
    } else if matches!(annotation.meaning, Meaning::Location | Meaning::Profile) {
        // A datum frame takes the angles between its datums as exact.
        for later in 1..datums.len() {
            links.extend(take(
                model,
                &candidates(model, datums[later], &datums[..later], Meaning::Orientation),
                row_space,
            ));
        }
    }
    for &face in faces.iter().filter(|face| !datums.contains(face)) {
        if annotation.title == "profile" {
            links.extend(take(model, &sizes_of(model, face, true).collect::<Vec<_>>(), row_space));
        }
        let (mark, plain) = (row_space.mark(), candidates(model, face, &datums, annotation.meaning));
        if matches!(annotation.meaning, Meaning::Location | Meaning::Profile) {
            // An oblique or freeform face has no plain dimensions that would place it.
            let rigid = [Candidate::rigid(face, &datums)];
            let [by_plain, by_rigid] = [&plain[..], &rigid].map(|candidates| {
                take(model, candidates, row_space);
                let gained = row_space.mark();
                row_space.rewind(mark);
                gained
            });
            links.extend(take(model, if by_rigid > by_plain { &rigid } else { &plain }, row_space));
        } else {
            links.extend(take(model, &plain, row_space));
        }
    }
    if links.is_empty() { Err("other annotations already hold what it could".to_owned()) } else { Ok(links) }
}

fn candidates(model: &ModelData, face: EntityId, datums: &[EntityId], meaning: Meaning) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for moving in [Reference::base(model, face)].into_iter().chain(centre_of(model, face)) {
        datums.iter().for_each(|&datum| propose(model, &Reference::base(model, datum), &moving, &mut candidates));
    }
    candidates.retain(|candidate| match meaning {
        Meaning::Orientation => matches!(candidate.preference, Preference::Alignment | Preference::Angle),
        Meaning::Coaxiality => {
            candidate.preference == Preference::Alignment
                || matches!(candidate.link.kind, ConstraintType::Coaxial | ConstraintType::Concentric)
        }
        _ => true,
    });
    candidates.sort_by_key(|candidate| candidate.preference);
    candidates
}

fn take(model: &ModelData, candidates: &[Candidate], row_space: &mut RowSpace) -> Vec<Link> {
    let holding = candidates.iter().filter_map(|candidate| candidate.measured(model));
    holding
        .filter(|(link, form)| row_space.offer(link, form, Gain::repeats_nothing).is_some())
        .map(|(link, _)| link)
        .collect()
}
