//! Which entities share a direction, an axis, a centre or a whole surface, found without trying all pairs.

use crate::base::ids::{EntityId, Id};
use crate::base::tolerance::Tolerance;
use crate::geometry::{Carrier, Element, EntityType, PROBE, Vec3, reject};
use smallvec::SmallVec;
use std::collections::HashMap;

/// Items filed under a number. Two that are alike have numbers less than `window` apart.
pub(crate) struct Buckets<T> {
    window: f64,
    items: HashMap<i64, SmallVec<[T; 2]>>,
}

impl<T: Id> Buckets<T> {
    pub fn new(window: f64) -> Self {
        Self { window, items: HashMap::new() }
    }

    pub fn insert(&mut self, key: f64, item: T) {
        self.items.entry((key / self.window).floor() as i64).or_default().push(item);
    }

    pub fn near(&self, key: f64) -> impl Iterator<Item = T> + '_ {
        let bucket = (key / self.window).floor() as i64;
        [0, -1, 1].into_iter().filter_map(move |step| self.items.get(&bucket.saturating_add(step))).flatten().copied()
    }
}

/// What two entities can have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Likeness {
    /// Planes with planes, and axes with axes.
    Direction,
    Axis,
    Centre,
    /// A plane counts as the same whichever way it faces.
    Surface,
}

/// Compares elements within a model of known extent.
#[derive(Clone, Copy)]
pub(crate) struct Comparer {
    pub tolerance: Tolerance,
    pub centre: Vec3,
    pub extent: f64,
}

impl Comparer {
    pub fn buckets<T: Id>(&self) -> Buckets<T> {
        Buckets::new(4.0 * (self.tolerance.length + 2.0 * self.tolerance.angle * self.extent))
    }

    /// A number that alike elements share; `None` if this one is like no other.
    pub fn key(&self, likeness: Likeness, element: &Element) -> Option<f64> {
        let (offset, direction) = (element.point - self.centre, &element.direction);
        let heading = if element.kind.has_direction() { direction.dot(&PROBE).abs() * self.extent } else { 0.0 };
        let foot = || reject(&offset, direction).dot(&PROBE);
        match (likeness, element.carrier()?) {
            (Likeness::Direction, Carrier::Plane | Carrier::Axis) => Some(heading),
            (Likeness::Axis, Carrier::Axis) => Some(heading + foot()),
            (Likeness::Centre, _) if element.has_centre() => Some(offset.dot(&PROBE)),
            (Likeness::Surface, _) => match element.kind {
                EntityType::Plane => Some(heading + direction.dot(&offset) * direction.dot(&PROBE)),
                EntityType::Line | EntityType::Cylinder => Some(heading + foot() + element.radius()),
                EntityType::Revolution => None,
                _ => Some(offset.dot(&PROBE) + element.radius()),
            },
            _ => None,
        }
    }

    pub fn are_alike(&self, likeness: Likeness, a: &Element, b: &Element) -> bool {
        let (offset, Tolerance { length, angle }) = (b.point - a.point, self.tolerance);
        let is_parallel = || !a.kind.has_direction() || a.direction.cross(&b.direction).norm() <= angle;
        let is_coaxial = || is_parallel() && reject(&offset, &a.direction).norm() <= length;
        match likeness {
            Likeness::Direction => a.carrier() == b.carrier() && is_parallel(),
            Likeness::Axis => is_coaxial(),
            Likeness::Centre => offset.norm() <= length,
            Likeness::Surface => {
                let allowed = if a.kind == EntityType::Cone { angle } else { length };
                a.kind == b.kind
                    && a.sizes.iter().zip(b.sizes).all(|(own, other)| (own - other).abs() <= allowed)
                    && match a.kind {
                        EntityType::Plane => is_parallel() && a.direction.dot(&offset).abs() <= length,
                        EntityType::Line | EntityType::Cylinder => is_coaxial(),
                        _ => is_parallel() && offset.norm() <= length,
                    }
            }
        }
    }

    /// For each element, the first in `order` that it is like; itself if there is none.
    pub fn leaders(&self, likeness: Likeness, elements: &[Element], order: &[EntityId]) -> Vec<EntityId> {
        let (mut leaders, mut buckets): (Vec<EntityId>, Buckets<EntityId>) =
            (EntityId::below(elements.len()).collect(), self.buckets());
        for &index in order {
            let element = &elements[index];
            let Some(key) = self.key(likeness, element) else { continue };
            let leader = buckets.near(key).find(|&other| self.are_alike(likeness, &elements[other], element));
            match leader {
                Some(leader) => leaders[index] = leader,
                None => buckets.insert(key, index),
            }
        }
        leaders
    }
}
