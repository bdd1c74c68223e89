//! Whether two faces cover the same ground.

use super::graph::GraphFace;
use crate::base::tolerance::matching::BOX_PADDING;
use crate::geometry::{Vec3, across};

/// Enough to tell a tenth of a face from none.
const SCAN_LINES: u32 = 9;

/// A face's boundary, seen along a direction.
struct Silhouette(Vec<[[f64; 2]; 2]>);

impl Silhouette {
    fn new(face: &GraphFace, direction: &Vec3) -> Self {
        let axes = Self::axes(direction);
        Self(face.boundary.iter().map(|ends| ends.map(|point| axes.map(|axis| axis.dot(&point)))).collect())
    }

    /// Askew to the usual axes, so that no scan line runs along an edge.
    fn axes(direction: &Vec3) -> [Vec3; 2] {
        let [first, second] = across(direction);
        [first * 0.8 + second * 0.6, second * 0.8 - first * 0.6]
    }

    fn heights(&self) -> (f64, f64) {
        self.0.iter().flatten().fold((f64::MAX, f64::MIN), |(low, high), point| (low.min(point[1]), high.max(point[1])))
    }

    /// Where a scan line enters and leaves the face, in order.
    fn crossings(&self, height: f64) -> Vec<f64> {
        let crossed = self.0.iter().filter(|[from, to]| (from[1] > height) != (to[1] > height));
        let mut places: Vec<f64> =
            crossed.map(|[from, to]| from[0] + (to[0] - from[0]) * (height - from[1]) / (to[1] - from[1])).collect();
        places.sort_by(f64::total_cmp);
        places
    }

    /// The share of this face that the other covers.
    fn share_in(&self, other: &Self) -> f64 {
        let ((low, high), mut own, mut shared) = (self.heights(), 0.0, 0.0);
        for line in 0..SCAN_LINES {
            let height = low + (high - low) * (f64::from(line) + 0.513) / f64::from(SCAN_LINES);
            let theirs = other.crossings(height);
            for span in self.crossings(height).chunks_exact(2) {
                own += span[1] - span[0];
                shared += theirs
                    .chunks_exact(2)
                    .map(|their| (span[1].min(their[1]) - span[0].max(their[0])).max(0.0))
                    .sum::<f64>();
            }
        }
        shared / own.max(f64::MIN_POSITIVE)
    }
}

/// How much of each face the other covers, from 0 to 1. Planes are compared along the first one's normal, and other
/// faces by their boxes.
pub(super) fn coverage(a: &GraphFace, b: &GraphFace) -> [f64; 2] {
    if a.is_plane() {
        let [own, other] = [a, b].map(|face| Silhouette::new(face, &a.surface.direction));
        return [own.share_in(&other), other.share_in(&own)];
    }
    let padding = Vec3::repeat(BOX_PADDING * a.bounds.diagonal().min(b.bounds.diagonal()) + f64::EPSILON);
    let volume = |low: Vec3, high: Vec3| (high - low + padding).map(|side| side.max(0.0)).product();
    let shared = volume(a.bounds.low.sup(&b.bounds.low), a.bounds.high.inf(&b.bounds.high));
    [a, b].map(|face| shared / volume(face.bounds.low, face.bounds.high))
}
