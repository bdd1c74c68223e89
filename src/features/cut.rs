//! Bosses, pockets and slots.
//!
//! The graph of adjoining patches is cut along the inner loops of planes and cylinders. The largest piece of each solid
//! is its body. Each other piece is a boss if it lies outside the face that it was cut from, and else a pocket.

use super::patch::Patch;
use super::{FeatureKind, Features, Finish, Instance};
use crate::base::ids::{EdgeId, EntityId};
use crate::base::lists::distinct;
use crate::brep::Brep;
use crate::geometry::{EntityType::*, Vec3};
use std::collections::{HashMap, HashSet};

/// Gives every patch to one instance.
pub(super) fn share_out(features: &Features, brep: &Brep, holes: Vec<Instance>) -> Vec<Instance> {
    let patches = &features.patches;
    let mut is_taken = vec![false; patches.entity_count()];
    holes.iter().flat_map(|hole| &hole.patches).for_each(|&patch| is_taken[patch] = true);
    let host_of: HashMap<EdgeId, EntityId> =
        patches.ids().flat_map(|id| inner_edges(&patches[id], brep).into_iter().map(move |edge| (edge, id))).collect();
    let mut pieces = patches.connected(patches.ids().filter(|&id| !is_taken[id]), |_, border| {
        !is_taken[border.other] && !host_of.contains_key(&border.edge)
    });
    pieces.sort_by_cached_key(|piece| -(piece.iter().map(|&id| patches[id].area).sum::<f64>() as i64));

    let (mut instances, mut bodies) = (holes, HashMap::<EntityId, Vec<EntityId>>::new());
    for piece in pieces {
        let borders = piece.iter().flat_map(|&id| &patches[id].borders);
        let hosts = borders.filter(|border| host_of.get(&border.edge) == Some(&border.other));
        let hosts = distinct(hosts.map(|border| border.other).filter(|host| !piece.contains(host)));
        let mut own: Vec<EntityId> = piece.iter().copied().filter(|&id| !features.is_edge_finish(id)).collect();
        own.sort_by_key(|&id| (-patches.rank(id), id));
        let body = patches[piece[0]].body;
        match hosts.first().filter(|_| bodies.contains_key(&body) && !own.is_empty()) {
            Some(&host) => instances.push(Instance { kind: kind_on(features, &own, host), patches: own, hosts }),
            None => bodies.entry(body).or_default().extend(own),
        }
    }
    for body in distinct(bodies.keys().copied()) {
        let mut own = bodies.remove(&body).unwrap_or_default();
        instances.extend(open_slots(features, &mut own));
        instances.extend((!own.is_empty()).then_some(Instance {
            kind: FeatureKind::Body,
            patches: own,
            hosts: Vec::new(),
        }));
    }
    instances.extend(patches.ids().filter_map(|id| {
        let (kind, supports) = match *features.finishes.get(&id)? {
            Finish::Fillet(supports) => (FeatureKind::Fillet, supports),
            Finish::Chamfer(supports) => (FeatureKind::Chamfer, Some(supports)),
            Finish::Round(_) => return None,
        };
        Some(Instance { kind, patches: vec![id], hosts: supports.into_iter().flatten().collect() })
    }));
    instances
}

fn kind_on(features: &Features, piece: &[EntityId], host: EntityId) -> FeatureKind {
    let (patches, host) = (&features.patches, &features.patches[host]);
    let height = |point: &Vec3| {
        let offset = host.surface.surface_offset(point)?;
        Some(offset.distance * offset.normal.dot(&host.normal_at(point)?))
    };
    let is_end =
        |id: &&EntityId| patches[**id].is_hollow && matches!(features.finishes.get(*id), Some(Finish::Round(_)));
    if piece.iter().flat_map(|&id| &patches[id].points).filter_map(height).sum::<f64>() > 0.0 {
        FeatureKind::Boss
    } else if piece.iter().filter(is_end).count() == 2 && piece.len() <= 5 {
        FeatureKind::Slot
    } else {
        FeatureKind::Pocket
    }
}

/// The edges of a plane's loops but the outer one, or of a cylinder's loops that reach neither of its ends.
fn inner_edges(patch: &Patch, brep: &Brep) -> Vec<EdgeId> {
    if !patch.is(Plane) && !patch.is(Cylinder) {
        return Vec::new();
    }
    let points =
        |edges: &[EdgeId]| edges.iter().flat_map(|&edge| &brep.polylines[edge]).copied().collect::<Vec<Vec3>>();
    let mut loops = loops(patch, brep);
    if patch.is(Plane) {
        // The point that is furthest from anywhere lies on the outer loop.
        let reach =
            |edges: &Vec<EdgeId>| points(edges).iter().map(|point| (point - patch.centre).norm()).fold(0.0, f64::max);
        let outer = loops.iter().map(reach).fold(0.0, f64::max);
        loops.retain(|edges| reach(edges) < outer);
    } else {
        let ([low, high], slack) = (patch.range(&patch.surface.direction), patch.slack());
        let is_inside = |point: &Vec3| (low + slack..high - slack).contains(&patch.surface.direction.dot(point));
        loops.retain(|edges| points(edges).iter().all(is_inside));
    }
    loops.concat()
}

fn loops(patch: &Patch, brep: &Brep) -> Vec<Vec<EdgeId>> {
    let edges = distinct(patch.borders.iter().map(|border| border.edge));
    let (mut left, mut loops): (HashSet<EdgeId>, _) = (edges.iter().copied().collect(), Vec::new());
    for first in edges {
        let (mut found, mut next) = (Vec::from_iter(left.take(&first)), 0);
        while let Some(&edge) = found.get(next) {
            let touching = brep.edges[edge].ends.into_iter().flatten().flat_map(|end| &brep.vertex_edges[end]);
            found.extend(touching.filter_map(|other| left.take(other)));
            next += 1;
        }
        loops.extend((!found.is_empty()).then_some(found));
    }
    loops
}

/// Takes out of `body` each floor that lies between two walls that face each other, with those walls.
fn open_slots(features: &Features, body: &mut Vec<EntityId>) -> Vec<Instance> {
    let patches = &features.patches;
    let (mut left, mut slots): (HashSet<EntityId>, _) = (body.iter().copied().collect(), Vec::new());
    // The smallest first, since a slot's end is smaller than its walls' other neighbours.
    for &floor in
        body.iter().rev().filter(|&&id| patches[id].is(Plane) || patches[id].is(Cylinder) && patches[id].is_hollow)
    {
        let adjoining = features.adjoining(floor);
        let rises = |&wall: &EntityId| {
            let above = patches[floor].normal_at(&patches[floor].centre).filter(|_| patches[floor].is(Plane));
            left.contains(&wall)
                && patches[wall].is(Plane)
                && patches.are_square(floor, wall)
                && above.is_none_or(|above| above.dot(&(patches[wall].centre - patches[floor].centre)) > 0.0)
        };
        let walls: Vec<EntityId> = adjoining.iter().copied().filter(rises).collect();
        let face_each_other = |&[a, b]: &[EntityId; 2]| {
            let (first, second) = (&patches[a], &patches[b]);
            let gap = first.surface.direction.dot(&(second.centre - first.centre));
            patches.are_collinear(a, b)
                && first.surface.direction.dot(&second.surface.direction) < 0.0
                && gap > 0.0
                && patches[floor].width(&first.surface.direction) <= gap + patches[floor].slack()
                // Anything wider than half the length of its walls is a recess of the outline.
                && 4.0 * gap < first.perimeter.min(second.perimeter)
        };
        let mut pairs = walls.iter().enumerate().flat_map(|(place, &a)| walls[..place].iter().map(move |&b| [b, a]));
        if let Some([a, b]) = pairs.find(face_each_other).filter(|_| left.contains(&floor)) {
            let own = vec![a, b, floor];
            own.iter().for_each(|id| _ = left.remove(id));
            let hosts = distinct(
                [a, b].into_iter().flat_map(|wall| features.adjoining(wall)).copied().filter(|id| !own.contains(id)),
            );
            slots.push(Instance { kind: FeatureKind::Slot, patches: own, hosts });
        }
    }
    body.retain(|id| left.contains(id));
    slots
}
