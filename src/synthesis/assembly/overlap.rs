//! Whether two faces on one surface share any of it.
//!
//! Two plane faces overlap in a patch that some edge of one of them bounds. So a line just beside each edge is cut with
//! both outlines, and a point of a stretch that lies in both is tested. Circles are cut exactly: a pin's end and the
//! face round its hole share a circle, and their polygons would overlap in slivers.

use crate::base::ids::FaceId;
use crate::base::tolerance::contact::SPLINE_SAG;
use crate::brep::{Bounds, Brep, Curve};
use crate::geometry::{Element, Vec3, across};
use nalgebra::Vector2;
use std::f64::consts::{PI, TAU};

type Point2 = Vector2<f64>;

/// A direction that no drawing has, so that a line along it misses the vertices.
const ASKEW: Point2 = Point2::new(0.841_470_984_807_896_5, 0.540_302_305_868_139_8);

enum Stroke {
    /// `slack` is how far the edge may be from it.
    Segment { from: Point2, to: Point2, slack: f64 },
    /// The part of a circle that lies further than `beyond` from its centre towards `middle`, a unit vector.
    Arc { centre: Point2, radius: f64, middle: Point2, beyond: f64 },
}

/// A plane face's edges, in two coordinates of that plane.
pub(super) struct PlaneOutline {
    origin: Vec3,
    axes: [Vec3; 2],
    strokes: Vec<Stroke>,
}

impl PlaneOutline {
    pub fn new(brep: &Brep, face: FaceId, plane: &Element) -> Self {
        let mut outline = Self { origin: plane.point, axes: across(&plane.direction), strokes: Vec::new() };
        for &edge in &brep.face_edges[face] {
            let points: Vec<Point2> = brep.polylines[edge].iter().map(|point| outline.flat(point)).collect();
            match (brep.edges[edge].curve, &points[..]) {
                (Curve::Circle(circle), &[start, .., end]) => {
                    let (centre, radius) = (outline.flat(&circle.point), circle.radius());
                    let inner = outline.flat(&brep.edge_middle(edge)) - centre;
                    let is_closed = brep.edges[edge].ends.is_none_or(|[start, end]| start == end);
                    let normal = Point2::new(start.y - end.y, end.x - start.x).normalize();
                    let middle =
                        if is_closed { ASKEW } else { normal * normal.dot(&(inner + centre - start)).signum() };
                    let beyond = if is_closed { f64::NEG_INFINITY } else { middle.dot(&(start - centre)) };
                    outline.strokes.push(Stroke::Arc { centre, radius, middle, beyond });
                }
                (curve, _) => outline.strokes.extend(points.windows(2).map(|ends| {
                    let sag = if matches!(curve, Curve::Line) { 0.0 } else { SPLINE_SAG };
                    Stroke::Segment { from: ends[0], to: ends[1], slack: sag * (ends[1] - ends[0]).norm() }
                })),
            }
        }
        outline
    }

    fn flat(&self, point: &Vec3) -> Point2 {
        Point2::from(self.axes.map(|axis| axis.dot(&(point - self.origin))))
    }

    /// How far along a line it enters and leaves the face, in order.
    fn crossings(&self, through: Point2, along: Point2) -> Vec<f64> {
        let mut found = Vec::new();
        for stroke in &self.strokes {
            match *stroke {
                Stroke::Segment { from, to, .. } => {
                    let [before, after] = [from, to].map(|end| along.perp(&(end - through)));
                    if (before < 0.0) != (after < 0.0) {
                        found.push(along.dot(&(from.lerp(&to, before / (before - after)) - through)));
                    }
                }
                Stroke::Arc { centre, radius, middle, beyond } => {
                    let half = (radius.powi(2) - along.perp(&(centre - through)).powi(2)).sqrt();
                    let places = [-half, half].map(|side| along.dot(&(centre - through)) + side);
                    found
                        .extend(places.into_iter().filter(|at| middle.dot(&(through + along * *at - centre)) > beyond));
                }
            }
        }
        found.sort_by(f64::total_cmp);
        found
    }

    fn has_inside(&self, point: Point2, margin: f64) -> bool {
        let is_clear = |stroke: &Stroke| match *stroke {
            Stroke::Segment { from, to, slack } => {
                let share = (point - from).dot(&(to - from)) / (to - from).norm_squared().max(f64::MIN_POSITIVE);
                (from.lerp(&to, share.clamp(0.0, 1.0)) - point).norm() > margin + slack
            }
            Stroke::Arc { centre, radius, middle, beyond } => {
                ((point - centre).norm() - radius).abs() > margin || middle.dot(&(point - centre)) < beyond - margin
            }
        };
        self.strokes.iter().all(is_clear) && self.crossings(point, ASKEW).partition_point(|&at| at < 0.0) % 2 == 1
    }

    pub fn holds(&self, point: &Vec3, margin: f64) -> bool {
        self.has_inside(self.flat(point), margin)
    }

    /// Whether some of a segment in its plane lies inside it.
    pub fn meets_segment(&self, ends: [Vec3; 2], margin: f64) -> bool {
        let [from, to] = ends.map(|end| self.flat(&end));
        let (along, length) = ((to - from).normalize(), (to - from).norm());
        let mut middles = common_stretches(&self.crossings(from, along), &[0.0, length]);
        middles.any(|(start, end)| self.has_inside(from + along * (start + end) / 2.0, margin))
    }
}

/// Each list has the starts and ends of stretches in turn.
fn common_stretches(a: &[f64], b: &[f64]) -> impl Iterator<Item = (f64, f64)> + use<> {
    let pairs = a.chunks_exact(2).flat_map(|a| b.chunks_exact(2).map(|b| (a[0].max(b[0]), a[1].min(b[1]))));
    pairs.filter(|(start, end)| start < end).collect::<Vec<_>>().into_iter()
}

/// The faces lie in one plane. `shared` is a box round all that they could share.
pub(super) fn planes_overlap(brep: &Brep, faces: [FaceId; 2], shared: &Bounds, margin: f64) -> bool {
    let [a, b] = faces.map(|face| PlaneOutline::new(brep, face, &brep.faces[faces[0]].surface));
    let common =
        |through: Point2, along: Point2| common_stretches(&a.crossings(through, along), &b.crossings(through, along));
    let is_hit = |through: Point2, along: Point2| {
        common(through, along).filter(|(start, end)| end - start > margin).any(|(start, end)| {
            // The line runs beside an edge, so the point is moved to the middle of the patch across it.
            let (point, sideways) = (through + along * (start + end) / 2.0, Point2::new(-along.y, along.x));
            let across = common(point, sideways).find(|&(start, end)| start <= 0.0 && end >= 0.0);
            let point = across.map_or(point, |(start, end)| point + sideways * (start + end) / 2.0);
            a.has_inside(point, margin) && b.has_inside(point, margin)
        })
    };
    let edges = faces.into_iter().flat_map(|face| &brep.face_edges[face]);
    let segments = edges.flat_map(|&edge| brep.polylines[edge].windows(2));
    segments.filter(|ends| Bounds::around(ends.iter().copied()).meets(shared)).any(|ends| {
        let [from, to] = [0, 1].map(|end| a.flat(&ends[end]));
        (to - from).try_normalize(margin).is_some_and(|along| {
            [margin, -margin].iter().any(|&side| is_hit(from + Point2::new(-along.y, along.x) * side, along))
        })
    })
}

/// How much of a turned surface a face takes up.
#[derive(Clone, Copy)]
pub(super) struct Coverage {
    /// From and to where along the axis.
    pub length: [f64; 2],
    /// A bit for each sector of the turn whose middle it covers.
    sectors: u64,
}

const SECTOR: f64 = TAU / u64::BITS as f64;

fn bearing(offset: &Vec3, axis: &Element) -> f64 {
    let [x, y] = across(&axis.direction);
    offset.dot(&y).atan2(offset.dot(&x))
}

impl Coverage {
    /// `axis` is the face's own, or that of a face coaxial with it.
    pub fn new(brep: &Brep, face: FaceId, axis: &Element) -> Self {
        let mut coverage = Self { length: [f64::INFINITY, f64::NEG_INFINITY], sectors: 0 };
        for ends in brep.face_edges[face].iter().flat_map(|&edge| brep.polylines[edge].windows(2)) {
            let offsets = [ends[0] - axis.point, ends[1] - axis.point];
            for along in offsets.map(|offset| offset.dot(&axis.direction)) {
                coverage.length = [coverage.length[0].min(along), coverage.length[1].max(along)];
            }
            let [from, to] = offsets.map(|offset| bearing(&offset, axis));
            let to = from + (to - from + PI).rem_euclid(TAU) - PI;
            for sector in (from.min(to) / SECTOR).round() as i64..(from.max(to) / SECTOR).round() as i64 {
                coverage.sectors |= 1 << sector.rem_euclid(u64::BITS.into());
            }
        }
        coverage
    }

    pub fn shares_length(&self, other: &Self, margin: f64) -> bool {
        self.length[1].min(other.length[1]) - self.length[0].max(other.length[0]) > margin
    }

    /// By more than the one sector at each end that rounding could give to both.
    pub fn shares_turn(&self, other: &Self) -> bool {
        let shared = self.sectors & other.sectors;
        shared & shared.rotate_left(1) != 0
    }

    /// Exporters split a hole in halves.
    pub fn is_half_round(&self) -> bool {
        self.sectors.count_ones() + 1 >= u64::BITS / 2
    }

    pub fn faces_towards(&self, direction: &Vec3, axis: &Element) -> bool {
        let sector = ((bearing(direction, axis) / SECTOR).floor() as i64).rem_euclid(u64::BITS.into());
        self.sectors >> sector & 1 == 1
    }
}
