//! Entities, their motions, and the motions that leave them unchanged.

mod body;
mod derived;
mod element;
mod entity;
mod frame;
mod screw;
mod symmetry;

pub(crate) use body::{Body, Fit, SampledMotion, Site};
pub(crate) use derived::{Derivation, Derived, Operand};
pub(crate) use element::{Carrier, Element};
pub(crate) use entity::check_magnitude;
pub use entity::{Entity, EntityType};
pub(crate) use frame::Frame;
pub(crate) use screw::{Load, Twist, Wrench};
pub(crate) use symmetry::Symmetry;

use crate::base::tolerance::constraint::{NO_AXIS, ROUNDING, SMALL_ANGLE};

pub(crate) type Vec3 = nalgebra::Vector3<f64>;

/// A direction that is special to no model, to turn vectors into numbers.
pub(crate) const PROBE: Vec3 = Vec3::new(0.532_861_7, 0.641_203_9, 0.552_189_3);

/// Two unit vectors that complete the unit vector `axis` to a right-handed frame.
pub(crate) fn across(axis: &Vec3) -> [Vec3; 2] {
    // The frame jumps at this threshold, so it is a number that no drawing would use.
    let other = if axis.x.abs() < 0.613_7 { Vec3::x() } else { Vec3::y() };
    let first = axis.cross(&other).normalize();
    [first, axis.cross(&first)]
}

/// The part of `vector` at right angles to the unit vector `axis`.
#[inline]
pub(crate) fn reject(vector: &Vec3, axis: &Vec3) -> Vec3 {
    vector - axis * axis.dot(vector)
}

/// The direction from an axis towards `offset`; any direction across it for a point on the axis.
pub(crate) fn radial(offset: &Vec3, axis: &Vec3) -> Vec3 {
    // Twice, since what rounding leaves of an offset along the axis is not across it.
    reject(&reject(offset, axis), axis).try_normalize(ROUNDING * offset.norm()).unwrap_or_else(|| across(axis)[0])
}

/// The rotation vector that takes the unit vector `from` to the unit vector `to`.
#[inline]
pub(crate) fn rotation_between(from: &Vec3, to: &Vec3) -> Vec3 {
    let (cross, cos) = (from.cross(to), from.dot(to));
    if cos > 0.0 && cross.norm_squared() < SMALL_ANGLE * SMALL_ANGLE {
        return cross;
    }
    cross.try_normalize(NO_AXIS).unwrap_or_else(|| across(from)[0]) * cross.norm().atan2(cos)
}
