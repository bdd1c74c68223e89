//! Round holes: a hollow cylinder with all that is turned about its axis inside the material.

use super::{FeatureKind, Features, Instance};
use crate::base::ids::EntityId;
use crate::base::tolerance::features::CLOSED_SWEEP;
use crate::geometry::{EntityType::*, across, reject};
use std::collections::{HashMap, HashSet};

pub(super) fn holes(features: &Features) -> Vec<Instance> {
    let patches = &features.patches;
    let mut bores: Vec<EntityId> =
        patches.ids().filter(|&id| patches[id].is(Cylinder) && is_lining(features, id)).collect();
    bores.sort_by(|&a, &b| patches[a].surface.radius().total_cmp(&patches[b].surface.radius()));
    let rims: HashMap<EntityId, Vec<EntityId>> = patches.ids().map(|id| (id, possible_rims(features, id))).collect();
    let (mut taken, mut holes) = (HashSet::new(), Vec::new());
    for bore in bores {
        if taken.insert(bore) {
            holes.push(grown(features, bore, &rims, &mut taken));
        }
    }
    holes
}

fn is_lining(features: &Features, id: EntityId) -> bool {
    let patch = &features.patches[id];
    patch.is_hollow && (patch.sweep > CLOSED_SWEEP || patch.is(Sphere)) && !features.is_edge_finish(id)
}

/// The linings beside a plane that are wide enough to go round it. A perforated plate has none of its thousands.
fn possible_rims(features: &Features, plane: EntityId) -> Vec<EntityId> {
    let patches = &features.patches;
    if !patches[plane].is(Plane) {
        return Vec::new();
    }
    let [sideways, _] = across(&patches[plane].surface.direction);
    // Half, since a polyline is narrower than its circle.
    let least = patches[plane].width(&sideways) / 2.0;
    let is_wide = |&wall: &EntityId| is_lining(features, wall) && patches[wall].width(&sideways) >= least;
    features.adjoining(plane).iter().copied().filter(is_wide).collect()
}

fn grown(
    features: &Features,
    bore: EntityId,
    rims: &HashMap<EntityId, Vec<EntityId>>,
    taken: &mut HashSet<EntityId>,
) -> Instance {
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
        !features.is_edge_finish(id) && patches.are_collinear(bore, id) && rims[&id].iter().any(surrounds)
    };
    let mut hole = Instance { kind: FeatureKind::Hole, patches: vec![bore], hosts: Vec::new() };
    let mut next = 0;
    while let Some(&member) = hole.patches.get(next) {
        for &other in features.adjoining(member) {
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

/// A nut's pocket has six walls, a floor and perhaps a chamfer on each.
const MOST_FLATS: usize = 16;

impl Features {
    /// The hole that a wall of a pocket or boss is drawn about, as a nut's flats are: three walls or more that are
    /// equally far from it.
    pub fn hole_within_flats(&self, wall: EntityId) -> Option<EntityId> {
        let patches = &self.patches;
        let is_cut = |own: &&Instance| {
            !matches!(own.kind, FeatureKind::Body | FeatureKind::Hole) && own.patches.len() <= MOST_FLATS
        };
        let own = &self.instance_of(wall).filter(is_cut).filter(|_| patches[wall].is(Plane))?.patches;
        let apothem = |flat: EntityId, hole: EntityId| {
            let plane = &patches[flat].surface;
            (plane.kind == Plane && patches.are_square(flat, hole))
                .then(|| plane.direction.dot(&(patches[hole].surface.point - plane.point)))
        };
        let is_central = |&hole: &EntityId| {
            let is_equal = |&&flat: &&EntityId| {
                apothem(flat, hole)
                    .zip(apothem(wall, hole))
                    .is_some_and(|(a, b)| (a - b).abs() <= patches.comparer.tolerance.length)
            };
            self.kind_of(hole) == FeatureKind::Hole
                && patches[hole].is(Cylinder)
                && own.iter().filter(is_equal).count() > 2
        };
        own.iter().flat_map(|&patch| self.adjoining(patch)).copied().find(is_central)
    }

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
