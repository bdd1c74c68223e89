//! Parts of one symmetry and direction, and a number in which two such agree if they move as one.

use crate::base::tolerance::motion::SAME_DIRECTION;
use crate::geometry::{PROBE, Site, Symmetry, Twist, Vec3};
use std::ops::Range;

pub(super) struct Class {
    pub symmetry: Symmetry,
    direction: Vec3,
    /// Its places in the order that [`classes`] gives.
    pub pieces: Range<usize>,
}

impl Class {
    /// The direction of the one spin that leaves its pieces unchanged.
    fn spin(&self) -> Option<Vec3> {
        matches!(self.symmetry, Symmetry::Planar | Symmetry::Cylindrical | Symmetry::Revolved).then_some(self.direction)
    }
}

/// The pieces in an order that keeps each class together, and the classes.
pub(super) fn classes<'a>(pieces: impl Iterator<Item = u32>, site: impl Fn(u32) -> &'a Site) -> (Vec<u32>, Vec<Class>) {
    let has_direction = |symmetry: Symmetry| !matches!(symmetry, Symmetry::Solid | Symmetry::Spherical);
    let key = |piece: u32| {
        let Site { symmetry, direction, .. } = *site(piece);
        let along = if has_direction(symmetry) { direction.dot(&PROBE).abs() } else { 0.0 };
        (symmetry, (along / SAME_DIRECTION) as u32, piece)
    };
    let mut sorted: Vec<_> = pieces.map(key).collect();
    sorted.sort_unstable();
    let mut classes: Vec<Class> = Vec::new();
    for (place, &(symmetry, _, piece)) in sorted.iter().enumerate() {
        let direction = site(piece).direction;
        let is_alike = |class: &&mut Class| {
            class.symmetry == symmetry
                && (!has_direction(symmetry)
                    || class.direction.cross(&direction).norm_squared() < SAME_DIRECTION.powi(2))
        };
        match classes.last_mut().filter(is_alike) {
            Some(class) => class.pieces.end += 1,
            None => classes.push(Class { symmetry, direction, pieces: place..place + 1 }),
        }
    }
    (sorted.iter().map(|sorted| sorted.2).collect(), classes)
}

/// A linear measure of motion that no invariant motion of either class changes. Neither is of points.
pub(super) fn shared_measure(first: &Class, second: &Class) -> Twist {
    use Symmetry::*;
    let turn = match (first.spin(), second.spin()) {
        (None, None) => PROBE,
        (Some(axis), None) | (None, Some(axis)) => axis.cross(&PROBE),
        (Some(a), Some(b)) => match a.cross(&b).try_normalize(SAME_DIRECTION) {
            Some(normal) => return Twist::turning(normal),
            None => a.cross(&PROBE),
        },
    };
    let is_aligned = first.direction.cross(&second.direction).norm_squared() < SAME_DIRECTION.powi(2);
    let slide = match (first.symmetry, second.symmetry) {
        (Solid, Solid) => PROBE.yzx(),
        (Solid, Planar | Revolved) => second.direction,
        (Planar | Revolved, Planar | Revolved) => second.direction,
        (Solid, Prismatic) => second.direction.cross(&PROBE),
        (Prismatic, Prismatic) if is_aligned => second.direction.cross(&PROBE),
        _ => Vec3::zeros(),
    };
    Twist { slide, turn }
}
