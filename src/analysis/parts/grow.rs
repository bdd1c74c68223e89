//! Growing rigid sets from seeds, and taking the largest first.

use super::{SampledMotions, merge};
use crate::base::error::Result;
use crate::base::ids::Slot;
use crate::base::lists::{Lists, Marks};
use crate::base::progress::Progress;
use crate::geometry::{Body, Fit};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// In a component of at most this many entities, every set is offered every entity.
const SMALL_COMPONENT: usize = 300;
/// In a larger one, only this many of the largest parts are.
const FULLY_OFFERED: usize = 4;
/// How many sets may grow on through one entity. It bounds the work round a datum face.
const MOST_VISITS: u8 = 6;
/// How many different ways to use a set's slack are compared.
const MOST_COMPARED: usize = 8;

pub(super) struct Grower<'a> {
    motions: &'a SampledMotions<'a>,
    is_free: Vec<bool>,
    /// For each slot, the largest candidate set that holds it, as its size and number.
    cover: Vec<(u32, u32)>,
    visits: Vec<u8>,
    /// For each slot, the last candidate set that it did not fit, which need not be offered it again.
    refused_by: Vec<Option<u32>>,
    refused: Vec<Slot>,
    is_offered: Marks,
    is_counted: Vec<bool>,
    members: Vec<Slot>,
    /// Entities that fit only if some of the set's slack is used.
    pending: Vec<Slot>,
    offers: Vec<Slot>,
}

impl<'a> Grower<'a> {
    pub fn new(motions: &'a SampledMotions<'a>) -> Self {
        let count = motions.system.sites.len();
        Self {
            motions,
            is_free: vec![false; count],
            cover: vec![(0, 0); count],
            visits: vec![0; count],
            refused_by: vec![None; count],
            refused: Vec::new(),
            is_offered: Marks::new(count),
            is_counted: Vec::new(),
            members: Vec::new(),
            pending: Vec::new(),
            offers: Vec::new(),
        }
    }

    /// Appends the parts of one component, whose entities are `free`.
    pub fn partition(&mut self, mut free: Vec<Slot>, parts: &mut Lists<Slot>, progress: Progress) -> Result<()> {
        let graph = &self.motions.system.graph;
        let is_small = free.len() <= SMALL_COMPONENT;
        free.iter().for_each(|&slot| self.is_free[slot] = true);
        if is_small {
            free.sort_by_key(|&slot| (Reverse(graph.degree(slot)), graph.entity_of[slot]));
        }
        let candidates = self.candidates(&free, is_small, progress.stage(0.0, 0.5))?;
        let rank = |members: &[Slot], index: u32| {
            (members.len() as u32, Reverse(members.iter().map(|&slot| graph.entity_of[slot]).min()), index)
        };
        // A set that has lost members to a larger one waits again, at its new size.
        let mut waiting: Vec<_> = candidates.iter().zip(0..).map(|(members, index)| rank(members, index)).collect();
        waiting.sort_unstable();
        let (mut shrunk, mut members) = (BinaryHeap::new(), Vec::new());
        let mut taken = Lists::with_capacity(free.len(), free.len());
        while let Some((size, _, index)) = if shrunk.peek() > waiting.last() { shrunk.pop() } else { waiting.pop() } {
            members.clear();
            members.extend(candidates[index].iter().filter(|&&slot| self.is_free[slot]));
            if members.len() == size as usize {
                let whole = (members.len() == candidates[index].len()).then_some(index);
                self.take((&members, whole), is_small || taken.len() < FULLY_OFFERED, &mut free, &mut taken);
            } else if members.len() > 1 {
                shrunk.push(rank(&members, index));
            }
        }
        free.retain(|&slot| self.is_free[slot]);
        if is_small {
            free.sort_unstable_by_key(|&slot| graph.entity_of[slot]);
            while let Some(&first) = free.first() {
                self.take((&[first], None), true, &mut free, &mut taken);
            }
            taken.iter().for_each(|members| parts.push(members.iter().copied()));
            return Ok(());
        }
        // What has been offered everything is rigid with nothing else.
        let finished = taken.len().min(FULLY_OFFERED);
        taken.iter().take(finished).for_each(|members| parts.push(members.iter().copied()));
        for slot in free {
            self.is_free[slot] = false;
            taken.push([slot]);
        }
        merge::join_rigid_parts(self.motions, (&taken, finished), parts, progress.stage(0.5, 1.0))
    }

    /// Makes a part of `members` and, if `offer_all`, of whatever else is free and fits them.
    /// `whole` is the candidate set that they are all of.
    fn take(
        &mut self,
        (members, whole): (&[Slot], Option<u32>),
        offer_all: bool,
        free: &mut Vec<Slot>,
        taken: &mut Lists<Slot>,
    ) {
        if offer_all {
            let is_untried = |slot: &Slot| whole.is_none() || self.refused_by[*slot] != whole;
            let untried: Vec<Slot> = free.iter().copied().filter(is_untried).collect();
            self.grow(members, Some(&untried));
        } else {
            members.clone_into(&mut self.members);
        }
        self.members.iter().for_each(|&slot| self.is_free[slot] = false);
        taken.push(self.members.iter().copied());
        if offer_all {
            free.retain(|&slot| self.is_free[slot]);
        }
    }

    /// Rigid sets grown from pairs of neighbours, the best connected first. They may overlap.
    fn candidates(&mut self, free: &[Slot], is_small: bool, progress: Progress) -> Result<Lists<Slot>> {
        let graph = &self.motions.system.graph;
        let mut seeds = Vec::new();
        for &slot in free {
            let later = graph.neighbours(slot).filter(|&other| other > slot && self.is_free[other]);
            seeds.extend(later.map(|other| (graph.degree(slot).min(graph.degree(other)) as u32, [slot, other])));
        }
        seeds.sort_by_key(|seed| Reverse(seed.0));
        let mut candidates = Lists::default();
        for (index, &(_, pair)) in seeds.iter().enumerate() {
            progress.step(index, seeds.len())?;
            let [first, second] = pair.map(|slot| self.cover[slot]);
            let is_known = if is_small { first == second && first.0 > 0 } else { first.0.max(second.0) > 3 };
            if is_known || !self.grow(&pair, is_small.then_some(free)) {
                continue;
            }
            let cover = (self.members.len() as u32, candidates.len() as u32);
            for &slot in &self.members {
                if cover.0 > self.cover[slot].0 {
                    self.cover[slot] = cover;
                }
            }
            self.refused.iter().for_each(|&slot| self.refused_by[slot] = Some(cover.1));
            candidates.push(self.members.iter().copied());
        }
        Ok(candidates)
    }

    /// Leaves in `members` the seeds and all that joins them, from `everything` or else from their
    /// neighbours. False if the seeds are not rigid together.
    fn grow(&mut self, seeds: &[Slot], everything: Option<&[Slot]>) -> bool {
        let motions = self.motions;
        let mut body = motions.body(seeds[0]);
        seeds.clone_into(&mut self.members);
        if !seeds[1..].iter().all(|&slot| motions.admit(&mut body, slot)) {
            return false;
        }
        self.is_offered.clear();
        seeds.iter().for_each(|&slot| _ = self.is_offered.insert(slot));
        self.pending.clear();
        self.refused.clear();
        self.offers.clear();
        self.offers.extend(
            everything.unwrap_or_default().iter().filter(|&&slot| self.is_free[slot] && self.is_offered.insert(slot)),
        );
        let mut expanded = 0;
        loop {
            for slot in self.offers.drain(..) {
                match body.fit(&motions.system.sites[slot], &motions.of(slot), motions.system.tolerance) {
                    Fit::Holds => self.members.push(slot),
                    Fit::Tightens(_) => self.pending.push(slot),
                    Fit::Breaks => self.refused.push(slot),
                }
            }
            if everything.is_none()
                && let Some(&member) = self.members.get(expanded)
            {
                expanded += 1;
                self.offer_neighbours(member);
            } else if let Some(tightened) = self.best_use_of_slack(&body) {
                body = tightened;
                std::mem::swap(&mut self.offers, &mut self.pending);
            } else {
                return true;
            }
        }
    }

    fn offer_neighbours(&mut self, member: Slot) {
        let visits = &mut self.visits[member];
        if *visits < MOST_VISITS {
            *visits += 1;
            let neighbours = self.motions.system.graph.neighbours(member);
            self.offers.extend(neighbours.filter(|&slot| self.is_free[slot] && self.is_offered.insert(slot)));
        }
    }

    /// Of the ways in which pending entities would use the slack, the one that suits most of them.
    /// Between equals, the better connected entity wins, since a dangling face has few constraints.
    fn best_use_of_slack(&mut self, body: &Body) -> Option<Body> {
        let (motions, graph) = (self.motions, &self.motions.system.graph);
        self.pending.sort_by_key(|&slot| Reverse(graph.degree(slot)));
        self.is_counted.clear();
        self.is_counted.resize(self.pending.len(), false);
        let mut best: Option<(usize, Body)> = None;
        for _ in 0..MOST_COMPARED {
            let Some(first) = self.is_counted.iter().position(|counted| !counted) else { break };
            let mut tightened = body.clone();
            motions.admit(&mut tightened, self.pending[first]);
            self.is_counted[first] = true;
            let mut suited = 1;
            for (&slot, counted) in self.pending.iter().zip(&mut self.is_counted).skip(first + 1) {
                match tightened.fit(&motions.system.sites[slot], &motions.of(slot), motions.system.tolerance) {
                    Fit::Holds => (suited, *counted) = (suited + 1, true),
                    Fit::Tightens(_) => suited += 1,
                    Fit::Breaks => {}
                }
            }
            if best.as_ref().is_none_or(|best| suited > best.0) {
                best = Some((suited, tightened));
            }
            if 2 * suited > self.pending.len() {
                break;
            }
        }
        best.map(|best| best.1)
    }
}
