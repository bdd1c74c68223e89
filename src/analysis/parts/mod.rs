//! The partition into rigid parts, largest first.
//!
//! Maximal rigid sets overlap, so the order of taking them matters: a dangling face must not break up
//! the main body. Sets are grown from many seeds and the largest is taken first. A small component
//! offers every entity to every set. In a large one a set grows along the constraints, and parts that
//! are rigid together without touching are found afterwards.
//!
//! Every part is rigid and no two are rigid together, but a larger part can exist. Rigidity is judged in two random
//! free motions. The paper's Algorithm 1 splits by each basis vector in turn, and never rejoins what it has split.

mod class;
mod grow;
mod merge;
mod screen;

use crate::base::error::Result;
use crate::base::ids::{EntityId, Slot};
use crate::base::lists::{Lists, distinct};
use crate::base::progress::Progress;
use crate::base::tolerance::rank::GROWTH;
use crate::geometry::{Body, SampledMotion};
use crate::linalg::{Lanes, Random, max_magnitude};
use crate::system::{Sparse, System};
use grow::Grower;

/// How every entity moves under the random free motions.
struct SampledMotions<'a> {
    system: &'a System,
    samples: &'a [Lanes],
}

impl SampledMotions<'_> {
    #[inline(always)]
    fn of(&self, slot: Slot) -> SampledMotion {
        let to_centre = -self.system.sites[slot].point;
        let [first, second] = [self.system.twist(self.samples, slot, 0), self.system.twist(self.samples, slot, 1)];
        [first.shifted(&to_centre), second.shifted(&to_centre)]
    }

    fn body(&self, slot: Slot) -> Body {
        Body::new(&self.system.sites[slot], &self.of(slot))
    }

    #[inline]
    fn admit(&self, body: &mut Body, slot: Slot) -> bool {
        body.admit(&self.system.sites[slot], &self.of(slot), self.system.tolerance)
    }
}

/// An entity whose size can change is rigid with nothing.
pub(super) fn changes_size(system: &System, samples: &[Lanes], slot: Slot) -> bool {
    system.sizes_are_free
        && (0..2).any(|lane| max_magnitude(&system.size_rates(samples, slot, lane)) > GROWTH * system.tolerance)
}

/// Whether every free motion moves these entities as one body.
pub(super) fn is_rigid(system: &System, samples: &[Lanes], slots: &[Slot]) -> bool {
    let Some(&first) = slots.first().filter(|&&first| slots.iter().any(|&slot| slot != first)) else { return true };
    let motions = SampledMotions { system, samples };
    let mut body = motions.body(first);
    slots.iter().all(|&slot| !changes_size(system, samples, slot) && motions.admit(&mut body, slot))
}

/// The parts of one component, in the order in which they were taken. The ground is in none.
pub(super) fn partition(system: &System, samples: &[Lanes], progress: Progress) -> Result<Lists<Slot>> {
    let (mut parts, ground) = (Lists::with_capacity(0, system.sites.len()), system.graph.ground());
    let slots = system.graph.slots().filter(|&slot| Some(slot) != ground);
    let (rigid, resizing): (Vec<Slot>, Vec<Slot>) = slots.partition(|&slot| !changes_size(system, samples, slot));
    if !is_rigid(system, samples, &rigid) {
        Grower::new(&SampledMotions { system, samples }).partition(rigid, &mut parts, progress)?;
    } else if !rigid.is_empty() {
        parts.push(rigid);
    }
    resizing.into_iter().for_each(|slot| parts.push([slot]));
    Ok(parts)
}

/// The sorted entities of a connected system's largest part; `None` if nothing in it can move.
pub(crate) fn largest_part(system: &System, progress: Progress) -> Result<Option<Vec<EntityId>>> {
    let mut sparse = Sparse::default();
    sparse.factor_whole(system, progress)?;
    if sparse.elimination.free_count() == 0 {
        return Ok(None);
    }
    let parts = partition(system, &sparse.elimination.kernel_samples(&mut Random::new(0)), progress)?;
    // Any two or three faces can happen to be rigid together, so a tie goes to the better connected.
    let weight = |slots: &&[Slot]| (slots.len(), slots.iter().map(|&slot| system.graph.degree(slot)).sum::<usize>());
    let largest = parts.iter().min_by_key(|slots| std::cmp::Reverse(weight(slots))).filter(|slots| slots.len() > 1);
    Ok(largest.map(|slots| distinct(slots.iter().map(|&slot| system.graph.entity_of[slot]))))
}
