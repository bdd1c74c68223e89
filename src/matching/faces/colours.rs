//! Colour refinement (Weisfeiler and Leman): faces get one colour if the graph cannot tell them apart.
//!
//! A face's colour starts as a hash of its type and of the matched faces beside it, and takes in its unmatched
//! neighbours' colours until no class splits any more. Two faces that some isomorphism pairs always share a colour.

use super::graph::FaceGraph;
use crate::base::error::Result;
use crate::base::ids::FaceId;
use crate::base::lists::distinct;
use crate::base::progress::Progress;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

pub(super) fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

/// A graph, and for each face that is settled a name that its counterparts in the other graph share.
pub(super) type Anchored<'a> = (&'a FaceGraph, &'a [Option<FaceId>]);

/// The colours of each graph's faces, comparable between the graphs. Settled faces get zero.
pub(super) fn refine<const N: usize>(graphs: [Anchored; N], progress: Progress) -> Result<[Vec<u64>; N]> {
    let mut colours = graphs.map(|(graph, anchors)| {
        let first = |face: FaceId| {
            let settled =
                graph[face].neighbours.iter().filter_map(|&(other, corners)| Some((anchors[other]?, corners)));
            hash((graph[face].label(), distinct(settled)))
        };
        graph.ids().map(|face| if anchors[face].is_some() { 0 } else { first(face) }).collect::<Vec<_>>()
    });
    let count = |colours: &[Vec<u64>; N]| distinct(colours.iter().flatten().copied()).len();
    let mut classes = count(&colours);
    loop {
        progress.report(0.0)?;
        for (colours, (graph, anchors)) in colours.iter_mut().zip(graphs) {
            let next = |face: FaceId| {
                let open = graph[face].neighbours.iter().filter(|(other, _)| anchors[*other].is_none());
                let around = open.map(|&(other, corners)| hash((colours[other], corners))).fold(0, u64::wrapping_add);
                hash((colours[face], around))
            };
            *colours = graph.ids().map(|face| if anchors[face].is_some() { 0 } else { next(face) }).collect();
        }
        if std::mem::replace(&mut classes, count(&colours)) == classes {
            return Ok(colours);
        }
    }
}

/// A number that graphs of one topology share.
pub(super) fn topology(graph: &FaceGraph, progress: Progress) -> Result<u64> {
    let [colours] = refine([(graph, &vec![None; graph.faces.len()])], progress)?;
    Ok(colours.into_iter().fold(0, u64::wrapping_add))
}

/// The items of both sides by key, in the keys' order.
pub(super) fn classes<K: Ord, T>(sides: [impl Iterator<Item = (K, T)>; 2]) -> impl Iterator<Item = [Vec<T>; 2]> {
    let mut classes = std::collections::BTreeMap::<K, [Vec<T>; 2]>::new();
    for (side, items) in sides.into_iter().enumerate() {
        items.for_each(|(key, item)| classes.entry(key).or_default()[side].push(item));
    }
    classes.into_values()
}
