//! `symmetric`: the second operand is the first one's image in a plane.

use super::equations::{Equations, NO_SIZES, Placed, Role};
use crate::geometry::{EntityType, Symmetry, Vec3, Wrench, across, reject, rotation_between};
use crate::units::Quantity;

pub(super) fn write([a, b, mirror]: [&Placed; 3], out: &mut Equations) {
    let image = a.mirrored_in(mirror);
    let direction = b.direction;
    let mut offset = b.point - image.point;
    let mut rotation = rotation_between(&(image.direction * image.direction.dot(&direction).signum()), &direction);
    // The point of these types is anywhere on them, so some of the offset says nothing.
    match b.kind {
        EntityType::Freeform => (offset, rotation) = (Vec3::zeros(), Vec3::zeros()),
        EntityType::Extrusion => offset = Vec3::zeros(),
        EntityType::Revolution => offset = reject(&offset, &direction),
        _ => {}
    }
    let [first, second] = across(&direction);
    let frame = [first, second, direction];
    let [slides, turns] = b.kind.symmetry().freedoms().map(usize::from);
    let slides = if b.kind.symmetry() == Symmetry::Planar { &frame[2..] } else { &frame[..slides] };

    let mut row = |wrench: Wrench, residual: f64, quantity: Quantity| {
        // A couple is an axial vector: a mirror turns it round.
        let reflected = Wrench {
            force: mirror.reflect(&wrench.force),
            at: mirror.point + mirror.reflect(&(wrench.at - mirror.point)),
            couple: -mirror.reflect(&wrench.couple),
        };
        out.apply(b, &wrench, NO_SIZES);
        out.apply(a, &-reflected, NO_SIZES);
        out.apply(mirror, &-wrench, NO_SIZES);
        out.apply(mirror, &reflected, NO_SIZES);
        out.finish(residual, quantity, Role::Relation);
    };
    for axis in &frame[..turns] {
        row(Wrench::couple(*axis), axis.dot(&rotation), Quantity::Angle);
    }
    for slide in slides {
        row(Wrench::force(*slide, image.point), slide.dot(&offset), Quantity::Length);
    }
    out.equal_sizes([a, b]);
}
