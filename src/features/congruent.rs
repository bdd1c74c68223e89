//! Which patches have one shape and size, and which features are therefore called out together.

use super::{FeatureGroup, FeatureKind, Features, Patches};
use crate::base::ids::{EntityId, Id};
use crate::base::lists::distinct;
use crate::geometry::EntityType;
use std::collections::HashMap;

/// For each patch, the first with its type, sizes, perimeter and area. Mirror images count as congruent.
pub(super) fn classes(patches: &Patches) -> Vec<EntityId> {
    let mut order: Vec<EntityId> = patches.ids().collect();
    order.sort_by(|&a, &b| patches[a].perimeter.total_cmp(&patches[b].perimeter));
    let (mut classes, mut firsts): (Vec<EntityId>, Vec<EntityId>) =
        (EntityId::below(patches.entity_count()).collect(), Vec::new());
    for id in order {
        let own = &patches[id];
        let is_like = |other: &&EntityId| {
            let (other, sizes) = (&patches[**other], own.surface.kind.size_names().len());
            let is_equal = |slot: usize| {
                (own.surface.sizes[slot] - other.surface.sizes[slot]).abs() <= patches.comparer.tolerance.length
            };
            own.surface.kind == other.surface.kind
                && (own.is_hollow == other.is_hollow || own.is(EntityType::Plane))
                && (0..sizes).all(is_equal)
                && (own.area - other.area).abs() * own.perimeter <= 4.0 * own.slack() * own.area
        };
        let mut near =
            firsts.iter().rev().take_while(|&&other| own.perimeter - patches[other].perimeter <= own.slack());
        match near.find(is_like) {
            Some(&first) => classes[id] = first,
            None => firsts.push(id),
        }
    }
    classes
}

impl Features {
    /// Makes the groups that own faces, and returns the instances of each.
    pub(super) fn group_congruent(&mut self) -> Vec<Vec<usize>> {
        for (place, instance) in self.instances.iter().enumerate() {
            instance.patches.iter().for_each(|&patch| self.owners[patch] = Some((place, 0)));
        }
        let shape = |patches: &[EntityId]| distinct(patches.iter().map(|&patch| self.congruent(patch)));
        // The equal parts of an assembly share their groups.
        let mut first_body = HashMap::new();
        let bodies = self.patches.bodies().into_iter().map(|body| {
            let id = self.patches[body[0]].body;
            (id, *first_body.entry(shape(&body)).or_insert(id))
        });
        let bodies: HashMap<EntityId, EntityId> = bodies.collect();

        let mut order: Vec<usize> = (0..self.instances.len()).collect();
        order.sort_by_cached_key(|&place| {
            let instance = &self.instances[place];
            (bodies[&self.patches[instance.patches[0]].body], instance.kind, instance.patches.iter().min().copied())
        });
        let (mut known, mut members) = (HashMap::new(), Vec::<(String, Vec<usize>)>::new());
        for place in order {
            let instance = &self.instances[place];
            // A hole is the same hole in a thicker wall, and a fillet the same on a longer edge.
            let is_told_by_sizes =
                matches!(instance.kind, FeatureKind::Hole | FeatureKind::Fillet | FeatureKind::Chamfer);
            let outline = if is_told_by_sizes { Vec::new() } else { shape(&instance.patches) };
            let (body, words) = (bodies[&self.patches[instance.patches[0]].body], self.describe(instance));
            let group = *known.entry((body, instance.kind, words.clone(), outline)).or_insert(members.len());
            if group == members.len() {
                members.push((words, Vec::new()));
            }
            members[group].1.push(place);
        }
        for (group, (words, places)) in members.iter().enumerate() {
            let instances = || places.iter().map(|&place| &self.instances[place]);
            let kind = self.instances[places[0]].kind;
            let is_counted = places.len() > 1 && !matches!(kind, FeatureKind::Fillet | FeatureKind::Chamfer);
            let description = if is_counted { format!("{} × {words}", places.len()) } else { words.clone() };
            let title = self.title(&self.instances[places[0]], places.len());
            let faces = instances().map(|instance| self.faces_of(instance.patches.iter().copied())).collect();
            for (&place, instance) in places.iter().zip(instances()) {
                instance.patches.iter().for_each(|&patch| self.owners[patch] = Some((place, group)));
            }
            self.groups.push(FeatureGroup { kind, instances: faces, description, title });
        }
        members.into_iter().map(|(_, places)| places).collect()
    }
}
