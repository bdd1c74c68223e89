//! The match of one solid's faces: several are built, and the one that is cheapest to explain is taken.
//!
//! The solid may lie where it did, or have been moved or turned. In each placement, topology may lead, or the faces
//! that lie where they did. A match that differs from the best and costs nearly as little is reported as its rival.

use super::cost::cost;
use super::graph::{FaceGraph, GraphFace};
use super::placements::{Placements, is_turned};
use super::search::FaceSearch;
use super::surfaces::{Overlap, SurfaceIndex};
use crate::base::error::Result;
use crate::base::ids::FaceId;
use crate::base::progress::Progress;
use crate::base::tolerance::matching::{SAME_AREA, SAME_FACING, price};
use crate::features::Comparer;
use crate::matching::Fate;
use nalgebra::Isometry3;

/// How many of the best placements are matched in full. A box has four that fit exactly.
const MOST_PLACEMENTS: usize = 4;

pub(super) struct Match {
    pub fates: Vec<Fate>,
    /// The old faces that only nearness has told from others like them.
    pub guessed: Vec<FaceId>,
    /// What lays the old faces over the new.
    pub motion: Option<Isometry3<f64>>,
    cost: f64,
}

/// The best match, and its rival if it has one. A component of an assembly is more readily moved than a lone part.
pub(super) fn match_solid(
    old: &FaceGraph,
    new: &FaceGraph,
    comparer: Comparer,
    is_component: bool,
    progress: Progress,
) -> Result<(Match, Option<Match>)> {
    let surfaces = SurfaceIndex::new(new, comparer);
    let overlaps = surfaces.overlaps(old, progress)?;
    let mut matches = matches_in_place(old, &surfaces, &overlaps, progress)?;
    if matches.iter().all(|own| own.cost > 0.0) {
        // A part that was placed elsewhere would hardly have faces just where they were.
        let twins = overlaps.iter().filter(|overlap| overlap.is_twin).count();
        let coincidence =
            if is_component { 0.0 } else { price::MOST_COINCIDENCE.min(price::COINCIDENCE * twins as f64) };
        let placements = Placements::new(old, &surfaces, progress)?;
        let unmoved = placements.score(&Isometry3::identity());
        let promising = placements.ranked(progress)?.into_iter().filter(|own| own.score > unmoved);
        for motion in promising.take(MOST_PLACEMENTS).map(|own| own.motion) {
            let moved = old.moved(&motion);
            for own in matches_in_place(&moved, &surfaces, &surfaces.overlaps(&moved, progress)?, progress)? {
                // To thicken a plate downwards and shift it is only another way to tell the same edit.
                if own.cost > 0.0 && !is_turned(&motion) && matches.iter().any(|other| other.fates == own.fates) {
                    continue;
                }
                let placing = match (is_turned(&motion), own.cost > 0.0) {
                    (false, false) => price::SHIFT,
                    (true, false) if is_component => price::TURN_OF_COMPONENT,
                    (true, false) => price::TURN,
                    (false, true) => price::SHIFT + price::CHANGED_FACE,
                    (true, true) => price::TURN_AND_EDIT,
                };
                matches.push(Match { motion: Some(motion), cost: own.cost + placing + coincidence, ..own });
            }
        }
    }
    matches.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let best = matches.remove(0);
    let is_rival = |other: &Match| other.cost < best.cost + price::DOUBT && best.disputed_by(other).next().is_some();
    let rival = matches.into_iter().find(is_rival);
    Ok((best, rival))
}

impl Match {
    /// The old faces that the two matches send to different new ones, each with both.
    pub fn disputed_by<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (usize, [FaceId; 2])> + 'a {
        let heirs = self.fates.iter().zip(&other.fates).map(|(own, theirs)| {
            let (own, theirs) = (own.images(), theirs.images());
            Some([*own.first()?, *theirs.first()?]).filter(|[heir, _]| !theirs.contains(heir))
        });
        heirs.enumerate().filter_map(|(old, heirs)| Some((old, heirs?)))
    }
}

/// The match in which topology leads and, if that moves a face that may have stayed, the one in which place does.
fn matches_in_place(
    old: &FaceGraph,
    surfaces: &SurfaceIndex,
    overlaps: &[Overlap],
    progress: Progress,
) -> Result<Vec<Match>> {
    let priced =
        |(fates, guessed): (Vec<Fate>, _)| Match { cost: cost(old, surfaces, &fates), fates, guessed, motion: None };
    let new = surfaces.graph;
    let first = priced(FaceSearch::new(old, surfaces, overlaps, progress).run()?);
    let mut sources = vec![None; new.faces.len()];
    for face in old.ids() {
        first.fates[face].images().iter().for_each(|&image| sources[image] = Some(face));
    }
    // Which of a row of equal holes is which has been decided already, with the row's order in view.
    let is_among_copies = |overlap: &Overlap| {
        let others = first.fates[overlap.old].images().first().zip(sources[overlap.new]);
        others.is_some_and(|(&image, source)| {
            image != overlap.new
                && are_copies(&new[image], &new[overlap.new])
                && are_copies(&old[source], &old[overlap.old])
        })
    };
    let seeds: Vec<Overlap> = overlaps.iter().copied().filter(|overlap| !is_among_copies(overlap)).collect();
    let has_stayed = |face: FaceId| {
        first.fates[face].images().iter().any(|&image| surfaces.is_same_surface(&old[face], &new[image]))
    };
    let is_followed = |overlap: &Overlap| {
        first.fates[overlap.old].images().contains(&overlap.new) || !overlap.is_twin && has_stayed(overlap.old)
    };
    if first.cost == 0.0 || seeds.iter().all(is_followed) {
        return Ok(vec![first]);
    }
    let mut search = FaceSearch::new(old, surfaces, &seeds, progress);
    search.match_in_place(&seeds);
    let second = priced(search.run()?);
    Ok(vec![first, second])
}

fn are_copies(a: &GraphFace, b: &GraphFace) -> bool {
    a.label() == b.label()
        && (a.area - b.area).abs() <= SAME_AREA * a.area
        && (a.facing - b.facing).norm() <= SAME_FACING
}
