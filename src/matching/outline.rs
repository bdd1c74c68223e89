//! Whether two faces cover the same ground.

use crate::base::ids::{EdgeId, FaceId};
use crate::brep::Brep;
use crate::geometry::{EntityType, Vec3, across, reject};

const SCAN_LINES: u32 = 9;

/// A face's boundary, seen along a direction.
struct Outline(Vec<[[f64; 2]; 2]>);

impl Outline {
    fn new(shape: &Brep, face: FaceId, direction: &Vec3) -> Self {
        let axes = Self::axes(direction);
        let polylines = shape.face_edges[face].iter().map(|&edge| &shape.polylines[edge]);
        let segments = polylines.flat_map(|points| points.windows(2));
        Self(segments.map(|ends| [ends[0], ends[1]].map(|point| axes.map(|axis| axis.dot(&point)))).collect())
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

/// How much of each face the other covers, from 0 to 1. Planes are compared along the old one's normal.
pub(super) fn coverage((old, old_face): (&Brep, FaceId), (new, new_face): (&Brep, FaceId)) -> [f64; 2] {
    let (a, b) = (&old.faces[old_face], &new.faces[new_face]);
    if a.surface.kind == EntityType::Plane {
        let [own, other] =
            [(old, old_face), (new, new_face)].map(|(shape, face)| Outline::new(shape, face, &a.surface.direction));
        return [own.share_in(&other), other.share_in(&own)];
    }
    // The boxes are padded so that a flat one has a volume; faces that merely touch then share little.
    let padding = Vec3::repeat(0.005 * a.bounds.diagonal().min(b.bounds.diagonal()) + 1e-6);
    let volume = |low: Vec3, high: Vec3| (high - low + padding).map(|side| side.max(0.0)).product();
    let shared = volume(a.bounds.low.sup(&b.bounds.low), a.bounds.high.inf(&b.bounds.high));
    [a, b].map(|face| shared / volume(face.bounds.low, face.bounds.high))
}

/// For each plane that meets this one at an angle: whether the edge between them is an inside corner.
pub(super) fn corners(shape: &Brep, face: FaceId) -> Vec<(FaceId, bool)> {
    let normal = |face: FaceId| {
        let surface = &shape.faces[face].surface;
        (surface.kind == EntityType::Plane).then_some(surface.direction)
    };
    let Some(own) = normal(face) else { return Vec::new() };
    let (outline, step) = (Outline::new(shape, face, &own), 1e-5 * shape.faces[face].bounds.diagonal());
    let corner = |&edge: &EdgeId| {
        let other = *shape.edge_faces[edge].iter().find(|&&other| other != face)?;
        let ahead = shape.edge_middle(edge) + reject(&normal(other)?, &own).try_normalize(1e-3)? * step;
        let [along, height] = Outline::axes(&own).map(|axis| axis.dot(&ahead));
        Some((other, outline.crossings(height).partition_point(|&place| place < along) % 2 == 1))
    };
    shape.face_edges[face].iter().filter_map(corner).collect()
}
