//! What topology and place leave over: faces that moved and changed neighbours at once, and those that are lost.
//!
//! A pairing is scored by the neighbours that the two faces share, their directions, and their outlines. It is taken
//! if it clearly beats every rival for either face. The rest are named as candidates, and never guessed.

use super::graph::GraphFace;
use super::outline::coverage;
use super::search::FaceSearch;
use crate::base::error::Result;
use crate::base::ids::FaceId;
use crate::base::lists::{Lists, distinct};
use crate::base::tolerance::matching::{
    CLEAR_LEAD, LEAST_ALIGNMENT, LEAST_COVERAGE, LEAST_PIECE, NEARLY_ALL, SAME_AREA,
};
use crate::geometry::reject;
use crate::matching::Fate;
use std::collections::HashMap;

struct Pairing {
    old: FaceId,
    new: FaceId,
    /// Up to one each for neighbours, direction and outline.
    score: f64,
    /// If not, the new face may as well be another.
    is_credible: bool,
}

fn ratio(a: f64, b: f64) -> f64 {
    if a == b { 1.0 } else { a.min(b) / a.max(b) }
}

/// One if two faces look the same way, and nothing if one cannot be the other.
fn agreement(a: &GraphFace, b: &GraphFace) -> f64 {
    let sides = if a.is_plane() { 1.0 } else { 1.0 - (a.facing - b.facing).norm() / 2.0 };
    if a.label() == b.label() { a.alignment(b) * sides } else { 0.0 }
}

impl FaceSearch<'_> {
    /// Returns whether anything was settled.
    pub fn match_by_likeness(&mut self) -> Result<bool> {
        let mut clear = self.clear_winners(&self.pairings()?);
        if clear.is_empty() {
            clear = self.clear_winners(&self.lifted()?);
        }
        // The corner between two faces that are matched at once can be checked only now. If it is wrong, either may be.
        let images: HashMap<FaceId, FaceId> = clear.iter().copied().collect();
        clear.retain(|&(old, new)| {
            let now = |other: FaceId| self.new[new].corners_with(*images.get(&other)?);
            !self.old[old].neighbours.iter().any(|&(other, was)| now(other).is_some_and(|now| was.is_opposite(now)))
        });
        let mut has_settled = false;
        for (old, new) in clear {
            if self.is_open(old) && self.is_free(new) {
                self.pair(old, new);
                self.take_pieces(old, new);
                has_settled = true;
            }
        }
        Ok(has_settled)
    }

    /// A plane can be split as it moves.
    fn take_pieces(&mut self, old: FaceId, heir: FaceId) {
        for piece in self.surfaces.under(&self.new[heir]).filter(|_| self.old[old].is_plane()) {
            if self.is_free(piece) && coverage(&self.old[old], &self.new[piece])[1] > NEARLY_ALL {
                self.pair(old, piece);
            }
        }
    }

    /// The new faces beside the images of an old one's neighbours.
    fn around(&self, old: FaceId) -> Vec<FaceId> {
        let images = self.old.beside(old).flat_map(|other| self.fates[other].images());
        distinct(images.flat_map(|&image| self.new.beside(image)))
    }

    fn pairings(&self) -> Result<Vec<Pairing>> {
        let mut pairings = Vec::new();
        for old in self.open_old() {
            self.progress.report(0.0)?;
            let known = distinct(self.old.beside(old).filter_map(|other| self.anchors[0][other]));
            let fits = |&new: &FaceId| self.is_free(new) && agreement(&self.old[old], &self.new[new]) > LEAST_ALIGNMENT;
            pairings.extend(self.around(old).into_iter().filter(fits).filter_map(|new| self.pairing(old, new, &known)));
        }
        Ok(pairings)
    }

    /// `known` are the anchors of the old face's neighbours.
    fn pairing(&self, old: FaceId, new: FaceId, known: &[FaceId]) -> Option<Pairing> {
        let theirs = distinct(self.new.beside(new).filter_map(|other| self.anchors[1][other]));
        let shared = theirs.iter().filter(|anchor| known.binary_search(anchor).is_ok()).count();
        // An edit can give a face new neighbours or take some away, but seldom both.
        let (fewer, more) = (known.len().min(theirs.len()), known.len().max(theirs.len()));
        if 2 * shared < fewer {
            return None;
        }
        let (face, image) = (&self.old[old], &self.new[new]);
        let [of_old, of_new] = coverage(face, image);
        let radii = ratio(face.surface.radius(), image.surface.radius());
        let congruence = ratio(face.area, image.area) * radii;
        let nearness = (1.0 - (face.centre - image.centre).norm() / face.bounds.diagonal()).max(0.0);
        let outline = (of_old + of_new + congruence + nearness) / 4.0;
        // Three neighbours locate a plane; a hole is known by its radius.
        let is_enclosed = shared == more && (shared >= 3 || face.surface.radius() > 0.0 && radii > 1.0 - SAME_AREA);
        let is_alike = of_old.max(of_new) > LEAST_PIECE || congruence > 1.0 - SAME_AREA || is_enclosed;
        let score = shared as f64 / more as f64 + agreement(face, image) + outline;
        Some(Pairing { old, new, score, is_credible: is_alike && !self.is_inside_out(old, new) })
    }

    /// Planes that kept no neighbour, but lie over each other: a pocket's floor that became a boss's top. They must
    /// have one outline, unless nothing at all is matched yet.
    fn lifted(&self) -> Result<Vec<Pairing>> {
        let is_first = self.anchors[0].iter().all(Option::is_none);
        let free: Vec<FaceId> = self.new.ids().filter(|&new| self.is_free(new) && self.new[new].is_plane()).collect();
        let mut pairings = Vec::new();
        for old in self.open_old().filter(|&old| self.old[old].is_plane()) {
            self.progress.report(0.0)?;
            for &new in &free {
                let (face, image) = (&self.old[old], &self.new[new]);
                let aside = reject(&(image.centre - face.centre), &face.surface.direction).norm();
                if face.alignment(image) > NEARLY_ALL && aside < face.bounds.diagonal() {
                    let [of_old, of_new] = coverage(face, image);
                    let is_credible = of_old.min(of_new) > NEARLY_ALL || is_first && of_old.max(of_new) > NEARLY_ALL;
                    pairings.extend(is_credible.then_some(Pairing { old, new, score: of_old + of_new, is_credible }));
                }
            }
        }
        Ok(pairings)
    }

    fn is_inside_out(&self, old: FaceId, new: FaceId) -> bool {
        self.old[old].neighbours.iter().any(|&(other, corners)| {
            let mut now =
                self.fates[other].images().iter().filter_map(|&image| self.new[new].corners_with(image)).peekable();
            now.peek().is_some() && now.all(|theirs| corners.is_opposite(theirs))
        })
    }

    /// Pairings that are the best for both their faces, the best first. A rival on the same surface means the same.
    fn clear_winners(&self, pairings: &[Pairing]) -> Vec<(FaceId, FaceId)> {
        let by_old = Lists::gather(self.old.faces.len(), pairings.iter().map(|pairing| pairing.old).zip(0_usize..));
        let by_new = Lists::gather(self.new.faces.len(), pairings.iter().map(|pairing| pairing.new).zip(0_usize..));
        let is_one_surface = |graph: &super::graph::FaceGraph, a: FaceId, b: FaceId| {
            a == b || graph[a].corners_with(b).is_some() && self.surfaces.is_same_surface(&graph[a], &graph[b])
        };
        let wins = |pairing: &&Pairing| {
            let rivals = by_old[pairing.old].iter().chain(&by_new[pairing.new]).map(|&rival| &pairings[rival]);
            pairing.is_credible
                && rivals.filter(|rival| rival.score > pairing.score - CLEAR_LEAD).all(|rival| {
                    rival.score <= pairing.score
                        && is_one_surface(self.old, rival.old, pairing.old)
                        && is_one_surface(self.new, rival.new, pairing.new)
                })
        };
        let mut winners: Vec<&Pairing> = pairings.iter().filter(wins).collect();
        winners.sort_by(|a, b| b.score.total_cmp(&a.score));
        winners.into_iter().map(|pairing| (pairing.old, pairing.new)).collect()
    }

    /// Gives each face that is still unmatched its candidates.
    pub fn explain_the_rest(&mut self) -> Result<()> {
        for overlap in self.overlaps.iter().filter(|overlap| overlap.coverage[0] > LEAST_COVERAGE) {
            if self.is_open(overlap.old) && !self.is_free(overlap.new) {
                self.pair(overlap.old, overlap.new);
            }
        }
        for rivals in self.pairings()?.chunk_by(|a, b| a.old == b.old) {
            self.fates[rivals[0].old] = Fate::one_of(rivals.iter().map(|rival| rival.new).collect());
        }
        let images = self.old.ids().flat_map(|old| self.fates[old].images().iter().map(move |&new| (new, old)));
        let sources = Lists::gather(self.new.faces.len(), images);
        for old in self.old.ids().filter(|&old| self.old[old].is_plane()) {
            self.progress.report(0.0)?;
            if self.fates[old] == Fate::Gone {
                let heirs = self.absorbers(old, &sources);
                self.fates[old] = if heirs.is_empty() { Fate::Gone } else { Fate::GoneOrMerged(heirs) };
            }
        }
        Ok(())
    }

    /// Faces that have grown to cover a lost plane: it may have been pushed flush with one of them.
    fn absorbers(&self, old: FaceId, sources: &Lists<FaceId>) -> Vec<FaceId> {
        let face = &self.old[old];
        // The floor of a filled pocket is two steps from the face that it has joined.
        let near = self.old.beside(old).flat_map(|wall| self.old.beside(wall).chain([wall]));
        let near = near.flat_map(|other| self.fates[other].images()).copied().chain(self.around(old));
        let has_grown_over_it = |&new: &FaceId| {
            let before = || sources[new].iter().map(|&source| coverage(face, &self.old[source])[0]).fold(0.0, f64::max);
            let now =
                if agreement(face, &self.new[new]) > LEAST_ALIGNMENT { coverage(face, &self.new[new])[0] } else { 0.0 };
            now > LEAST_COVERAGE && now > before() + LEAST_COVERAGE
        };
        distinct(near).into_iter().filter(has_grown_over_it).collect()
    }
}
