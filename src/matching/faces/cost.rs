//! What a match costs to explain: the changes that a designer would have had to make.
//!
//! Faces that move, turn or grow by the same amount count as one change, for one parameter moves them all. A region
//! that appears or vanishes counts once, and a little for each face. The prices are in `tolerance::matching::price`.

use super::graph::FaceGraph;
use super::surfaces::SurfaceIndex;
use crate::base::ids::FaceId;
use crate::base::tolerance::matching::{SAME_FACING, price};
use crate::geometry::{EntityType, reject};
use crate::matching::Fate;

/// How many numbers are left when those within `gap` of the next count as one.
pub(super) fn count_distinct(numbers: impl Iterator<Item = f64>, gap: f64) -> usize {
    let mut sorted: Vec<f64> = numbers.collect();
    sorted.sort_by(f64::total_cmp);
    sorted.chunk_by(|a, b| b - a <= gap).count()
}

/// Zero if nothing has changed.
pub(super) fn cost(old: &FaceGraph, surfaces: &SurfaceIndex, fates: &[Fate]) -> f64 {
    let (new, tolerance) = (surfaces.graph, surfaces.comparer.tolerance);
    let (mut lengths, mut angles, mut total) = (Vec::new(), Vec::new(), 0.0);
    let mut is_new = vec![true; new.faces.len()];
    for (own, fate) in old.ids().zip(fates) {
        let [heir, pieces @ ..] = fate.images() else { continue };
        let merges = fate.images().iter().filter(|&&image| !std::mem::take(&mut is_new[image])).count();
        let (face, image) = (&old[own], &new[*heir]);
        let is_kept = |&&(other, corners): &&(FaceId, _)| {
            let mut pairs = fate.images().iter().flat_map(|&a| fates[other].images().iter().map(move |&b| (a, b)));
            fates[other].images().is_empty()
                || pairs.any(|(a, b)| a == b || new[a].corners_with(b).is_some_and(|now| !now.is_opposite(corners)))
        };
        let parted = face.neighbours.iter().filter(|neighbour| !is_kept(neighbour)).count();
        total += price::CHANGED_FACE * (pieces.len() + merges + parted) as f64;
        if surfaces.is_same_surface(face, image) {
            continue;
        }
        total += price::CHANGED_FACE;
        let (angle, offset) = (face.alignment(image).min(1.0).acos(), image.surface.point - face.surface.point);
        if angle > tolerance.angle {
            angles.push(angle);
            total += price::TURNED_FACE;
            continue;
        }
        // A fillet that has gone to another corner has turned, though its axis has not.
        total += price::TURNED_FACE * f64::from((face.facing - image.facing).norm() > SAME_FACING);
        let shift = match face.surface.kind {
            EntityType::Plane => offset.dot(&face.surface.direction).abs(),
            EntityType::Cylinder => reject(&offset, &face.surface.direction).norm(),
            // The others mostly follow the faces that they join.
            _ => 0.0,
        };
        let growth = (image.surface.radius() - face.surface.radius()).abs();
        lengths.extend([shift, growth].into_iter().filter(|&length| length > tolerance.length));
    }
    let changes =
        count_distinct(lengths.into_iter(), tolerance.length) + count_distinct(angles.into_iter(), tolerance.angle);
    let first = changes.min(price::INDEPENDENT_CHANGES);
    total += first as f64 + price::FURTHER_CHANGE * (changes - first) as f64;
    total + of_unmatched(old, fates.iter().map(|fate| fate.images().is_empty()).collect()) + of_unmatched(new, is_new)
}

fn of_unmatched(graph: &FaceGraph, mut is_unmatched: Vec<bool>) -> f64 {
    let mut total = 0.0;
    for first in graph.ids() {
        total += price::UNMATCHED_REGION * f64::from(is_unmatched[first]);
        let mut open = vec![first];
        while let Some(face) = open.pop() {
            if std::mem::take(&mut is_unmatched[face]) {
                total += price::UNMATCHED_FACE;
                open.extend(graph.beside(face));
            }
        }
    }
    total
}
