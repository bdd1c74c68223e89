//! `symmetric`: the second operand is the first one's image in a plane.

use super::equations::{Equations, NO_SIZES, Placed, Role};
use crate::base::units::Quantity;
use crate::geometry::{Element, EntityType, Symmetry, Vec3, Wrench, across, rotation_between};

/// `None` if an operand had no place at rest.
pub(super) fn write([a, b, mirror]: [&Placed; 3], out: &mut Equations) -> Option<()> {
    let image = if a.has_known_shape() {
        a.mirrored_in(mirror)
    } else {
        // The numbers of such a surface do not say where it is, so the two are taken to be images at rest.
        let [a_rest, b_rest, mirror_rest] = [a, b, mirror].map(|placed| placed.operand.element(out.rest));
        b_rest?.mirrored_in(&mirror_rest?).moved(&a.motion_from(&a_rest?)).mirrored_in(mirror)
    };
    let (direction, offset) = (b.direction, b.point - image.point);
    let rotation = if b.kind == EntityType::Freeform {
        b.turn_from(&image)
    } else {
        let sense = image.direction.dot(&direction).signum();
        b.turn_from(&Element { direction: image.direction * sense, ..image }) + rest_tilt([a, b, mirror], out)?
    };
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
    Some(())
}

/// An extruded or revolved surface does say its direction: by how much that missed being the image's at rest.
fn rest_tilt(operands: [&Placed; 3], out: &Equations) -> Option<Vec3> {
    if operands[0].has_known_shape() {
        return Some(Vec3::zeros());
    }
    let [a, b, mirror] = operands.map(|placed| placed.operand.element(out.rest));
    let (image, direction) = (mirror?.reflect(&a?.direction), b?.direction);
    Some(rotation_between(&(image * image.dot(&direction).signum()), &direction))
}
