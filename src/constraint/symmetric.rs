//! `symmetric`: the second operand is the first one's image in a plane.

use super::equations::{Equations, NO_SIZES, Placed, Role};
use crate::base::units::Quantity;
use crate::geometry::{Element, EntityType, Symmetry, Wrench, across, rotation_between};
use nalgebra::{Isometry3, UnitQuaternion};

/// `None` if an operand had no place at rest.
pub(super) fn write([a, b, mirror]: [&Placed; 3], out: &mut Equations) -> Option<()> {
    let [a_rest, b_rest, mirror_rest] = [a, b, mirror].map(|placed| placed.operand.element(out.rest));
    let image = image([a, mirror], [&a_rest?, &b_rest?, &mirror_rest?]);
    let (direction, offset) = (b.direction, b.point - image.point);
    let sense = if b.kind == EntityType::Freeform { 1.0 } else { image.direction.dot(&direction).signum() };
    let rotation = b.turn_from(&Element { direction: image.direction * sense, ..image });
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

/// Where the second operand should be. What a surface's numbers do not say of its place is taken to be right at rest.
fn image([a, mirror]: [&Element; 2], [a_rest, b_rest, mirror_rest]: [&Element; 3]) -> Element {
    let mut source = b_rest.mirrored_in(mirror_rest);
    let along = a_rest.direction * a_rest.direction.dot(&source.direction).signum();
    match a.kind {
        EntityType::Freeform => {}
        EntityType::Extrusion => {
            source = source.moved(&Isometry3::rotation_wrt_point(
                UnitQuaternion::new(rotation_between(&source.direction, &along)),
                source.point.into(),
            ))
        }
        EntityType::Revolution => {
            source = Element { point: a_rest.point + along * along.dot(&(source.point - a_rest.point)), ..*a_rest }
        }
        _ => return a.mirrored_in(mirror),
    }
    source.moved(&a.motion_from(a_rest)).mirrored_in(mirror)
}
