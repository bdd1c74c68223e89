//! The partition into rigid parts, largest first.
//!
//! Maximal rigid sets overlap, so the order of taking them matters: a dangling face must not break up
//! the main body. Sets are grown from many seeds and the largest is taken first. A small component
//! offers every entity to every set. In a large one a set grows along the constraints, and parts that
//! are rigid together without touching are found afterwards.

mod grow;
mod merge;

use super::system::System;
use crate::error::Result;
use crate::geometry::{Body, Motion};
use crate::linalg::{Lanes, max_magnitude};
use crate::lists::Lists;
use crate::progress::Progress;
use grow::Grower;

/// How every entity moves under the random free motions.
struct Movement<'a> {
    system: &'a System,
    samples: &'a [Lanes],
}

impl Movement<'_> {
    #[inline]
    fn of(&self, slot: u32) -> Motion {
        let to_centre = -self.system.sites[slot as usize].point;
        let [first, second] = [self.system.twist(self.samples, slot, 0), self.system.twist(self.samples, slot, 1)];
        [first.shifted(&to_centre), second.shifted(&to_centre)]
    }

    fn body(&self, slot: u32) -> Body {
        Body::new(&self.system.sites[slot as usize], &self.of(slot))
    }

    #[inline]
    fn admit(&self, body: &mut Body, slot: u32) -> bool {
        body.admit(&self.system.sites[slot as usize], &self.of(slot), self.system.tolerance)
    }
}

/// An entity whose size can change is rigid with nothing.
pub(super) fn changes_size(system: &System, samples: &[Lanes], slot: u32) -> bool {
    system.sizes_are_free
        && (0..2).any(|lane| max_magnitude(&system.size_rates(samples, slot, lane)) > 10.0 * system.tolerance)
}

/// Whether every free motion moves these entities as one body.
pub(super) fn is_rigid(system: &System, samples: &[Lanes], slots: &[u32]) -> bool {
    let Some(&first) = slots.first().filter(|&&first| slots.iter().any(|&slot| slot != first)) else { return true };
    let (movement, component_of) = (Movement { system, samples }, &system.graph.component_of);
    let mut body = movement.body(first);
    slots.iter().all(|&slot| {
        component_of[slot as usize] == component_of[first as usize]
            && !changes_size(system, samples, slot)
            && movement.admit(&mut body, slot)
    })
}

/// The parts, as lists of slots, in the order in which they were taken. `hidden` is in none.
pub(super) fn partition(system: &System, samples: &[Lanes], hidden: u32, progress: Progress) -> Result<Lists> {
    let movement = Movement { system, samples };
    let mut grower = Grower::new(&movement);
    let mut parts = Lists::with_capacity(0, system.sites.len());
    for slots in system.graph.components() {
        let fraction = |slot: u32| f64::from(slot) / system.sites.len() as f64;
        let progress = progress.stage(fraction(slots.start), fraction(slots.end));
        let (rigid, resizing): (Vec<u32>, Vec<u32>) =
            slots.filter(|&slot| slot != hidden).partition(|&slot| !changes_size(system, samples, slot));
        if is_rigid(system, samples, &rigid) {
            if !rigid.is_empty() {
                parts.push(rigid);
            }
        } else {
            grower.partition(rigid, &mut parts, progress)?;
        }
        resizing.into_iter().for_each(|slot| parts.push([slot]));
    }
    Ok(parts)
}
