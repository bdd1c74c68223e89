//! Sets aside the components that an edit has not touched, so that a large assembly costs little more than its edited
//! part.

use crate::base::ids::{ComponentId, EdgeId, FaceId, Id};
use crate::base::tolerance::matching::SAME_AREA;
use crate::brep::{Brep, Face};
use crate::features::{Buckets, Comparer, Likeness};
use crate::geometry::{EntityType, PROBE};
use crate::matching::Fate;
use std::collections::HashSet;

/// The sets of faces that edges connect: each a solid's skin, or a loose shell. Each is in order.
fn components(brep: &Brep) -> Vec<Vec<FaceId>> {
    let edges = brep.edge_faces.transposed::<EdgeId>(brep.faces.len());
    let mut is_reached = vec![false; brep.faces.len()];
    let mut components = Vec::new();
    for first in FaceId::below(brep.faces.len()) {
        let (mut members, mut open) = (Vec::new(), vec![first]);
        while let Some(face) = open.pop() {
            if !std::mem::replace(&mut is_reached[face], true) {
                members.push(face);
                open.extend(edges[face].iter().flat_map(|&edge| &brep.edge_faces[edge]));
            }
        }
        members.sort_unstable();
        components.extend(Some(members).filter(|members| !members.is_empty()));
    }
    components
}

/// Gives the untouched components' faces their fates. Returns the other components of each shape, and how many each
/// has in all.
pub(super) fn set_aside(
    [old, new]: [&Brep; 2],
    comparer: Comparer,
    fates: &mut [Fate],
) -> ([Vec<Vec<FaceId>>; 2], [usize; 2]) {
    let mut sides = [old, new].map(components);
    let mut owners = vec![ComponentId::default(); new.faces.len()];
    for (members, component) in sides[1].iter().zip(ComponentId::all()) {
        members.iter().for_each(|&face| owners[face] = component);
    }
    let mut by_place = Buckets::new(2.0 * comparer.tolerance.length);
    new.faces.iter().zip(FaceId::all()).for_each(|(face, id)| by_place.insert(face.centre.dot(&PROBE), id));
    let only_twin = |own: FaceId, within: Option<ComponentId>| {
        let near = by_place.near(old.faces[own].centre.dot(&PROBE));
        let near = near.filter(|&other| within.is_none_or(|component| owners[other] == component));
        let mut twins = near.filter(|&other| are_twins(&old.faces[own], &new.faces[other], comparer));
        twins.next().filter(|_| twins.next().is_none())
    };
    let (mut is_taken, mut pairs) = (vec![false; sides[1].len()], Vec::new());
    for (members, own) in sides[0].iter().zip(ComponentId::all()) {
        // Where components touch, a face can have a twin in each; one that has a single twin says which is meant.
        let Some(other) = members.iter().find_map(|&face| only_twin(face, None)).map(|twin| owners[twin]) else {
            continue;
        };
        let twins = members.iter().map(|&face| only_twin(face, Some(other))).collect::<Option<Vec<_>>>();
        let Some(twins) = twins else { continue };
        let mut sorted = twins.clone();
        sorted.sort_unstable();
        if sorted == sides[1][other] && !std::mem::replace(&mut is_taken[other], true) {
            pairs.push(([own, other], twins));
        }
    }
    // A bolt that lies where one did may still have moved, with the rest of its row.
    let mut is_paired = sides.each_ref().map(|side| vec![false; side.len()]);
    pairs.iter().for_each(|(pair, _)| (0..2).for_each(|side| is_paired[side][pair[side]] = true));
    let unpaired = sides.iter().flatten().zip(is_paired.iter().flatten()).filter(|(_, is_paired)| !**is_paired);
    let changed_sizes: HashSet<usize> = unpaired.map(|(members, _)| members.len()).collect();
    let counts = sides.each_ref().map(Vec::len);
    for ([own, other], twins) in pairs.into_iter().filter(|(_, twins)| !changed_sizes.contains(&twins.len())) {
        sides[0][own].drain(..).zip(twins).for_each(|(face, twin)| fates[face] = Fate::Becomes(vec![twin]));
        sides[1][other].clear();
    }
    sides.iter_mut().for_each(|side| side.retain(|members| !members.is_empty()));
    (sides, counts)
}

fn are_twins(a: &Face, b: &Face, comparer: Comparer) -> bool {
    let is_on_same_surface = || match a.surface.kind {
        _ if !a.surface.has_known_shape() => true,
        EntityType::Plane if a.surface.direction.dot(&b.surface.direction) < 0.0 => false,
        kind => {
            (kind == EntityType::Plane || a.is_hollow == b.is_hollow)
                && comparer.are_alike(Likeness::Surface, &a.surface, &b.surface)
        }
    };
    a.surface.kind == b.surface.kind
        && (a.centre - b.centre).norm() <= comparer.tolerance.length
        && (a.area - b.area).abs() <= SAME_AREA * a.area
        && is_on_same_surface()
}
