//! Which faces lie on the same surface in both shapes, and cover the same ground there.

use super::graph::{FaceGraph, GraphFace};
use super::outline::coverage;
use crate::base::error::Result;
use crate::base::ids::{FaceId, Id};
use crate::base::progress::Progress;
use crate::base::tolerance::matching::{LEAST_COVERAGE, SAME_AREA};
use crate::features::{Buckets, Comparer, Likeness};
use crate::geometry::PROBE;

/// An old face and a new one on its surface, and how much of each the other covers.
#[derive(Clone, Copy)]
pub(super) struct Overlap {
    pub old: FaceId,
    pub new: FaceId,
    pub coverage: [f64; 2],
    /// Whether the face has not changed at all.
    pub is_twin: bool,
}

/// The faces of a graph, filed by their surfaces.
pub(super) struct SurfaceIndex<'a> {
    pub graph: &'a FaceGraph,
    pub comparer: Comparer,
    buckets: Buckets<FaceId>,
}

impl<'a> SurfaceIndex<'a> {
    pub fn new(graph: &'a FaceGraph, comparer: Comparer) -> Self {
        let mut surfaces = Self { graph, comparer, buckets: comparer.buckets() };
        graph.ids().for_each(|face| surfaces.buckets.insert(surfaces.key(&graph[face]), face));
        surfaces
    }

    pub fn gap(&self) -> f64 {
        self.comparer.tolerance.length
    }

    fn key(&self, face: &GraphFace) -> f64 {
        self.comparer.key(Likeness::Surface, &face.surface).unwrap_or_else(|| face.centre.dot(&PROBE))
    }

    /// A spline's surface is not known, so it counts as the same only if its face is.
    pub fn is_same_surface(&self, a: &GraphFace, b: &GraphFace) -> bool {
        match a.surface.has_known_shape() {
            _ if a.label() != b.label() => false,
            true => a.alignment(b) > 0.0 && self.comparer.are_alike(Likeness::Surface, &a.surface, &b.surface),
            false => self.has_same_outline(a, b),
        }
    }

    pub fn has_same_outline(&self, a: &GraphFace, b: &GraphFace) -> bool {
        (a.centre - b.centre).norm() <= self.gap() && (a.area - b.area).abs() <= SAME_AREA * a.area
    }

    /// The graph's faces that lie on the surface of `face`.
    pub fn under<'b>(&'b self, face: &'b GraphFace) -> impl Iterator<Item = FaceId> + 'b {
        self.buckets.near(self.key(face)).filter(move |&other| self.is_same_surface(face, &self.graph[other]))
    }

    /// The best first. A face that has not changed has only its twins.
    pub fn overlaps(&self, old: &FaceGraph, progress: Progress) -> Result<Vec<Overlap>> {
        let mut overlaps = Vec::new();
        for (face, own) in old.faces.iter().zip(FaceId::all()) {
            progress.step(own.index(), 1)?;
            let touches = |&other: &FaceId| {
                let theirs = &self.graph[other].bounds;
                (face.bounds.low - theirs.high).sup(&(theirs.low - face.bounds.high)).max() <= self.gap()
            };
            let near: Vec<FaceId> = self.under(face).filter(touches).collect();
            let is_twin = |&other: &FaceId| self.has_same_outline(face, &self.graph[other]);
            let has_twin = near.iter().any(is_twin);
            for new in near.into_iter().filter(|other| !has_twin || is_twin(other)) {
                let coverage = if has_twin { [1.0; 2] } else { coverage(face, &self.graph[new]) };
                if coverage[0].max(coverage[1]) > LEAST_COVERAGE {
                    overlaps.push(Overlap { old: own, new, coverage, is_twin: has_twin });
                }
            }
        }
        let share = |overlap: &Overlap| overlap.coverage[0] + overlap.coverage[1] + f64::from(overlap.is_twin);
        overlaps.sort_by(|a, b| share(b).total_cmp(&share(a)));
        Ok(overlaps)
    }
}
