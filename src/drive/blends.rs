//! What keeps a surface smooth where the constraints do not say so.
//!
//! A designer who gives one dimension, or ignores the fillets, still expects a fillet to follow its faces and the
//! halves of a hole to stay one. So those tangencies and incidences are tied for the solver, and never written down.

use super::surfaces::is_unmet;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::constraint::{ConstraintType, Link};
use crate::geometry::{Element, EntityType};
use crate::model::ModelData;
use crate::synthesis::propose::{Candidate, Preference, Survey, same_surface};
use crate::system::RowSpace;

/// The ties that add to what the model's constraints hold, the most needed first.
pub(super) fn ties(mut whole: ModelData, sizes_are_free: bool, progress: Progress) -> Result<Vec<Link>> {
    if whole.brep.is_none() {
        return Ok(Vec::new());
    }
    whole.sizes_are_free = sizes_are_free;
    whole.ignored().collect::<Vec<_>>().into_iter().for_each(|face| whole.is_ignored[face] = false);
    let mut row_space = RowSpace::new(whole.problem(), whole.entities(), progress)?;
    if row_space.is_full() {
        return Ok(Vec::new());
    }
    let survey = Survey::new(&whole);
    let pieces = survey.order.iter().map(|&face| (survey.patch(face), face)).filter(|pair| pair.0 != pair.1);
    let mut candidates: Vec<Candidate> = pieces.flat_map(|(patch, piece)| same_surface(&whole, patch, piece)).collect();
    for &face in &survey.order {
        let later = survey.tangent_neighbours(face).into_iter().filter(|&other| other > face);
        candidates
            .extend(later.map(|other| Candidate::pair(Preference::Tangency, ConstraintType::Tangent, face, other)));
    }
    progress.report(0.0)?;
    let holding = candidates.iter().filter_map(|candidate| candidate.measured(&whole));
    Ok(holding
        .filter(|(link, form)| row_space.offer(link, form, |gain| gain.new > 0).is_some())
        .map(|tie| tie.0)
        .collect())
}

/// The elements, with each spline fillet given the radius that is stated for it. No equation depends on that: the
/// rebuild makes the surface anew.
pub(super) fn with_new_spline_radii(model: &ModelData) -> Result<Vec<Element>> {
    let mut elements = model.elements.clone();
    for link in model.links.iter().filter(|link| link.kind == ConstraintType::Fillet) {
        if let Some((fillet, radius)) = link.on[0].base().zip(link.value)
            && elements[fillet].kind == EntityType::Freeform
            && is_unmet(model.problem(), link)?
        {
            elements[fillet].set_spline_fillet_radius(Some(radius));
        }
    }
    Ok(elements)
}
