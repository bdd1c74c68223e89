//! Faces that stayed on their surface, whether whole, trimmed, split or merged.

use super::Fate;
use super::outline::coverage;
use crate::base::ids::{FaceId, Id};
use crate::base::lists::distinct;
use crate::base::tolerance::Tolerance;
use crate::brep::{Brep, Face};
use crate::geometry::EntityType;
use crate::geometry::PROBE;
use crate::model::ModelData;
use crate::synthesis::alike::{Buckets, Comparer, Likeness};

/// Two exports of one part differ by more than either does from its own constraints.
const SLACK: f64 = 10.0;
/// Faces of which less than this is shared merely touch.
const LEAST_COVERAGE: f64 = 0.1;

pub(super) struct Matcher(Comparer);

impl Matcher {
    pub fn new(model: &ModelData) -> Self {
        let Tolerance { length, angle } = model.tolerance;
        Self(Comparer { tolerance: Tolerance { length: SLACK * length, angle: SLACK * angle }, ..Comparer::new(model) })
    }

    pub fn is_on_same_surface(&self, a: &Face, b: &Face) -> bool {
        match a.surface.kind {
            kind if kind != b.surface.kind => false,
            EntityType::Plane => {
                a.surface.direction.dot(&b.surface.direction) > 0.0
                    && self.0.are_alike(Likeness::Surface, &a.surface, &b.surface)
            }
            _ if a.surface.has_known_shape() => {
                a.is_hollow == b.is_hollow && self.0.are_alike(Likeness::Surface, &a.surface, &b.surface)
            }
            _ => self.is_in_same_place(a, b),
        }
    }

    fn is_in_same_place(&self, a: &Face, b: &Face) -> bool {
        let gaps = [a.centre - b.centre, a.bounds.low - b.bounds.low, a.bounds.high - b.bounds.high];
        gaps.iter().all(|gap| gap.norm() <= self.0.tolerance.length)
    }

    fn key(&self, face: &Face) -> f64 {
        self.0.key(Likeness::Surface, &face.surface).unwrap_or_else(|| face.centre.dot(&PROBE))
    }

    pub fn index(&self, shape: &Brep) -> Buckets<FaceId> {
        let mut buckets = self.0.buckets();
        shape.faces.iter().zip(FaceId::all()).for_each(|(face, index)| buckets.insert(self.key(face), index));
        buckets
    }

    /// The faces of `shape`, filed in `index`, that lie on the surface of `face`.
    pub fn on_surface_of<'a>(
        &'a self,
        face: &'a Face,
        shape: &'a Brep,
        index: &'a Buckets<FaceId>,
    ) -> impl Iterator<Item = FaceId> + 'a {
        index.near(self.key(face)).filter(move |&other| self.is_on_same_surface(face, &shape.faces[other]))
    }

    /// Also returns the old faces that were paired with one of several exact copies.
    pub fn match_faces(&self, old: &Brep, new: &Brep) -> (Vec<Fate>, Vec<FaceId>) {
        let mut fates = self.twins(old, new);
        let stacked = super::stacked::tell_apart(old, new, &mut fates);
        let mut is_claimed = Fate::claims(&fates, new);
        let index = self.index(new);
        let mut overlaps = Vec::new();
        for (face, own) in old.faces.iter().zip(FaceId::all()).filter(|(_, own)| fates[*own] == Fate::Gone) {
            let gap =
                |other: &Face| (face.bounds.low - other.bounds.high).sup(&(other.bounds.low - face.bounds.high)).max();
            let is_near = |&other: &FaceId| !is_claimed[other] && gap(&new.faces[other]) <= self.0.tolerance.length;
            for other in self.on_surface_of(face, new, &index).filter(is_near) {
                let [of_old, of_new] = coverage((old, own), (new, other));
                if of_old.max(of_new) > LEAST_COVERAGE {
                    overlaps.push((of_old + of_new, own, other));
                }
            }
        }
        overlaps.sort_by(|a, b| b.0.total_cmp(&a.0));
        // One to one first. A new face left over is then a piece of a split, and an old one has merged.
        for is_one_to_one in [true, false] {
            for &(_, own, other) in &overlaps {
                let (fate, is_claimed) = (&mut fates[own], &mut is_claimed[other]);
                let (is_open, is_free) = (*fate == Fate::Gone, !*is_claimed);
                if if is_one_to_one { is_open && is_free } else { is_open || is_free } {
                    (*fate, *is_claimed) = (Fate::Becomes([fate.images(), &[other]].concat()), true);
                }
            }
        }
        (fates, stacked)
    }

    /// Faces that did not change at all. Where several lie in one place, they are all candidates.
    fn twins(&self, old: &Brep, new: &Brep) -> Vec<Fate> {
        let mut by_place = Buckets::new(2.0 * self.0.tolerance.length);
        new.faces.iter().zip(FaceId::all()).for_each(|(face, index)| by_place.insert(face.centre.dot(&PROBE), index));
        let fate = |(face, own): (&Face, FaceId)| {
            let is_twin = |other: &Face| self.is_in_same_place(face, other) && self.is_on_same_surface(face, other);
            let near = by_place.near(face.centre.dot(&PROBE));
            let mut twins = distinct(near.filter(|&other| is_twin(&new.faces[other])));
            let has_its_area = |&other: &FaceId| (new.faces[other].area - face.area).abs() <= 0.01 * face.area;
            let has_its_neighbours = |&other: &FaceId| new.neighbours(other).len() == old.neighbours(own).len();
            for is_closer in [&has_its_area as &dyn Fn(&FaceId) -> bool, &has_its_neighbours] {
                if twins.len() > 1 && twins.iter().any(is_closer) {
                    twins.retain(is_closer);
                }
            }
            match twins.len() {
                0 => Fate::Gone,
                1 => Fate::Becomes(twins),
                _ => Fate::Ambiguous(twins),
            }
        };
        old.faces.iter().zip(FaceId::all()).map(fate).collect()
    }
}
