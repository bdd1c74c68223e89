//! The constraint graph of one system, in that system's own numbers.

use super::Components;
use crate::base::ids::{Block, ComponentId, ConstraintId, EntityId, Id, Slot};
use crate::base::lists::Lists;
use std::sync::Arc;

/// An entity with more constraints than this is a hub, such as a datum face.
const HUB_DEGREE: usize = 24;

/// Which constraints touch which entities, in one system's own numbers.
#[derive(Default)]
pub(crate) struct Graph {
    pub entity_of: Vec<EntityId>,
    pub constraint_of: Vec<ConstraintId>,
    /// The slots behind each block.
    pub reach: Lists<Slot>,
    /// The blocks on each slot. A hub lists those among hubs first.
    pub incident: Lists<Block>,
    /// By entity; it means nothing for those outside the graph.
    slots: Arc<Vec<Slot>>,
}

impl Graph {
    /// Several components side by side, for questions about a constraint that would join them.
    pub fn joining(components: &Components, chosen: impl Iterator<Item = ComponentId>) -> Self {
        let mut graph = Self::default();
        chosen.for_each(|component| graph.append(components, component));
        let mut slots = vec![Slot::default(); components.slot_of.len()];
        graph.entity_of.iter().zip(Slot::all()).for_each(|(&entity, slot)| slots[entity] = slot);
        graph.slots = Arc::new(slots);
        graph.list_incident();
        graph
    }

    /// Becomes the graph of one component, keeping the allocations.
    pub fn load(&mut self, components: &Components, component: ComponentId) {
        self.entity_of.clear();
        self.constraint_of.clear();
        self.reach.clear();
        self.append(components, component);
        self.slots.clone_from(&components.slot_of);
        self.list_incident();
    }

    fn append(&mut self, components: &Components, component: ComponentId) {
        let (first, blocks) = (self.entity_of.len(), components.constraints.range(component));
        self.entity_of.extend(&components.entities[component]);
        self.constraint_of.extend(&components.constraints[component]);
        self.reach.extend_from(&components.reach, blocks, |slot| Slot::new(first + slot.index()));
    }

    fn list_incident(&mut self) {
        self.incident = self.reach.transposed(self.entity_of.len());
        for hub in self.slots() {
            if self.is_hub(hub) {
                let blocks = self.incident[hub].iter().copied();
                let among_hubs: Vec<Block> = blocks.filter(|&block| self.joins_only_hubs(block)).collect();
                let (blocks, mut moved) = (self.incident.get_mut(hub), among_hubs.len());
                // From the back, each of the others steps over those among hubs that came after it.
                for place in (0..blocks.len()).rev() {
                    if moved > 0 && blocks[place] == among_hubs[moved - 1] {
                        moved -= 1;
                    } else {
                        blocks[place + among_hubs.len() - moved] = blocks[place];
                    }
                }
                blocks[..among_hubs.len()].copy_from_slice(&among_hubs);
            }
        }
    }

    /// Of an entity that is in the graph.
    #[inline]
    pub fn slot_of(&self, entity: EntityId) -> Slot {
        self.slots[entity]
    }

    /// The ground's slot, if it is in the graph.
    pub fn ground(&self) -> Option<Slot> {
        Some(self.slot_of(EntityId::GROUND)).filter(|&slot| self.entity_of.get(slot.index()) == Some(&EntityId::GROUND))
    }

    pub fn slots(&self) -> impl DoubleEndedIterator<Item = Slot> + ExactSizeIterator + Clone + use<> {
        Slot::below(self.entity_of.len())
    }

    pub fn blocks(&self) -> impl ExactSizeIterator<Item = Block> + Clone + use<> {
        Block::below(self.block_count())
    }

    pub fn slot_count(&self) -> usize {
        self.entity_of.len()
    }

    pub fn block_count(&self) -> usize {
        self.constraint_of.len()
    }

    pub fn degree(&self, slot: Slot) -> usize {
        self.incident.range(slot).len()
    }

    pub fn is_hub(&self, slot: Slot) -> bool {
        self.degree(slot) > HUB_DEGREE
    }

    pub fn joins_only_hubs(&self, block: Block) -> bool {
        self.reach[block].iter().all(|&slot| self.is_hub(slot))
    }

    /// The slots that share a constraint with `slot`, once for each such constraint.
    pub fn neighbours(&self, slot: Slot) -> impl Iterator<Item = Slot> + '_ {
        let reached = self.incident[slot].iter().flat_map(|&block| &self.reach[block]);
        reached.copied().filter(move |&other| other != slot)
    }
}
