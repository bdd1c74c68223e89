//! `angle_about`: how far round the third operand's axis the second is from the first.
//!
//! It is one equation, and holds nothing parallel. A point or a parallel axis has the bearing in which it lies from the
//! axis. A plane along the axis has that of its normal, and an axis that is square to it that of its own direction.

use super::equations::{Equations, NO_SIZES, Placed, Role};
use super::form::{Form, Miss, Reading};
use crate::base::tolerance::Tolerance;
use crate::base::units::Quantity;
use crate::geometry::{Carrier, Element, Vec3, Wrench, reject};
use std::f64::consts::{PI, TAU};

#[derive(Clone, Copy, Debug)]
pub(crate) struct About {
    /// For each of the two, whether its bearing is that of its direction rather than of its place.
    is_by_direction: [bool; 2],
    /// In radians, and signed by the right-hand rule.
    target: f64,
}

impl About {
    /// `None` if it has no meaning for these elements.
    pub(super) fn read([a, b, axis]: [&Element; 3], stated: Option<f64>, tolerance: &Tolerance) -> Option<Reading> {
        let is_by_direction = |end: &Element| {
            let is_off_axis = reject(&(end.point - axis.point), &axis.direction).norm() > tolerance.length;
            let is_parallel = end.direction.cross(&axis.direction).norm() <= tolerance.angle;
            match end.carrier()? {
                Carrier::Point => is_off_axis.then_some(false),
                Carrier::Axis if is_parallel => is_off_axis.then_some(false),
                _ => (end.direction.dot(&axis.direction).abs() <= tolerance.angle).then_some(true),
            }
        };
        (axis.carrier()? == Carrier::Axis).then_some(())?;
        let mut about = Self { is_by_direction: [is_by_direction(a)?, is_by_direction(b)?], target: 0.0 };
        let signed = about.angle([a, b, axis]);
        let (measured, side) = (signed.abs().to_degrees(), if signed < -tolerance.angle { -1.0 } else { 1.0 });
        about.target = stated.map_or(signed, |own| own.to_radians() * side);
        let is_missed = wrapped(signed - about.target).abs() > tolerance.angle;
        let miss = is_missed.then(|| Miss::angle(stated.unwrap_or(measured), measured));
        Some(Reading { form: Form::About(about), measured: Some(measured), miss })
    }

    fn arm(&self, index: usize, end: &Element, axis: &Element) -> Vec3 {
        reject(&if self.is_by_direction[index] { end.direction } else { end.point - axis.point }, &axis.direction)
    }

    fn angle(&self, [a, b, axis]: [&Element; 3]) -> f64 {
        let (from, to) = (self.arm(0, a, axis), self.arm(1, b, axis));
        from.cross(&to).dot(&axis.direction).atan2(from.dot(&to))
    }

    pub(super) fn write(&self, [a, b, axis]: [&Placed; 3], out: &mut Equations) {
        for (index, (end, sign)) in [(a, -1.0), (b, 1.0)].into_iter().enumerate() {
            let arm = self.arm(index, end, axis);
            let onward = axis.direction.cross(&arm) * (sign / arm.norm_squared().max(f64::MIN_POSITIVE));
            let wrench = match self.is_by_direction[index] {
                true => Wrench::couple(end.direction.cross(&onward)),
                false => Wrench::force(onward, end.point),
            };
            out.apply(end, &wrench, NO_SIZES);
            out.apply(axis, &-wrench, NO_SIZES);
        }
        out.finish(wrapped(self.angle([a, b, axis]) - self.target), Quantity::Angle, Role::Value);
    }
}

/// The same turn, by the shorter way round.
fn wrapped(angle: f64) -> f64 {
    (angle + PI).rem_euclid(TAU) - PI
}
