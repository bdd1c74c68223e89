//! The constraint graph, split into its connected components by a breadth-first search.
//!
//! The components are in the order of their first entities. Entities and constraints are numbered within a component
//! in the order in which the search meets them, so that neighbours are near in memory. That order depends on nothing
//! outside the component, so after an edit only the components that it touches need be searched again.

use crate::base::ids::{ComponentId, ConstraintId, EntityId, Id, Slot};
use crate::base::lists::Lists;
use crate::model::Problem;
use std::ops::Range;
use std::sync::Arc;

pub(crate) struct Components {
    pub(super) entities: Lists<EntityId>,
    pub(super) constraints: Lists<ConstraintId>,
    /// The slots behind each of `constraints`, one component after another.
    pub(super) reach: Lists<Slot>,
    component_of: Vec<Option<ComponentId>>,
    pub(super) slot_of: Arc<Vec<Slot>>,
    degrees: Vec<u32>,
}

/// Components that follow each other, both where they come from and once [spliced](Components::spliced).
pub(crate) struct ComponentRun {
    pub is_new: bool,
    pub components: Range<usize>,
}

impl Components {
    /// `roots` lists the entities that take part. Each component starts from its first.
    pub fn new(problem: Problem, roots: impl Iterator<Item = EntityId>) -> Self {
        Self::search(problem, roots, problem.links.len(), ConstraintId::new)
    }

    /// The same, as if the model had only these sorted constraints.
    pub fn among(problem: Problem, roots: impl Iterator<Item = EntityId>, constraints: &[ConstraintId]) -> Self {
        Self::search(problem, roots, constraints.len(), |place| constraints[place])
    }

    fn search(
        problem: Problem,
        roots: impl Iterator<Item = EntityId>,
        link_count: usize,
        constraint_at: impl Fn(usize) -> ConstraintId,
    ) -> Self {
        let count = problem.elements.len();
        let (mut bases, mut operands) = (Vec::new(), Lists::with_capacity(link_count, 2 * link_count));
        let mut degrees = vec![0; count];
        for place in 0..link_count {
            problem.links[constraint_at(place)].bases_into(&mut bases);
            bases.iter().for_each(|&entity| degrees[entity] += 1);
            operands.push(bases.iter().copied());
        }
        let incident: Lists<u32> = operands.transposed(count);
        let (mut entities, mut constraints) = (Lists::with_capacity(1, count), Lists::with_capacity(1, link_count));
        let mut reach = Lists::with_capacity(link_count, operands.items().len());
        let (mut component_of, mut slot_of) = (vec![None; count], vec![Slot::default(); count]);
        let (mut is_met, mut met) = (vec![false; link_count], Vec::new());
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
                for place in incident[entity].iter().map(|place| place.index()) {
                    if !std::mem::replace(&mut is_met[place], true) {
                        met.push(constraint_at(place));
                        reach.push(operands[place].iter().map(|&other| {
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
        Self { entities, constraints, reach, component_of, slot_of: Arc::new(slot_of), degrees }
    }

    /// These components, with the `new` ones in place of the sorted `stale` ones, and where each has come from.
    /// The constraints of those that stay are `renumbered`.
    pub fn spliced(
        &self,
        stale: &[ComponentId],
        new: &Self,
        renumbered: impl Fn(ConstraintId) -> ConstraintId,
    ) -> (Self, Vec<ComponentRun>) {
        let (runs, count) = (self.runs(stale, new), self.ids().len() + new.ids().len());
        let link_count = self.reach.len() + new.reach.len();
        let mut entities = Lists::with_capacity(count, self.degrees.len());
        let mut constraints = Lists::with_capacity(count, link_count);
        let mut reach = Lists::with_capacity(link_count, self.reach.items().len() + new.reach.items().len());
        let mut ids = [self, new].map(|source| vec![None; source.ids().len()]);
        for ComponentRun { is_new, components } in &runs {
            let (source, own_ids) = (if *is_new { new } else { self }, &mut ids[usize::from(*is_new)]);
            components.clone().zip(entities.len()..).for_each(|(was, now)| own_ids[was] = Some(ComponentId::new(now)));
            entities.extend_from(&source.entities, components.clone(), |entity| entity);
            reach.extend_from(&source.reach, source.constraints.range_of_all(components.clone()), |slot| slot);
            let number = |constraint| if *is_new { constraint } else { renumbered(constraint) };
            constraints.extend_from(&source.constraints, components.clone(), number);
        }
        let mut component_of: Vec<_> = self.component_of.iter().map(|&was| ids[0][was?]).collect();
        let (mut slot_of, mut degrees) = (self.slot_of.to_vec(), self.degrees.clone());
        for &entity in stale.iter().flat_map(|&id| self.entities(id)).chain(new.entities.items()) {
            component_of[entity] = new.of(entity).and_then(|id| ids[1][id]);
            (slot_of[entity], degrees[entity]) = (new.slot_of[entity], new.degrees[entity]);
        }
        (Self { entities, constraints, reach, component_of, slot_of: Arc::new(slot_of), degrees }, runs)
    }

    fn runs(&self, stale: &[ComponentId], new: &Self) -> Vec<ComponentRun> {
        let mut runs: Vec<ComponentRun> = Vec::new();
        let mut take = |is_new: bool, id: ComponentId| match runs.last_mut() {
            Some(run) if run.is_new == is_new && run.components.end == id.index() => run.components.end += 1,
            _ => runs.push(ComponentRun { is_new, components: id.index()..id.index() + 1 }),
        };
        let (mut waiting, mut stale) = (new.ids().peekable(), stale.iter().peekable());
        for kept in self.ids().filter(|id| stale.next_if_eq(&id).is_none()) {
            while let Some(earlier) = waiting.next_if(|&id| new.entities(id)[0] < self.entities(kept)[0]) {
                take(true, earlier);
            }
            take(false, kept);
        }
        waiting.for_each(|id| take(true, id));
        runs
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

    /// By slot.
    pub fn entities(&self, component: ComponentId) -> &[EntityId] {
        &self.entities[component]
    }

    /// By block.
    pub fn constraints(&self, component: ComponentId) -> &[ConstraintId] {
        &self.constraints[component]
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
        self.degrees[entity] as usize
    }
}
