//! Entities as callers describe them.

use super::{Element, Symmetry, Vec3};
use crate::base::error::{Error, Result};
use crate::base::units::{Quantity, tidy};

/// Coordinates and sizes beyond this leave a double no digits for the tolerance.
const MAX_MAGNITUDE: f64 = 1e10;

/// The type of an entity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum EntityType {
    Plane,
    Line,
    Cylinder,
    Point,
    Sphere,
    Cone,
    Torus,
    Circle,
    Revolution,
    Extrusion,
    Freeform,
    Vertex,
    Edge,
    Center,
}

impl EntityType {
    pub(crate) const ALL: [Self; 14] = {
        use EntityType::*;
        [
            Plane, Line, Cylinder, Point, Sphere, Cone, Torus, Circle, Revolution, Extrusion, Freeform, Vertex, Edge,
            Center,
        ]
    };

    /// The name in a model file.
    pub fn name(self) -> &'static str {
        [
            "plane",
            "line",
            "cylinder",
            "point",
            "sphere",
            "cone",
            "torus",
            "circle",
            "revolution",
            "extrusion",
            "freeform",
            "vertex",
            "edge",
            "center",
        ][self as usize]
    }

    pub(crate) fn parse(name: &str) -> Result<Self> {
        let name = if name.eq_ignore_ascii_case("centre") { "center" } else { name.trim() };
        Self::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            Error::invalid(format!("unknown entity type `{name}`"))
                .suggesting(name, Self::ALL.map(Self::name).into_iter())
        })
    }

    pub(crate) fn with_article(self) -> String {
        format!("{} {}", if self.name().starts_with('e') { "an" } else { "a" }, self.name())
    }

    pub(crate) fn is_derived(self) -> bool {
        matches!(self, Self::Vertex | Self::Edge | Self::Center)
    }

    pub(crate) fn symmetry(self) -> Symmetry {
        match self {
            Self::Plane => Symmetry::Planar,
            Self::Line | Self::Cylinder | Self::Edge => Symmetry::Cylindrical,
            Self::Point | Self::Sphere | Self::Vertex | Self::Center => Symmetry::Spherical,
            Self::Cone | Self::Torus | Self::Circle | Self::Revolution => Symmetry::Revolved,
            Self::Extrusion => Symmetry::Prismatic,
            Self::Freeform => Symmetry::Solid,
        }
    }

    pub(crate) fn has_direction(self) -> bool {
        !matches!(self.symmetry(), Symmetry::Solid | Symmetry::Spherical)
    }

    pub(crate) fn has_radius(self) -> bool {
        self.size_names().first() == Some(&"radius")
    }

    pub(crate) fn size_quantity(self) -> Quantity {
        if self == Self::Cone { Quantity::Angle } else { Quantity::Length }
    }

    /// The model file's names for [`Element::sizes`].
    pub(crate) fn size_names(self) -> &'static [&'static str] {
        match self {
            Self::Cylinder | Self::Sphere | Self::Circle => &["radius"],
            Self::Torus => &["radius", "minor_radius"],
            Self::Cone => &["half_angle"],
            _ => &[],
        }
    }
}

/// A surface, curve or point to add to a [`Model`](crate::Model).
///
/// Directions need not be of unit length. Angles are in degrees.
#[derive(Clone, Debug, PartialEq)]
pub struct Entity {
    pub(crate) kind: EntityType,
    pub(crate) point: [f64; 3],
    pub(crate) direction: [f64; 3],
    pub(crate) sizes: [f64; 2],
    pub(crate) faces: Vec<String>,
    pub(crate) ends: Vec<String>,
}

impl Entity {
    pub(crate) fn new(kind: EntityType, point: [f64; 3], direction: [f64; 3], sizes: [f64; 2]) -> Self {
        Self { kind, point, direction, sizes, faces: Vec::new(), ends: Vec::new() }
    }

    pub(crate) fn derived(kind: EntityType, point: [f64; 3], faces: &[&str], ends: &[&str]) -> Self {
        let owned = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
        Self { faces: owned(faces), ends: owned(ends), ..Self::new(kind, point, [0.0; 3], [0.0; 2]) }
    }

    /// A plane with its outward normal.
    pub fn plane(point: [f64; 3], normal: [f64; 3]) -> Self {
        Self::new(EntityType::Plane, point, normal, [0.0; 2])
    }

    /// An unbounded line.
    pub fn line(point: [f64; 3], direction: [f64; 3]) -> Self {
        Self::new(EntityType::Line, point, direction, [0.0; 2])
    }

    /// A cylinder about an axis.
    pub fn cylinder(point: [f64; 3], direction: [f64; 3], radius: f64) -> Self {
        Self::new(EntityType::Cylinder, point, direction, [radius, 0.0])
    }

    /// A point that moves by itself, unlike a [vertex](Self::vertex).
    pub fn point(point: [f64; 3]) -> Self {
        Self::new(EntityType::Point, point, [0.0; 3], [0.0; 2])
    }

    /// A sphere.
    pub fn sphere(center: [f64; 3], radius: f64) -> Self {
        Self::new(EntityType::Sphere, center, [0.0; 3], [radius, 0.0])
    }

    /// A cone.
    pub fn cone(apex: [f64; 3], direction: [f64; 3], half_angle: f64) -> Self {
        Self::new(EntityType::Cone, apex, direction, [half_angle, 0.0])
    }

    /// A torus.
    pub fn torus(center: [f64; 3], direction: [f64; 3], radius: f64, minor_radius: f64) -> Self {
        Self::new(EntityType::Torus, center, direction, [radius, minor_radius])
    }

    /// A circle about an axis.
    pub fn circle(center: [f64; 3], direction: [f64; 3], radius: f64) -> Self {
        Self::new(EntityType::Circle, center, direction, [radius, 0.0])
    }

    /// Any other surface of revolution.
    pub fn revolution(point: [f64; 3], direction: [f64; 3]) -> Self {
        Self::new(EntityType::Revolution, point, direction, [0.0; 2])
    }

    /// Any other surface swept along a direction.
    pub fn extrusion(point: [f64; 3], direction: [f64; 3]) -> Self {
        Self::new(EntityType::Extrusion, point, direction, [0.0; 2])
    }

    /// A surface that every motion changes.
    pub fn freeform(point: [f64; 3]) -> Self {
        Self::new(EntityType::Freeform, point, [0.0; 3], [0.0; 2])
    }

    /// The point where three or more faces meet. It follows them and adds no freedom.
    pub fn vertex(point: [f64; 3], faces: &[&str]) -> Self {
        Self::derived(EntityType::Vertex, point, faces, &[])
    }

    /// A straight edge on `faces` between two vertices.
    pub fn edge(faces: &[&str], ends: [&str; 2]) -> Self {
        Self::derived(EntityType::Edge, [0.0; 3], faces, &ends)
    }

    /// The apex of a cone, or the centre of a torus or circle.
    pub fn center(face: &str) -> Self {
        Self::derived(EntityType::Center, [0.0; 3], &[face], &[])
    }

    /// The entity's type.
    pub fn kind(&self) -> EntityType {
        self.kind
    }

    /// Its point: on the plane or axis, or the centre or apex.
    pub fn position(&self) -> [f64; 3] {
        self.point
    }

    /// Its normal or axis direction, if it has one.
    pub fn direction(&self) -> Option<[f64; 3]> {
        self.kind.has_direction().then_some(self.direction)
    }

    /// Its radius, both radii of a torus, or the half-angle of a cone.
    pub fn sizes(&self) -> &[f64] {
        &self.sizes[..self.kind.size_names().len()]
    }

    pub(crate) fn checked_point(&self) -> Result<Vec3> {
        self.point.iter().try_for_each(|&coordinate| check_magnitude("point", coordinate))?;
        Ok(self.point.into())
    }

    /// Checks the numbers of an entity that is not derived.
    pub(crate) fn to_element(&self) -> Result<Element> {
        let mut element = Element::new(self.kind, self.checked_point()?, Vec3::z());
        if self.kind.has_direction() {
            let direction = Vec3::from(self.direction);
            if !direction.iter().all(|part| part.is_finite()) {
                return Err(Error::invalid("its direction is not a finite number"));
            }
            if direction.amax() < f64::MIN_POSITIVE {
                return Err(Error::invalid("its direction is zero"));
            }
            // A unit vector is kept bit for bit, so that an exported model reads back the same.
            let is_unit = (direction.norm_squared() - 1.0).abs() < 4.5 * f64::EPSILON;
            element.direction = if is_unit { direction } else { (direction / direction.amax()).normalize() };
        }
        for (slot, (&name, &size)) in self.kind.size_names().iter().zip(&self.sizes).enumerate() {
            check_magnitude(name, size)?;
            let is_cone = self.kind == EntityType::Cone;
            if size < 0.0 {
                return Err(Error::invalid(format!("its {name} is negative ({size})")));
            }
            if is_cone && (size == 0.0 || size >= 90.0) {
                return Err(Error::invalid(format!("its {name} must lie between 0 and 90 degrees, not {size}")));
            }
            element.sizes[slot] = if is_cone { size.to_radians() } else { size };
        }
        Ok(element)
    }
}

impl From<&Element> for Entity {
    fn from(element: &Element) -> Self {
        let mut sizes = if element.kind.size_names().is_empty() { [0.0; 2] } else { element.sizes };
        if element.kind == EntityType::Cone {
            sizes[0] = tidy(sizes[0].to_degrees());
        }
        // Adding zero turns a negative zero into a plain one.
        let plain = |vector: Vec3| vector.add_scalar(0.0).into();
        Self::new(element.kind, plain(element.point), plain(element.direction), sizes)
    }
}

pub(crate) fn check_magnitude(name: &str, number: f64) -> Result<()> {
    if !number.is_finite() {
        Err(Error::invalid(format!("its {name} is not a finite number ({number})")))
    } else if number.abs() > MAX_MAGNITUDE {
        Err(Error::invalid(format!("its {name} ({number:e}) is beyond the limit of {MAX_MAGNITUDE:e}")))
    } else {
        Ok(())
    }
}
