//! Patches: adjoining faces on one surface, taken as one. A patch goes by the id of its first face.

use super::{Comparer, Likeness};
use crate::base::ids::{EdgeId, EntityId, FaceId, Id};
use crate::base::tolerance::Tolerance;
use crate::base::tolerance::features::{SAME_OUTLINE, SAME_SPLINE_OUTLINE, SMOOTH};
use crate::brep::{Bounds, Brep, Curve};
use crate::geometry::{Carrier, Element, EntityType, Vec3, across};
use std::f64::consts::{PI, TAU};

/// An edge between a patch and another.
#[derive(Clone, Copy)]
pub(crate) struct Border {
    pub edge: EdgeId,
    pub other: EntityId,
    /// False also where a freeform face leaves it unknown.
    pub is_smooth: bool,
}

pub(crate) struct Patch {
    pub faces: Vec<EntityId>,
    pub surface: Element,
    pub is_hollow: bool,
    pub borders: Vec<Border>,
    /// Along its boundary.
    pub points: Vec<Vec3>,
    /// The centroid of its boundary.
    pub centre: Vec3,
    pub perimeter: f64,
    /// Close for a plane or cylinder, and rough for the others.
    pub area: f64,
    /// How far it goes round its axis, in degrees.
    pub sweep: f64,
    /// The first patch of those that it is connected with.
    pub body: EntityId,
    has_spline_edge: bool,
}

impl Patch {
    fn bare(surface: Element) -> Self {
        Self {
            faces: Vec::new(),
            surface,
            is_hollow: false,
            borders: Vec::new(),
            points: Vec::new(),
            centre: surface.point,
            perimeter: 0.0,
            area: 0.0,
            sweep: 0.0,
            body: EntityId::GROUND,
            has_spline_edge: false,
        }
    }

    /// Some more than once.
    pub fn neighbours(&self) -> impl Iterator<Item = EntityId> + '_ {
        self.borders.iter().map(|border| border.other)
    }

    /// The least and greatest coordinate of its boundary along a direction.
    pub fn range(&self, direction: &Vec3) -> [f64; 2] {
        let start = direction.dot(self.points.first().unwrap_or(&self.centre));
        self.points
            .iter()
            .map(|point| direction.dot(point))
            .fold([start; 2], |[low, high], at| [low.min(at), high.max(at)])
    }

    pub fn width(&self, direction: &Vec3) -> f64 {
        let [low, high] = self.range(direction);
        high - low
    }

    pub fn is(&self, kind: EntityType) -> bool {
        self.surface.kind == kind
    }

    /// The direction out of the material at a point of it.
    pub fn normal_at(&self, point: &Vec3) -> Option<Vec3> {
        let sign = if self.is_hollow && !self.is(EntityType::Plane) { -1.0 } else { 1.0 };
        self.surface.surface_offset(point).map(|offset| offset.normal * sign)
    }

    /// How far apart the centres of two faces like this may be and still count as in one place.
    pub fn slack(&self) -> f64 {
        self.perimeter * if self.has_spline_edge { SAME_SPLINE_OUTLINE } else { SAME_OUTLINE }
    }
}

pub(crate) struct Patches {
    pub comparer: Comparer,
    /// By entity; one that does not lead its patch has no faces.
    all: Vec<Patch>,
    leaders: Vec<EntityId>,
    /// The patches of the shape.
    shaped: Vec<EntityId>,
}

impl std::ops::Index<EntityId> for Patches {
    type Output = Patch;

    fn index(&self, entity: EntityId) -> &Patch {
        &self.all[self.leaders[entity]]
    }
}

impl Patches {
    pub(super) fn new(elements: &[Element], brep: Option<&Brep>, tolerance: Tolerance) -> Self {
        let bounds = brep.map_or_else(|| Bounds::around(elements.iter().map(|element| element.point)), Brep::bounds);
        let mut patches = Self {
            comparer: Comparer { tolerance, centre: bounds.centre(), extent: bounds.diagonal() / 2.0 },
            all: elements.iter().copied().map(Patch::bare).collect(),
            leaders: EntityId::below(elements.len()).collect(),
            shaped: Vec::new(),
        };
        if let Some(brep) = brep {
            patches.join(brep);
        }
        for entity in EntityId::below(elements.len()) {
            patches.all[patches.leaders[entity]].faces.push(entity);
        }
        if let Some(brep) = brep {
            patches.shaped.clone().into_iter().for_each(|patch| patches.measure(patch, brep));
            for body in patches.connected(patches.ids(), |_, _| true) {
                body.iter().for_each(|&patch| patches.all[patch].body = body[0]);
            }
        }
        patches
    }

    pub fn leader(&self, entity: EntityId) -> EntityId {
        self.leaders[entity]
    }

    pub fn ids(&self) -> impl Iterator<Item = EntityId> + Clone + '_ {
        self.shaped.iter().copied()
    }

    pub(super) fn entity_count(&self) -> usize {
        self.all.len()
    }

    /// The patches of each solid, the largest first.
    pub fn bodies(&self) -> Vec<Vec<EntityId>> {
        let mut bodies = self.connected(self.ids(), |_, _| true);
        bodies.iter_mut().for_each(|body| body.sort_by_key(|&patch| -self.rank(patch)));
        bodies
    }

    /// Greater for a larger patch, and rounded so that noise does not choose between equal ones.
    pub fn rank(&self, patch: EntityId) -> i64 {
        (self[patch].area.max(f64::MIN_POSITIVE).ln() / SAME_OUTLINE).round() as i64
    }

    /// The sets of patches that are reached from `seeds` over the borders that `is_crossed`.
    pub(super) fn connected(
        &self,
        seeds: impl Iterator<Item = EntityId>,
        is_crossed: impl Fn(EntityId, &Border) -> bool,
    ) -> Vec<Vec<EntityId>> {
        let (mut is_seen, mut sets) = (vec![false; self.all.len()], Vec::new());
        for seed in seeds {
            if std::mem::replace(&mut is_seen[seed], true) {
                continue;
            }
            let (mut set, mut next) = (vec![seed], 0);
            while let Some(&patch) = set.get(next) {
                let crossed = self[patch].borders.iter().filter(|border| is_crossed(patch, border));
                set.extend(
                    crossed.map(|border| border.other).filter(|&other| !std::mem::replace(&mut is_seen[other], true)),
                );
                next += 1;
            }
            sets.push(set);
        }
        sets
    }

    /// Up to three of a body's planes at right angles to each other, the largest first.
    pub(super) fn chief_directions(&self, body: &[EntityId]) -> Vec<EntityId> {
        let mut chief: Vec<EntityId> = Vec::new();
        for &plane in body.iter().filter(|&&patch| self[patch].is(EntityType::Plane)) {
            if chief.iter().all(|&other| self.are_square(other, plane)) {
                chief.push(plane);
            }
        }
        chief
    }

    /// Of their normals or axes.
    pub fn are_square(&self, a: EntityId, b: EntityId) -> bool {
        self[a].surface.direction.dot(&self[b].surface.direction).abs() <= self.comparer.tolerance.angle
    }

    /// Of their normals or axes, in either sense.
    pub fn are_collinear(&self, a: EntityId, b: EntityId) -> bool {
        self[a].surface.direction.cross(&self[b].surface.direction).norm() <= self.comparer.tolerance.angle
    }

    pub fn are_coaxial(&self, a: EntityId, b: EntityId) -> bool {
        let [a, b] = [a, b].map(|patch| &self[patch].surface);
        [a, b].iter().all(|own| own.carrier() == Some(Carrier::Axis)) && self.comparer.are_alike(Likeness::Axis, a, b)
    }

    fn join(&mut self, brep: &Brep) {
        let mut is_seen = vec![false; brep.faces.len()];
        for first in FaceId::below(brep.faces.len()) {
            if std::mem::replace(&mut is_seen[first], true) {
                continue;
            }
            let (surface, mut open) = (self.all[first.entity()].surface, vec![first]);
            while let Some(face) = open.pop().filter(|_| surface.has_known_shape()) {
                self.leaders[face.entity()] = first.entity();
                for other in brep.neighbours(face) {
                    let is_piece =
                        self.comparer.are_alike(Likeness::Surface, &surface, &self.all[other.entity()].surface);
                    if is_piece && !std::mem::replace(&mut is_seen[other], true) {
                        open.push(other);
                    }
                }
            }
            self.shaped.push(first.entity());
        }
    }

    fn measure(&mut self, id: EntityId, brep: &Brep) {
        let surface = self.all[id].surface;
        let faces: Vec<FaceId> = self.all[id].faces.iter().filter_map(|entity| entity.face()).collect();
        let edges = || faces.iter().flat_map(|&face| &brep.face_edges[face]).copied();
        let mut borders = Vec::new();
        let (mut perimeter, mut moment) = (0.0, Vec3::zeros());
        for edge in edges() {
            let others = brep.edge_faces[edge].iter().map(|face| self.leaders[face.entity()]);
            let (points, known) = (&brep.polylines[edge], borders.len());
            let on_edge = if points.len() > 2 { points[points.len() / 2] } else { brep.edge_middle(edge) };
            let normal = |surface: &Element| surface.surface_offset(&on_edge).map(|offset| offset.normal);
            borders.extend(others.filter(|&other| other != id).map(|other| {
                let normals = normal(&surface).zip(normal(&self.all[other].surface));
                Border {
                    edge,
                    other,
                    is_smooth: normals.is_some_and(|(own, across)| own.cross(&across).norm() < SMOOTH),
                }
            }));
            // A seam is no part of the outline.
            for ends in points.windows(2).filter(|_| borders.len() > known) {
                let length = (ends[1] - ends[0]).norm();
                (perimeter, moment) = (perimeter + length, moment + (ends[0] + ends[1]) * (length / 2.0));
            }
        }
        let patch = &mut self.all[id];
        patch.points = edges().flat_map(|edge| &brep.polylines[edge]).copied().collect();
        patch.has_spline_edge = edges().any(|edge| matches!(brep.edges[edge].curve, Curve::Other));
        patch.centre = if perimeter > 0.0 { moment / perimeter } else { brep.faces[faces[0]].centre };
        (patch.borders, patch.perimeter, patch.is_hollow) = (borders, perimeter, brep.faces[faces[0]].is_hollow);
        if surface.carrier() == Some(Carrier::Axis) {
            patch.sweep = sweep(&surface, edges().flat_map(|edge| brep.polylines[edge].windows(2))).to_degrees();
        }
        patch.area = match surface.kind {
            EntityType::Cylinder => surface.radius() * patch.sweep.to_radians() * patch.width(&surface.direction),
            EntityType::Plane => faces.iter().map(|&face| brep.faces[face].area).sum(),
            // Its outline says little of its area; this errs low, so that such a face is seldom a datum.
            _ => (perimeter / (4.0 * PI)).powi(2),
        };
    }
}

/// The angle about an axis that some segments cover.
fn sweep<'a>(axis: &Element, segments: impl Iterator<Item = &'a [Vec3]>) -> f64 {
    let [first, second] = across(&axis.direction);
    let bearing = |point: &Vec3| second.dot(&(point - axis.point)).atan2(first.dot(&(point - axis.point)));
    let mut arcs = Vec::new();
    for ends in segments {
        let [from, to] = [&ends[0], &ends[1]].map(bearing);
        let (low, high) = (from.min(to), from.max(to));
        if high - low <= PI { arcs.push((low, high)) } else { arcs.extend([(-PI, low), (high, PI)]) }
    }
    arcs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let covered = |(sum, reached): (f64, f64), (low, high): (f64, f64)| {
        (sum + (high - low.max(reached)).max(0.0), reached.max(high))
    };
    arcs.into_iter().fold((0.0, -PI), covered).0.min(TAU)
}
