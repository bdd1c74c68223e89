//! Which component of an assembly became which, so that no face changes solid.
//!
//! 1. By name, where both files have the same names and a name is one component's alone.
//! 2. A component whose topology the other shape lacks was edited, and goes with the one that it overlaps most.
//! 3. Components of one topology are paired by size and place, as a pattern's holes are.
//! 4. One that is left over and overlaps another was cut from it or fused with it, and joins its pair.
//! 5. The rest are paired by size and place, on trial.

use super::arrange::{Arrangement, Item};
use super::colours::{classes, topology};
use super::graph::FaceGraph;
use super::surfaces::SurfaceIndex;
use crate::base::error::Result;
use crate::base::ids::{ComponentId, FaceId, Id};
use crate::base::progress::Progress;
use crate::base::tolerance::matching::LEAST_PIECE;
use crate::brep::Brep;
use crate::features::Comparer;
use crate::geometry::Vec3;
use std::collections::{BTreeMap, BTreeSet};

/// Old components and the new ones that they became: one of each, unless a solid was cut or fused.
pub(super) struct ComponentPair {
    pub sides: [Vec<ComponentId>; 2],
    pub basis: Evidence,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Evidence {
    Clear,
    /// Exact copies lie on it.
    Copy,
    /// Another component would do as well.
    Tie(ComponentId),
    /// Nothing but being left over. It holds only if most faces then match.
    Trial,
}

pub(super) struct Pairer<'a> {
    graphs: [&'a [FaceGraph]; 2],
    items: [Vec<Item>; 2],
    comparer: Comparer,
    progress: Progress<'a>,
    /// For each component, its place among the successions.
    places: [Vec<Option<usize>>; 2],
    successions: Vec<ComponentPair>,
}

impl<'a> Pairer<'a> {
    pub fn new(graphs: [&'a [FaceGraph]; 2], comparer: Comparer, progress: Progress<'a>) -> Self {
        let items = graphs.map(|side| side.iter().map(item).collect());
        Self {
            graphs,
            items,
            comparer,
            progress,
            places: graphs.map(|side| vec![None; side.len()]),
            successions: Vec::new(),
        }
    }

    pub fn pair_all(mut self, shapes: [&Brep; 2], is_lone_part: bool) -> Result<Vec<ComponentPair>> {
        if is_lone_part && !self.graphs[0].is_empty() {
            self.pair([ComponentId::new(0); 2], Evidence::Clear);
            return Ok(self.successions);
        }
        let topologies = |side: usize| {
            self.graphs[side].iter().map(|graph| topology(graph, self.progress)).collect::<Result<Vec<_>>>()
        };
        let topologies = [topologies(0)?, topologies(1)?];
        let alike: Vec<_> =
            classes(topologies.each_ref().map(|side| side.iter().copied().zip(ComponentId::all()))).collect();
        self.pair_by_name(shapes);
        let mut is_edited = self.places.each_ref().map(|side| vec![false; side.len()]);
        for class in alike.iter().filter(|class| class[0].len() != class[1].len()) {
            let side = usize::from(class[0].len() < class[1].len());
            class[side].iter().for_each(|&component| is_edited[side][component] = true);
        }
        let overlaps = if is_edited.iter().flatten().any(|&is| is) { self.overlaps()? } else { Vec::new() };
        for &pair @ [old, new] in &overlaps {
            if is_edited[0][old] | is_edited[1][new] && self.places[0][old].or(self.places[1][new]).is_none() {
                self.pair(pair, Evidence::Clear);
            }
        }
        alike.iter().try_for_each(|class| self.arrange(class, Evidence::Clear))?;
        for pair in overlaps {
            let places = [0, 1].map(|side| self.places[side][pair[side]]);
            if let [Some(place), None] | [None, Some(place)] = places {
                let side = usize::from(places[1].is_none());
                self.places[side][pair[side]] = Some(place);
                self.successions[place].sides[side].push(pair[side]);
            }
        }
        self.arrange(&self.graphs.map(|side| ComponentId::below(side.len()).collect()), Evidence::Trial)?;
        Ok(self.successions)
    }

    fn pair(&mut self, pair: [ComponentId; 2], basis: Evidence) {
        (0..2).for_each(|side| self.places[side][pair[side]] = Some(self.successions.len()));
        self.successions.push(ComponentPair { sides: pair.map(|component| vec![component]), basis });
    }

    /// Names that a program numbered afresh say nothing, so they do not count for a component that is where it was,
    /// if its namesake is too.
    fn pair_by_name(&mut self, shapes: [&Brep; 2]) {
        let named = [0, 1].map(|side| {
            let names = self.graphs[side].iter().map(move |graph| name(shapes[side], graph.faces[0].id));
            names.zip(ComponentId::all()).filter(|(name, _)| !name.is_empty())
        });
        let namesakes: Vec<_> = classes(named).collect();
        if namesakes.iter().any(|class| class[0].len() != class[1].len()) {
            return;
        }
        let cell = |item: &Item| (item.place / self.comparer.tolerance.length).map(|own| own.round() as i64).data.0;
        let taken = self.items.each_ref().map(|side| side.iter().map(cell).collect::<BTreeSet<_>>());
        let is_in_a_place = |side: usize, own: ComponentId| taken[1 - side].contains(&cell(&self.items[side][own]));
        let pairs: Vec<_> =
            namesakes.iter().filter(|class| class[0].len() == 1).map(|class| [class[0][0], class[1][0]]).collect();
        let have_all_stayed = pairs.iter().all(|&[old, new]| is_in_a_place(0, old) && is_in_a_place(1, new));
        pairs.into_iter().filter(|_| !have_all_stayed).for_each(|pair| self.pair(pair, Evidence::Clear));
    }

    /// The pairs of components that have faces in common, those with the greatest share first.
    fn overlaps(&self) -> Result<Vec<[ComponentId; 2]>> {
        let [old, new] = self.graphs.map(|side| FaceGraph::union(side.iter()));
        let owners = self.graphs.map(|side| {
            side.iter().zip(ComponentId::all()).flat_map(|(graph, id)| graph.ids().map(move |_| id)).collect::<Vec<_>>()
        });
        let mut shared: BTreeMap<[ComponentId; 2], [f64; 2]> = BTreeMap::new();
        for overlap in SurfaceIndex::new(&new, self.comparer).overlaps(&old, self.progress)? {
            let pair = [owners[0][overlap.old], owners[1][overlap.new]];
            let shares = shared.entry(pair).or_default();
            (0..2).for_each(|side| {
                shares[side] += overlap.coverage[side] / self.graphs[side][pair[side]].faces.len() as f64
            });
        }
        let mut pairs: Vec<_> =
            shared.into_iter().filter(|(_, shares)| shares[0].max(shares[1]) > LEAST_PIECE).collect();
        pairs.sort_by(|(_, a), (_, b)| (b[0] + b[1]).total_cmp(&(a[0] + a[1])));
        Ok(pairs.into_iter().map(|(pair, _)| pair).collect())
    }

    fn arrange(&mut self, class: &[Vec<ComponentId>; 2], basis: Evidence) -> Result<()> {
        let open = [0, 1]
            .map(|side| Vec::from_iter(class[side].iter().copied().filter(|&own| self.places[side][own].is_none())));
        let [old, new] = [0, 1].map(|side| Vec::from_iter(open[side].iter().map(|&own| self.items[side][own])));
        if old.is_empty() || new.is_empty() {
            return Ok(());
        }
        let (extent, gap) = (2.0 * self.comparer.extent, self.comparer.tolerance.length);
        for choice in (Arrangement { old: &old, new: &new, extent, gap, progress: self.progress }).choose()? {
            let basis = match choice.rivals.first().copied().or(choice.if_resized) {
                _ if basis == Evidence::Trial => basis,
                Some(rival) => Evidence::Tie(open[1][rival]),
                None if choice.is_copy => Evidence::Copy,
                None => basis,
            };
            self.pair([open[0][choice.pair.0], open[1][choice.pair.1]], basis);
        }
        Ok(())
    }
}

/// Its sizes are the root of its area and the spread of its faces, which no placement changes.
fn item(graph: &FaceGraph) -> Item {
    let count = graph.faces.len() as f64;
    let place = graph.faces.iter().map(|face| face.centre).sum::<Vec3>() / count;
    let spread = graph.faces.iter().map(|face| (face.centre - place).norm_squared()).sum::<f64>() / count;
    let area: f64 = graph.faces.iter().map(|face| face.area).sum();
    let facing = if let [only] = &graph.faces[..] { only.facing } else { Vec3::zeros() };
    Item { place, facing, axis: Vec3::zeros(), sizes: [area.sqrt(), spread.sqrt()] }
}

/// The names of the products and instances that a face is in, from the innermost, without those that programs make up.
#[cfg(feature = "occt")]
fn name(shape: &Brep, face: FaceId) -> Vec<&str> {
    let nodes = &shape.appearance.nodes;
    let innermost = shape.appearance.faces.get(face.index()).and_then(|own| own.node);
    let lineage = std::iter::successors(innermost, |&node| nodes[node].parent).map(|node| &nodes[node]);
    let names = lineage.flat_map(|node| {
        // The outermost product is named after the file, which may have been saved under another name.
        let product = node.product.as_ref().filter(|_| node.parent.is_some());
        [node.body_name.as_str(), product.map_or("", |product| &product.name), &node.instance.name]
    });
    let is_made_up = |name: &str| {
        !name.contains(char::is_alphabetic) || name.starts_with("Open CASCADE") || name.starts_with("NAUO")
    };
    names.filter(|name| !is_made_up(name)).collect()
}

#[cfg(not(feature = "occt"))]
fn name(_: &Brep, _: FaceId) -> Vec<&str> {
    Vec::new()
}
