//! Round holes: a hollow cylinder with all that is turned about its axis inside the material.

use super::{FeatureKind, Features, Instance};
use crate::base::ids::EntityId;
use crate::base::tolerance::features::CLOSED_SWEEP;
use crate::geometry::{EntityType::*, reject};
use std::collections::HashSet;

pub(super) fn holes(features: &Features) -> Vec<Instance> {
    let patches = &features.patches;
    let mut bores: Vec<EntityId> =
        patches.ids().filter(|&id| patches[id].is(Cylinder) && is_lining(features, id)).collect();
    bores.sort_by(|&a, &b| patches[a].surface.radius().total_cmp(&patches[b].surface.radius()));
    let (mut taken, mut holes) = (HashSet::new(), Vec::new());
    for bore in bores {
        if taken.insert(bore) {
            holes.push(grown(features, bore, &mut taken));
        }
    }
    holes
}

fn is_lining(features: &Features, id: EntityId) -> bool {
    let patch = &features.patches[id];
    patch.is_hollow && (patch.sweep > CLOSED_SWEEP || patch.is(Sphere)) && !features.is_edge_finish(id)
}

fn grown(features: &Features, bore: EntityId, taken: &mut HashSet<EntityId>) -> Instance {
    let (patches, axis) = (&features.patches, features.patches[bore].surface);
    let off_axis = |point: &crate::geometry::Vec3| reject(&(point - axis.point), &axis.direction).norm();
    let reach = |id: EntityId| patches[id].points.iter().map(off_axis).fold(0.0, f64::max);
    let is_wall = |id: EntityId| {
        let is_on_axis =
            patches[id].is(Sphere) && off_axis(&patches[id].surface.point) <= patches.comparer.tolerance.length;
        is_lining(features, id) && (is_on_axis || patches.are_coaxial(bore, id))
    };
    // A floor or a step ends at a wall of the hole, whereas the face that the hole opens in goes on beyond.
    let is_floor = |id: EntityId| {
        let surrounds = |wall: &EntityId| is_wall(*wall) && reach(id) <= reach(*wall) + patches[id].slack();
        patches[id].is(Plane) && patches.are_collinear(bore, id) && features.adjoining(id).iter().any(surrounds)
    };
    let mut hole = Instance { kind: FeatureKind::Hole, patches: vec![bore], hosts: Vec::new() };
    let mut next = 0;
    while let Some(&member) = hole.patches.get(next) {
        for other in features.adjoining(member) {
            if hole.patches.contains(&other) || hole.hosts.contains(&other) {
                continue;
            } else if (is_wall(other) || is_floor(other)) && taken.insert(other) {
                hole.patches.push(other);
            } else if !patches[member].is(Plane) {
                hole.hosts.push(other);
            }
        }
        next += 1;
    }
    hole
}

impl Features {
    /// Whether a plane, cone or sphere of a hole closes it.
    pub fn is_bottom(&self, id: EntityId) -> bool {
        let members = self.instance_of(id).map_or(&[][..], |hole| &hole.patches);
        let adjoining = self.adjoining(id);
        let walls = adjoining.iter().filter(|other| members.contains(other)).count();
        match self.patches[id].surface.kind {
            Cylinder => false,
            Plane => walls == 1,
            _ => walls == 1 && adjoining.len() == 1,
        }
    }
}
