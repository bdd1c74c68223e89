//! The checked, numeric form of an entity.

use super::{EntityType, Symmetry, Twist, Vec3, across, check_magnitude, radial, rotation_between};
use crate::base::error::Result;
use arrayvec::ArrayVec;
use nalgebra::{Isometry3, Matrix3, Rotation3, UnitQuaternion};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Element {
    pub kind: EntityType,
    pub point: Vec3,
    /// Of unit length; arbitrary where the type has no direction.
    pub direction: Vec3,
    /// As named by [`EntityType::size_names`]; a half-angle is in radians.
    /// An extruded or freeform surface has none, but shows a spin about its direction; that takes the first place.
    /// The second is for [`Element::spline_fillet_radius`].
    pub sizes: [f64; 2],
}

/// What a constraint sees of an entity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Carrier {
    Plane,
    Axis,
    Point,
}

/// One signed distance from an element to a point, with its gradients.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Offset {
    pub distance: f64,
    pub normal: Vec3,
    /// How the distance changes with the element's sizes.
    pub by_size: [f64; 2],
}

impl Element {
    pub fn new(kind: EntityType, point: Vec3, direction: Vec3) -> Self {
        Self { kind, point, direction, sizes: [0.0; 2] }
    }

    pub fn carrier(&self) -> Option<Carrier> {
        match self.kind.symmetry() {
            Symmetry::Planar => Some(Carrier::Plane),
            Symmetry::Cylindrical | Symmetry::Revolved => Some(Carrier::Axis),
            Symmetry::Spherical => Some(Carrier::Point),
            Symmetry::Prismatic | Symmetry::Solid => None,
        }
    }

    pub fn has_centre(&self) -> bool {
        self.carrier() == Some(Carrier::Point) || matches!(self.kind, EntityType::Circle | EntityType::Torus)
    }

    /// Whether its numbers say which points lie on it.
    pub fn has_known_shape(&self) -> bool {
        !matches!(self.kind, EntityType::Revolution | EntityType::Extrusion | EntityType::Freeform)
    }

    pub fn check(&self) -> Result<()> {
        let numbers =
            [("point", self.point.as_slice()), ("direction", self.direction.as_slice()), ("size", &self.sizes)];
        numbers
            .iter()
            .try_for_each(|(name, numbers)| numbers.iter().try_for_each(|&number| check_magnitude(name, number)))
    }

    /// Whether its sizes are still possible ones, to within `gap`.
    pub fn is_sound(&self, gap: f64) -> bool {
        match self.kind {
            EntityType::Cone => self.sizes[0] > 0.0 && self.sizes[0] < std::f64::consts::FRAC_PI_2,
            kind => self.sizes[..kind.size_names().len()].iter().all(|&size| size > -gap),
        }
    }

    /// Zero for an element that has none.
    pub fn radius(&self) -> f64 {
        if self.kind.has_radius() { self.sizes[0] } else { 0.0 }
    }

    /// Of a freeform face that a rolling ball has swept.
    pub fn spline_fillet_radius(&self) -> Option<f64> {
        (self.kind == EntityType::Freeform && self.sizes[1] > 0.0).then_some(self.sizes[1])
    }

    /// Changes only a freeform face.
    pub fn set_spline_fillet_radius(&mut self, radius: Option<f64>) {
        if self.kind == EntityType::Freeform {
            self.sizes[1] = radius.unwrap_or(0.0);
        }
    }

    /// Moves the element by a finite step; the twist is told from its own point.
    pub fn displace(&mut self, step: &Twist) {
        self.point += step.slide;
        if step.turn != Vec3::zeros() {
            self.turn(&UnitQuaternion::new(step.turn));
        }
    }

    pub fn moved(mut self, motion: &Isometry3<f64>) -> Self {
        self.point = motion.transform_point(&self.point.into()).coords;
        self.turn(&motion.rotation);
        self
    }

    fn turn(&mut self, rotation: &UnitQuaternion<f64>) {
        let side = self.side();
        self.direction = (rotation * self.direction).normalize();
        if let Some(side) = side {
            self.set_side(&(rotation * side));
        }
    }

    /// A unit vector across the direction that turns with the surface, if a spin about the direction shows.
    fn side(&self) -> Option<Vec3> {
        matches!(self.kind, EntityType::Extrusion | EntityType::Freeform).then(|| {
            let ([first, second], (sin, cos)) = (across(&self.direction), self.sizes[0].sin_cos());
            first * cos + second * sin
        })
    }

    fn set_side(&mut self, side: &Vec3) {
        let [first, second] = across(&self.direction);
        self.sizes[0] = side.dot(&second).atan2(side.dot(&first));
    }

    /// The least rotation vector that turns `other` as this element is turned.
    pub fn turn_from(&self, other: &Self) -> Vec3 {
        let axes = |element: &Self, side: Vec3| {
            Matrix3::from_columns(&[side, element.direction.cross(&side), element.direction])
        };
        match self.side().zip(other.side()) {
            Some((own, theirs)) => {
                let rotation = Rotation3::from_matrix_unchecked(axes(self, own) * axes(other, theirs).transpose());
                UnitQuaternion::from(rotation).scaled_axis()
            }
            None if self.kind.symmetry() == Symmetry::Spherical => Vec3::zeros(),
            None => rotation_between(&other.direction, &self.direction),
        }
    }

    /// The least step that lays `other` on this element, told from `other`'s point. It is zero if they differ only by
    /// motions that leave them unchanged.
    pub fn step_from(&self, other: &Self) -> Twist {
        let offset = Twist::sliding(self.point - other.point);
        Twist { slide: self.kind.symmetry().visible(&self.direction, &offset).slide, turn: self.turn_from(other) }
    }

    /// The rigid motion that takes `other`'s point and direction to this element's, with the least turn.
    pub fn motion_from(&self, other: &Self) -> Isometry3<f64> {
        let rotation = UnitQuaternion::new(self.turn_from(other));
        Isometry3::from_parts((self.point - rotation * other.point).into(), rotation)
    }

    pub fn mirrored_in(&self, mirror: &Element) -> Self {
        let point = mirror.point + mirror.reflect(&(self.point - mirror.point));
        let mut image = Self { point, direction: mirror.reflect(&self.direction), ..*self };
        if let Some(side) = self.side() {
            image.set_side(&mirror.reflect(&side));
        }
        image
    }

    /// The image of a free vector in this plane.
    pub fn reflect(&self, vector: &Vec3) -> Vec3 {
        vector - self.direction * (2.0 * self.direction.dot(vector))
    }

    /// The offset of `point` from a plane, cylinder, sphere, cone or torus.
    pub fn surface_offset(&self, point: &Vec3) -> Option<Offset> {
        let (relative, axis) = (point - self.point, self.direction);
        let from_ball = |offset: Vec3, radius: f64| (offset.norm() - radius, offset.try_normalize(0.0).unwrap_or(axis));
        let ((distance, normal), by_size) = match self.kind {
            EntityType::Plane => ((axis.dot(&relative), axis), [0.0; 2]),
            EntityType::Sphere => (from_ball(relative, self.sizes[0]), [-1.0, 0.0]),
            EntityType::Cylinder => {
                let outward = radial(&relative, &axis);
                ((outward.dot(&relative) - self.sizes[0], outward), [-1.0, 0.0])
            }
            EntityType::Cone => {
                let (outward, along) = (radial(&relative, &axis), axis * axis.dot(&relative).signum());
                let (sin, cos) = self.sizes[0].sin_cos();
                let (normal, generator) = (outward * cos - along * sin, outward * sin + along * cos);
                ((normal.dot(&relative), normal), [-generator.dot(&relative), 0.0])
            }
            EntityType::Torus => {
                // A torus thicker than its hole has a second sheet, swept from the far side of the spine.
                let sheet = |outward: Vec3| {
                    let (distance, normal) = from_ball(relative - outward * self.sizes[0], self.sizes[1]);
                    ((distance, normal), [-normal.dot(&outward), -1.0])
                };
                let outward = radial(&relative, &axis);
                let (near, far) = (sheet(outward), sheet(-outward));
                if self.sizes[1] > self.sizes[0] && far.0.0.abs() < near.0.0.abs() { far } else { near }
            }
            _ => return None,
        };
        Some(Offset { distance, normal, by_size })
    }

    /// The offsets that all vanish when `point` is on the element's axis.
    pub fn axis_offsets(&self, point: &Vec3) -> [Offset; 2] {
        across(&self.direction).map(|normal| self.offset_along(normal, point))
    }

    /// The offsets that all vanish when `point` is the element's own point.
    pub fn point_offsets(&self, point: &Vec3) -> [Offset; 3] {
        [Vec3::x(), Vec3::y(), Vec3::z()].map(|normal| self.offset_along(normal, point))
    }

    /// The offsets that all vanish when `point` lies on the element; none if its shape is unknown.
    pub fn offsets(&self, point: &Vec3, tolerance: f64) -> ArrayVec<Offset, 3> {
        match self.kind {
            EntityType::Point => self.point_offsets(point).into(),
            EntityType::Cone if (point - self.point).norm() <= tolerance => self.point_offsets(point).into(),
            EntityType::Line => self.axis_offsets(point).into_iter().collect(),
            EntityType::Circle => [EntityType::Plane, EntityType::Cylinder]
                .into_iter()
                .filter_map(|kind| Self { kind, ..*self }.surface_offset(point))
                .collect(),
            _ => self.surface_offset(point).into_iter().collect(),
        }
    }

    fn offset_along(&self, normal: Vec3, point: &Vec3) -> Offset {
        Offset { distance: normal.dot(&(point - self.point)), normal, by_size: [0.0; 2] }
    }
}
