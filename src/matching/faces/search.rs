//! Builds one match between two graphs that have been laid over each other.
//!
//! Three steps are repeated, each only when those before it find nothing:
//!
//! 1. Unmatched regions whose graphs are the same, and hang from the same matched faces, are matched by colour.
//!    Where a colour has several faces, geometry pairs them, and one pair a region is fixed before colouring again.
//!    If the edit kept the topology, this step does everything, and needs no face that stayed.
//! 2. Faces that stayed on their surface are matched, those with most neighbours first, and with them their pieces.
//!    So a plate's sides are matched by place, but the holes in it still by step 1.
//! 3. Faces that both moved and changed neighbours are matched by likeness.

use super::arrange::{Arrangement, ChosenPair, Item};
use super::colours::{classes, refine};
use super::graph::{FaceGraph, GraphFace};
use super::surfaces::{Overlap, SurfaceIndex};
use crate::base::error::Result;
use crate::base::ids::FaceId;
use crate::base::lists::distinct;
use crate::base::progress::Progress;
use crate::base::tolerance::matching::{LEAST_ALIGNMENT, LEAST_PIECE, SAME_FACING};
use crate::matching::Fate;
use std::cmp::Reverse;

pub(super) struct FaceSearch<'a> {
    pub old: &'a FaceGraph,
    pub new: &'a FaceGraph,
    pub surfaces: &'a SurfaceIndex<'a>,
    pub overlaps: &'a [Overlap],
    pub fates: Vec<Fate>,
    /// For each settled face of the old and of the new graph, a new face that names it and all its counterparts.
    pub anchors: [Vec<Option<FaceId>>; 2],
    /// The old faces that only nearness has told from others like them.
    guessed: Vec<FaceId>,
    /// Whether any face was matched by more than topology.
    is_by_place: bool,
    pub progress: Progress<'a>,
}

impl<'a> FaceSearch<'a> {
    pub fn new(
        old: &'a FaceGraph,
        surfaces: &'a SurfaceIndex<'a>,
        overlaps: &'a [Overlap],
        progress: Progress<'a>,
    ) -> Self {
        let new = surfaces.graph;
        let anchors = [old, new].map(|graph| vec![None; graph.faces.len()]);
        let fates = vec![Fate::Gone; old.faces.len()];
        Self { old, new, surfaces, overlaps, fates, anchors, guessed: Vec::new(), is_by_place: false, progress }
    }

    /// Each old face's fate, and the faces whose fate is a guess.
    pub fn run(mut self) -> Result<(Vec<Fate>, Vec<FaceId>)> {
        while self.open_old().next().is_some() || self.new.ids().any(|face| self.is_free(face)) {
            if !(self.match_by_colour(false)?
                || self.match_busiest_in_place()
                || self.match_by_colour(true)?
                || self.match_by_likeness()?)
            {
                break;
            }
        }
        self.explain_the_rest()?;
        Ok((self.fates, self.guessed))
    }

    pub fn is_open(&self, old: FaceId) -> bool {
        self.anchors[0][old].is_none()
    }

    pub fn is_free(&self, new: FaceId) -> bool {
        self.anchors[1][new].is_none()
    }

    pub fn open_old(&self) -> impl Iterator<Item = FaceId> + '_ {
        self.old.ids().filter(|&face| self.is_open(face))
    }

    /// Either face may be matched already, and then the other is a piece of a split or a merge.
    pub fn pair(&mut self, old: FaceId, new: FaceId) {
        let anchor = self.anchors[1][new].or(self.anchors[0][old]).unwrap_or(new);
        self.anchors[0][old].get_or_insert(anchor);
        self.anchors[1][new] = Some(anchor);
        self.fates[old] = Fate::Becomes([self.fates[old].images(), &[new]].concat());
    }

    /// Returns whether anything was settled. Ties are settled as ambiguous only if `accepts_ties`.
    fn match_by_colour(&mut self, accepts_ties: bool) -> Result<bool> {
        let graphs = [self.old, self.new];
        let colours = refine([0, 1].map(|side| (graphs[side], &self.anchors[side][..])), self.progress)?;
        let open = [0, 1].map(|side| {
            let (anchors, colours) = (&self.anchors[side], &colours[side]);
            graphs[side].ids().filter(move |&face| anchors[face].is_none()).map(move |face| (colours[face], face))
        });
        let mut shared: Vec<_> = classes(open).filter(|class| class.iter().all(|side| !side.is_empty())).collect();
        // A face that the graph alone identifies needs no geometry; the others may be decided by it.
        let is_single = |class: &[Vec<FaceId>; 2]| class.iter().all(|side| side.len() == 1);
        let singles = shared.iter().filter(|class| is_single(class)).map(|[old, new]| (old[0], new[0]));
        let singles: Vec<_> = singles.filter(|&(old, new)| self.is_plausible(old, new)).collect();
        singles.iter().for_each(|&(old, new)| self.pair(old, new));
        if !singles.is_empty() {
            return Ok(true);
        }
        shared.retain(|class| !is_single(class));
        // The first class decides among the part's symmetries, so it should be the surest: one whose faces each look
        // another way, and of those the one with the most neighbours and the largest face.
        shared.sort_by_cached_key(|[old, _]| {
            let faces = || old.iter().map(|&face| &self.old[face]);
            let is_apart = |(place, own): (usize, &GraphFace)| {
                faces().take(place).all(|other| (own.facing - other.facing).norm() > SAME_FACING)
            };
            let largest = faces().map(|face| face.area.to_bits()).max();
            Reverse((faces().enumerate().all(is_apart), self.old[old[0]].neighbours.len(), largest))
        });
        let mut is_touched = graphs.map(|graph| vec![false; graph.faces.len()]);
        let mut has_settled = false;
        for class in shared {
            if (0..2).all(|side| class[side].iter().all(|&face| !is_touched[side][face])) {
                has_settled |= self.settle_class(&class, accepts_ties, &mut is_touched)?;
            }
        }
        Ok(has_settled)
    }

    fn settle_class(
        &mut self,
        [old, new]: &[Vec<FaceId>; 2],
        accepts_ties: bool,
        is_touched: &mut [Vec<bool>; 2],
    ) -> Result<bool> {
        let items = |graph: &FaceGraph, faces: &[FaceId]| {
            faces.iter().map(|&face| Item::from(&graph[face])).collect::<Vec<_>>()
        };
        let (old_items, new_items) = (items(self.old, old), items(self.new, new));
        let (gap, progress) = (self.surfaces.gap(), self.progress);
        let extent = self.new.bounds().diagonal().max(gap);
        let mut choices = Arrangement { old: &old_items, new: &new_items, extent, gap, progress }.choose()?;
        choices.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        let mut has_settled = false;
        for ChosenPair { pair, rivals, claimants, is_guess, .. } in choices {
            let (own, image) = (old[pair.0], new[pair.1]);
            let is_clear = rivals.is_empty() && claimants.is_empty();
            if !self.is_plausible(own, image)
                || (if is_clear { is_touched[0][own] || is_touched[1][image] } else { !accepts_ties })
            {
                continue;
            }
            self.touch_region(0, own, &mut is_touched[0]);
            self.touch_region(1, image, &mut is_touched[1]);
            has_settled = true;
            if is_clear {
                self.pair(own, image);
                self.guessed.extend(is_guess.then_some(own));
                continue;
            }
            let candidates = distinct(rivals.into_iter().map(|rival| new[rival]).chain([image]));
            candidates.iter().for_each(|&face| _ = self.anchors[1][face].get_or_insert(candidates[0]));
            for face in claimants.into_iter().map(|claimant| old[claimant]).chain([own]) {
                (self.fates[face], self.anchors[0][face]) = (Fate::one_of(candidates.clone()), Some(candidates[0]));
            }
        }
        Ok(has_settled)
    }

    /// Once the part is known to lie where it did, a face that looks another way is another face.
    fn is_plausible(&self, old: FaceId, new: FaceId) -> bool {
        !self.is_by_place || self.old[old].alignment(&self.new[new]) > LEAST_ALIGNMENT
    }

    /// Marks the unmatched faces that can be reached from `start`. Their colours are out of date once it is matched.
    fn touch_region(&self, side: usize, start: FaceId, is_touched: &mut [bool]) {
        let mut open = vec![start];
        while let Some(face) = open.pop() {
            if self.anchors[side][face].is_none() && !std::mem::replace(&mut is_touched[face], true) {
                open.extend([self.old, self.new][side].beside(face));
            }
        }
    }

    /// Matches in place the faces that have more than half as many neighbours as the one with most.
    fn match_busiest_in_place(&mut self) -> bool {
        let count = |overlap: &Overlap| self.old[overlap.old].neighbours.len() + 1;
        let open = self.overlaps.iter().filter(|overlap| self.is_open(overlap.old) && self.is_free(overlap.new));
        let most = open.map(count).max().unwrap_or_default();
        let busiest: Vec<Overlap> = self.overlaps.iter().copied().filter(|overlap| 2 * count(overlap) > most).collect();
        self.match_in_place(&busiest)
    }

    /// One to one first. A new face left over is then a piece of a split, and an old one has merged.
    pub fn match_in_place(&mut self, overlaps: &[Overlap]) -> bool {
        self.is_by_place = true;
        let mut has_settled = false;
        for overlap in overlaps {
            if self.is_open(overlap.old) && self.is_free(overlap.new) {
                self.pair(overlap.old, overlap.new);
                has_settled = true;
            }
        }
        // A face that could still be matched one to one is not a mere piece.
        let mut has_partner = self.anchors.each_ref().map(|side| vec![false; side.len()]);
        for overlap in self.overlaps.iter().filter(|overlap| self.is_open(overlap.old) && self.is_free(overlap.new)) {
            (has_partner[0][overlap.old], has_partner[1][overlap.new]) = (true, true);
        }
        for &Overlap { old, new, coverage, .. } in self.overlaps {
            let is_split = self.is_free(new) && !has_partner[1][new] && coverage[1] > LEAST_PIECE && self.stayed(old);
            let is_merged =
                self.is_open(old) && !has_partner[0][old] && coverage[0] > LEAST_PIECE && !self.is_free(new);
            if is_split || is_merged {
                self.pair(old, new);
                has_settled = true;
            }
        }
        has_settled
    }

    fn stayed(&self, old: FaceId) -> bool {
        self.fates[old]
            .images()
            .first()
            .is_some_and(|&heir| self.surfaces.is_same_surface(&self.old[old], &self.new[heir]))
    }
}
