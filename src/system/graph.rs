//! The constraint graph, split into its connected components by a breadth-first search.
//!
//! Entities and constraints are numbered within a component in the order in which the search meets them, so that
//! neighbours are near in memory. That order depends on nothing outside the component.

use crate::base::ids::{Block, ComponentId, ConstraintId, EntityId, Id, Slot};
use crate::base::lists::Lists;
use crate::model::Problem;
use std::sync::Arc;

/// An entity with more constraints than this is a hub, such as a datum face.
const HUB_DEGREE: usize = 24;

pub(crate) struct Components {
    entities: Lists<EntityId>,
    constraints: Lists<ConstraintId>,
    /// The slots behind each of `constraints`, one component after another.
    reach: Lists<Slot>,
    component_of: Vec<Option<ComponentId>>,
    slot_of: Arc<Vec<Slot>>,
    incident: Lists<ConstraintId>,
}

impl Components {
    /// `roots` lists the entities that take part. Each component starts from its first.
    pub fn new(problem: Problem, roots: impl Iterator<Item = EntityId>) -> Self {
        let (links, count) = (problem.links, problem.elements.len());
        let (mut bases, mut operands) = (Vec::new(), Lists::with_capacity(links.len(), 2 * links.len()));
        for link in links {
            link.bases_into(&mut bases);
            operands.push(bases.iter().copied());
        }
        let incident: Lists<ConstraintId> = operands.transposed(count);
        let (mut entities, mut constraints) = (Lists::with_capacity(1, count), Lists::with_capacity(1, links.len()));
        let mut reach = Lists::with_capacity(links.len(), operands.items().len());
        let (mut component_of, mut slot_of) = (vec![None; count], vec![Slot::default(); count]);
        let (mut is_met, mut met) = (vec![false; links.len()], Vec::new());
        for root in roots {
            if component_of[root].is_some() {
                continue;
            }
            let component = Some(ComponentId::new(entities.len()));
            component_of[root] = component;
            bases.clear();
            bases.push(root);
            let mut next = 0;
            while let Some(&entity) = bases.get(next) {
                for &constraint in &incident[entity] {
                    if !std::mem::replace(&mut is_met[constraint], true) {
                        met.push(constraint);
                        reach.push(operands[constraint].iter().map(|&other| {
                            if std::mem::replace(&mut component_of[other], component).is_none() {
                                slot_of[other] = Slot::new(bases.len());
                                bases.push(other);
                            }
                            slot_of[other]
                        }));
                    }
                }
                next += 1;
            }
            entities.push(bases.iter().copied());
            constraints.push(met.drain(..));
        }
        Self { entities, constraints, reach, component_of, slot_of: Arc::new(slot_of), incident }
    }

    pub fn ids(&self) -> impl ExactSizeIterator<Item = ComponentId> + Clone + use<> {
        ComponentId::below(self.entities.len())
    }

    /// `None` for an entity that takes no part.
    pub fn of(&self, entity: EntityId) -> Option<ComponentId> {
        self.component_of[entity]
    }

    pub fn slot_of(&self, entity: EntityId) -> Slot {
        self.slot_of[entity]
    }

    pub fn entities(&self, component: ComponentId) -> &[EntityId] {
        &self.entities[component]
    }

    pub fn all_entities(&self) -> &[EntityId] {
        self.entities.items()
    }

    /// Where a component starts and ends in the whole, as fractions, to report progress by.
    pub fn share(&self, component: ComponentId) -> (f64, f64) {
        let (range, total) = (self.entities.range(component), self.entities.items().len() as f64);
        (range.start as f64 / total, range.end as f64 / total)
    }

    /// How many constraints are on an entity.
    pub fn degree(&self, entity: EntityId) -> usize {
        self.incident.range(entity).len()
    }
}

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
        self.reach.reserve(blocks.len(), 2 * blocks.len());
        for block in blocks {
            self.reach.push(components.reach[block].iter().map(|slot| Slot::new(first + slot.index())));
        }
    }

    fn list_incident(&mut self) {
        self.incident = self.reach.transposed(self.entity_of.len());
        for hub in self.slots() {
            if self.is_hub(hub) {
                let (among_hubs, others): (Vec<Block>, Vec<Block>) =
                    self.incident[hub].iter().partition(|&&block| self.joins_only_hubs(block));
                self.incident.get_mut(hub).copy_from_slice(&[among_hubs, others].concat());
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
