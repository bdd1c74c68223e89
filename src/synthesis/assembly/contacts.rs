//! Where components touch: faces that lie against each other, a pin in its hole, a roller on its track.
//!
//! Boxes find the candidates, first among the components and then among the faces of two that meet. A pair of faces is a
//! contact if their surfaces fit, their material is on opposite sides, and they overlap.

use super::overlap::{Coverage, PlaneOutline, planes_overlap};
use crate::base::error::Result;
use crate::base::ids::{EntityId, FaceId, Id, OccurrenceId};
use crate::base::progress::Progress;
use crate::base::tolerance::Tolerance;
use crate::base::tolerance::contact::{BOX_SAG, LEAST_OVERLAP, LOOSEST_FIT};
use crate::brep::{Bounds, Brep, Face};
use crate::geometry::{EntityType::*, Vec3, reject};
use crate::model::ModelData;

/// In the order in which they are made mates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fitting {
    Pin,
    /// A cone in its seat.
    Taper,
    Ball,
    Flat,
    /// A cylinder or a sphere on a plane.
    Rolling,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Touch {
    pub fitting: Fitting,
    /// One of each component, in the components' order.
    pub faces: [EntityId; 2],
}

/// Two components, and everywhere that they touch.
pub(crate) struct TouchingPair {
    pub components: [OccurrenceId; 2],
    /// By fitting, and then the largest first.
    pub touches: Vec<Touch>,
}

/// In the order of the components. Ignored faces touch nothing.
pub(crate) fn find(model: &ModelData, progress: Progress) -> Result<Vec<TouchingPair>> {
    let Some((brep, assembly)) = model.brep.as_deref().zip(model.assembly()) else { return Ok(Vec::new()) };
    let margin = LEAST_OVERLAP * model.tolerance.length;
    let boxed = |own: OccurrenceId| -> Vec<(Bounds, FaceId)> {
        let faces =
            assembly.occurrences[own].faces.clone().map(FaceId::new).filter(|face| !model.is_ignored[face.entity()]);
        sorted_by_start(faces.filter_map(|face| Some((reach(&brep.faces[face], margin)?, face))).collect())
    };
    let faces: Vec<Vec<(Bounds, FaceId)>> = assembly.ids().map(boxed).collect();
    let wholes: Vec<Bounds> =
        faces.iter().map(|own| Bounds::around(own.iter().flat_map(|(bounds, _)| [bounds.low, bounds.high]))).collect();
    let components = sorted_by_start(wholes.iter().copied().zip(assembly.ids()).collect());
    let mut near: Vec<[OccurrenceId; 2]> = Vec::new();
    for_each_meeting(&components, &components, |&(_, a), &(_, b)| near.extend((a < b).then_some([a, b])));
    near.sort_unstable();

    let (judge, mut pairs) = (ContactJudge { brep, tolerance: model.tolerance, margin }, Vec::new());
    for (done, &[a, b]) in near.iter().enumerate() {
        progress.report(done as f64 / near.len() as f64)?;
        let within = |own: OccurrenceId, other: OccurrenceId| -> Vec<(Bounds, FaceId)> {
            faces[own].iter().copied().filter(|(bounds, _)| bounds.meets(&wholes[other])).collect()
        };
        let mut touches = Vec::new();
        for_each_meeting(&within(a, b), &within(b, a), |(own, first), (other, second)| {
            let shared = Bounds { low: own.low.sup(&other.low), high: own.high.inf(&other.high) };
            let faces = [first.entity(), second.entity()];
            touches.extend(judge.fitting([*first, *second], &shared).map(|fitting| Touch { fitting, faces }));
        });
        let size = |touch: &Touch| touch.faces.map(|face| model.area_rank(face)).into_iter().min();
        touches.sort_by_key(|touch| (touch.fitting, std::cmp::Reverse(size(touch)), touch.faces));
        pairs.extend((!touches.is_empty()).then_some(TouchingPair { components: [a, b], touches }));
    }
    Ok(pairs)
}

/// A box round everything that a face could touch; `None` for a face that makes no mate.
fn reach(face: &Face, margin: f64) -> Option<Bounds> {
    let (surface, sag) = (&face.surface, BOX_SAG * face.bounds.diagonal() + margin);
    let (bounds, room) = match surface.kind {
        Plane | Cone => (face.bounds, Vec3::repeat(sag)),
        Cylinder => {
            let sideways = surface.direction.map(|along| (1.0 - along * along).max(0.0).sqrt());
            (face.bounds, (sideways * (1.0 - LOOSEST_FIT) * surface.radius()).add_scalar(sag))
        }
        Sphere => (Bounds { low: surface.point, high: surface.point }, Vec3::repeat(surface.radius() + margin)),
        _ => return None,
    };
    Some(Bounds { low: bounds.low - room, high: bounds.high + room })
}

/// Boxes are swept along a diagonal, since parts are set out in rows along any one of the axes.
fn sorted_by_start<T>(mut boxes: Vec<(Bounds, T)>) -> Vec<(Bounds, T)> {
    boxes.sort_by(|a, b| a.0.low.sum().total_cmp(&b.0.low.sum()));
    boxes
}

/// Visits each pair of a box of one list and a box of the other that meet.
fn for_each_meeting<T>(
    mut a: &[(Bounds, T)],
    mut b: &[(Bounds, T)],
    mut visit: impl FnMut(&(Bounds, T), &(Bounds, T)),
) {
    fn met<'a, T>(own: &'a Bounds, others: &'a [(Bounds, T)]) -> impl Iterator<Item = &'a (Bounds, T)> {
        let end = own.high.sum();
        others.iter().take_while(move |other| other.0.low.sum() <= end).filter(|other| own.meets(&other.0))
    }
    while let (Some(first), Some(second)) = (a.first(), b.first()) {
        if first.0.low.sum() <= second.0.low.sum() {
            met(&first.0, b).for_each(|other| visit(first, other));
            a = &a[1..];
        } else {
            met(&second.0, a).for_each(|other| visit(other, second));
            b = &b[1..];
        }
    }
}

struct ContactJudge<'a> {
    brep: &'a Brep,
    tolerance: Tolerance,
    margin: f64,
}

impl ContactJudge<'_> {
    fn fitting(&self, faces: [FaceId; 2], shared: &Bounds) -> Option<Fitting> {
        let [first, second] = faces.map(|face| &self.brep.faces[face]);
        let (a, b, Tolerance { length, angle }) = (&first.surface, &second.surface, self.tolerance);
        let (offset, is_nested) = (b.point - a.point, first.is_hollow != second.is_hollow);
        let is_parallel = || a.direction.cross(&b.direction).norm() <= angle;
        let is_same_size = |allowed: f64| (a.sizes[0] - b.sizes[0]).abs() <= allowed;
        let covered = || {
            let both = faces.map(|face| Coverage::new(self.brep, face, a));
            both[0].shares_length(&both[1], self.margin).then_some(both)
        };
        match (a.kind, b.kind) {
            (Plane, Plane) => {
                let is_flush = a.direction.dot(&b.direction) < 0.0 && a.direction.dot(&offset).abs() <= length;
                (is_flush && is_parallel() && planes_overlap(self.brep, faces, shared, self.margin))
                    .then_some(Fitting::Flat)
            }
            (Cylinder, Cylinder) if is_nested && is_parallel() && reject(&offset, &a.direction).norm() <= length => {
                let [own, other] = covered()?;
                let has_clearance = a.radius().min(b.radius()) >= LOOSEST_FIT * a.radius().max(b.radius());
                let fits = is_same_size(length) || has_clearance && own.is_half_round() && other.is_half_round();
                (fits && own.shares_turn(&other)).then_some(Fitting::Pin)
            }
            (Cone, Cone) if is_nested && is_parallel() && offset.norm() <= length && is_same_size(angle) => {
                covered().filter(|[own, other]| own.shares_turn(other)).map(|_| Fitting::Taper)
            }
            (Sphere, Sphere) => (is_nested && offset.norm() <= length && is_same_size(length)).then_some(Fitting::Ball),
            (Plane, Cylinder | Sphere) => self.rolls_on(faces[1], faces[0]).then_some(Fitting::Rolling),
            (Cylinder | Sphere, Plane) => self.rolls_on(faces[0], faces[1]).then_some(Fitting::Rolling),
            _ => None,
        }
    }

    fn rolls_on(&self, round: FaceId, flat: FaceId) -> bool {
        let (roller, plane) = (&self.brep.faces[round].surface, &self.brep.faces[flat].surface);
        let height = plane.direction.dot(&(roller.point - plane.point));
        if self.brep.faces[round].is_hollow || (height - roller.radius()).abs() > self.tolerance.length {
            return false;
        }
        let outline = || PlaneOutline::new(self.brep, flat, plane);
        if roller.kind == Sphere {
            return outline().holds(&roller.point, self.margin);
        }
        let coverage = Coverage::new(self.brep, round, roller);
        roller.direction.dot(&plane.direction).abs() <= self.tolerance.angle
            && coverage.faces_towards(&-plane.direction, roller)
            && outline()
                .meets_segment(coverage.length.map(|along| roller.point + roller.direction * along), self.margin)
    }
}
