//! Which constraints touch which entities, renumbered so that neighbours are near in memory.

use crate::constraint::Link;
use crate::lists::Lists;
use std::ops::Range;

pub(super) const ABSENT: u32 = u32::MAX;
/// An entity with more constraints than this is a hub, such as a datum face.
pub(super) const HUB_DEGREE: usize = 24;

/// Entities are numbered by *slot*, breadth first, so that a connected component is a range.
/// Constraints are numbered in the order in which that search meets them.
#[derive(Default)]
pub(crate) struct Graph {
    /// The model's index of each slot.
    pub entity_of: Vec<u32>,
    /// The slot of each of the model's entities, or [`ABSENT`].
    pub slot_of: Vec<u32>,
    /// The model's index of each constraint.
    pub link_of: Vec<u32>,
    /// The slots behind each constraint.
    pub reach: Lists,
    /// The constraints on each slot. A hub lists those among hubs first.
    pub incident: Lists,
    pub component_of: Vec<u32>,
    component_starts: Vec<u32>,
}

impl Graph {
    /// `present` lists the entities that take part, out of `entity_count`.
    pub fn new(links: &[Link], entity_count: usize, present: impl Iterator<Item = u32>) -> Self {
        let mut bases = Vec::new();
        let mut reach = Lists::with_capacity(links.len(), 2 * links.len());
        for link in links {
            link.bases_into(&mut bases);
            reach.push(bases.iter().copied());
        }
        let incident = reach.transposed(entity_count);
        let mut graph = Self {
            entity_of: Vec::with_capacity(entity_count),
            slot_of: vec![ABSENT; entity_count],
            link_of: Vec::with_capacity(links.len()),
            reach: Lists::with_capacity(links.len(), reach.items().len()),
            component_of: Vec::with_capacity(entity_count),
            component_starts: vec![0],
            ..Self::default()
        };
        let mut is_numbered = vec![false; links.len()];
        for root in present {
            let mut next = graph.entity_of.len();
            if graph.assign_slot(root) as usize != next {
                continue;
            }
            while let Some(&entity) = graph.entity_of.get(next) {
                for &link in &incident[entity as usize] {
                    if !std::mem::replace(&mut is_numbered[link as usize], true) {
                        bases.clear();
                        bases.extend(reach[link as usize].iter().map(|&other| graph.assign_slot(other)));
                        graph.reach.push(bases.iter().copied());
                        graph.link_of.push(link);
                    }
                }
                next += 1;
            }
            graph.component_of.resize(next, graph.component_starts.len() as u32 - 1);
            graph.component_starts.push(next as u32);
        }
        graph.incident = graph.reach.transposed(graph.entity_of.len());
        graph.put_hub_links_first();
        graph
    }

    fn assign_slot(&mut self, entity: u32) -> u32 {
        let slot = &mut self.slot_of[entity as usize];
        if *slot == ABSENT {
            *slot = self.entity_of.len() as u32;
            self.entity_of.push(entity);
        }
        *slot
    }

    fn put_hub_links_first(&mut self) {
        for hub in 0..self.slot_count() {
            if self.is_hub(hub as u32) {
                let (among_hubs, others): (Vec<u32>, Vec<u32>) =
                    self.incident[hub].iter().partition(|&&constraint| self.joins_only_hubs(constraint));
                self.incident.get_mut(hub).copy_from_slice(&[among_hubs, others].concat());
            }
        }
    }

    pub fn slot_count(&self) -> usize {
        self.entity_of.len()
    }

    pub fn constraint_count(&self) -> usize {
        self.link_of.len()
    }

    pub fn degree(&self, slot: u32) -> usize {
        self.incident.range(slot as usize).len()
    }

    pub fn is_hub(&self, slot: u32) -> bool {
        self.degree(slot) > HUB_DEGREE
    }

    pub fn joins_only_hubs(&self, constraint: u32) -> bool {
        self.reach[constraint as usize].iter().all(|&slot| self.is_hub(slot))
    }

    /// The slots that share a constraint with `slot`, once for each such constraint.
    pub fn neighbours(&self, slot: u32) -> impl Iterator<Item = u32> + '_ {
        let reached = self.incident[slot as usize].iter().flat_map(|&constraint| &self.reach[constraint as usize]);
        reached.copied().filter(move |&other| other != slot)
    }

    pub fn components(&self) -> impl ExactSizeIterator<Item = Range<u32>> + '_ {
        self.component_starts.windows(2).map(|ends| ends[0]..ends[1])
    }
}
