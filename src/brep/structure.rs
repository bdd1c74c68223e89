//! Finds a shape's components, and which of them are instances of one part.
//!
//! Where the file has several products, each placed product is a component, however many solids it has. Otherwise each
//! solid is one. Solids that share an edge cannot move apart, and count as one. Components are instances if they are
//! the same `TShape`s, placed by one rigid motion.

use super::{Assembly, Bounds, Brep, Naming, Occurrence, ShapeNode, rank_of_area, spelled_as_name};
use crate::base::ids::{Id, OccurrenceId};
use crate::base::tolerance::exchange::SAME_PLACEMENT;
use crate::geometry::Vec3;
use nalgebra::{Isometry3, Matrix3, Rotation3};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// A solid, or a shell or face that is in none.
pub(crate) struct Leaf {
    pub faces_end: usize,
    /// Equal for the placements of one `TShape`.
    pub identity: u64,
    pub is_solid: bool,
    /// Where its own origin and axes are placed. They may be mirrored or scaled.
    pub origin: Vec3,
    pub axes: Matrix3<f64>,
}

/// The leaves of one component.
struct LeafRun {
    leaves: Range<usize>,
    /// The node of the product that it is, if the file has several.
    product: Option<usize>,
    faces: Range<usize>,
    edges: Range<usize>,
    vertices: Range<usize>,
}

pub(super) fn assembly_of(brep: &Brep) -> Option<Assembly> {
    let runs = Some(runs(brep)).filter(|runs| runs.len() > 1)?;
    let (mut occurrences, mut names) = (Vec::<Occurrence>::new(), PartNames::default());
    let mut originals: HashMap<Vec<u64>, Vec<OccurrenceId>> = HashMap::new();
    for (run, id) in runs.iter().zip(OccurrenceId::all()) {
        let leaves = &brep.leaves[run.leaves.clone()];
        let alike = originals.entry(leaves.iter().map(|leaf| leaf.identity).collect()).or_default();
        let placed = alike.iter().find_map(|&original| Some((original, motion(brep, &runs[original], run)?)));
        let (original, from_original) = placed.unwrap_or((id, Isometry3::identity()));
        let part = if original == id { names.new_part(brep, run) } else { occurrences[original].part.clone() };
        alike.extend((original == id).then_some(id));
        let corners = brep.faces[run.faces.clone()].iter().flat_map(|face| [face.bounds.low, face.bounds.high]);
        let number = next_number(&mut names.instance_counts, &part);
        occurrences.push(Occurrence {
            name: format!("{part}:{number}"),
            number,
            part,
            path: names.path(brep, run),
            original,
            from_original,
            faces: run.faces.clone(),
            edges: run.edges.clone(),
            vertices: run.vertices.clone(),
            bounds: Bounds::around(corners),
            size_rank: rank_of_area(brep.faces[runs[original].faces.clone()].iter().map(|face| face.area).sum()),
        });
    }
    take_own_names(brep, &runs, &mut occurrences);
    let mut tops = runs.iter().map(|run| products(brep, run.faces.start).last());
    let top = tops.next().flatten().filter(|&first| tops.all(|top| top == Some(first)));
    Some(Assembly { name: top.map(|node| product_name(brep, node)).unwrap_or_default(), occurrences })
}

/// The nodes of the products that a face is in, the innermost first.
fn products(brep: &Brep, face: usize) -> impl Iterator<Item = usize> + '_ {
    let (appearance, node) = (&brep.appearance, brep.appearance.faces.get(face).and_then(|face| face.node));
    node.into_iter().flat_map(|node| appearance.lineage(node)).filter(|&node| appearance.nodes[node].product.is_some())
}

fn runs(brep: &Brep) -> Vec<LeafRun> {
    let first_face = |leaf: usize| leaf.checked_sub(1).map_or(0, |before| brep.leaves[before].faces_end);
    let owners: Vec<Option<usize>> =
        (0..brep.leaves.len()).map(|leaf| products(brep, first_face(leaf)).next()).collect();
    let has_structure = owners.iter().any(|owner| *owner != owners[0]);
    // The loose faces beside a single solid are its drawing's aids, or the rest of an unsewn skin.
    if !has_structure && brep.leaves.iter().filter(|leaf| leaf.is_solid).count() < 2 {
        return Vec::new();
    }
    let mut runs: Vec<LeafRun> = Vec::new();
    for (place, leaf) in brep.leaves.iter().enumerate() {
        let faces = first_face(place)..leaf.faces_end;
        let edges = || faces.clone().flat_map(|face| &brep.face_edges[face]);
        let ends = edges().filter_map(|&edge| brep.edges[edge].ends).flatten();
        // Some exporters make a product of each face of an unsewn skin.
        let neighbours = span(edges().flat_map(|&edge| &brep.edge_faces[edge]).map(|face| face.index()));
        let mut run = LeafRun {
            leaves: place..place + 1,
            product: owners[place].filter(|_| has_structure),
            edges: span(edges().map(|edge| edge.index())),
            vertices: span(ends.map(Id::index)),
            faces,
        };
        let mut goes_on = place > 0
            && match has_structure {
                true => owners[place - 1] == owners[place],
                false => !leaf.is_solid && !brep.leaves[place - 1].is_solid,
            };
        let reaches_back = |own: &Range<usize>, earlier: &Range<usize>| !own.is_empty() && own.start < earlier.end;
        while let Some(last) = runs.pop_if(|last| {
            std::mem::take(&mut goes_on)
                || reaches_back(&neighbours, &last.faces)
                || reaches_back(&run.edges, &last.edges)
                || reaches_back(&run.vertices, &last.vertices)
        }) {
            run = LeafRun {
                leaves: last.leaves.start..run.leaves.end,
                faces: last.faces.start..run.faces.end,
                edges: joined(last.edges, run.edges),
                vertices: joined(last.vertices, run.vertices),
                product: last.product,
            };
        }
        runs.push(run);
    }
    runs
}

fn span(indices: impl Iterator<Item = usize>) -> Range<usize> {
    indices.map(|index| index..index + 1).fold(0..0, joined)
}

fn joined(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    match (a.is_empty(), b.is_empty()) {
        (true, _) => b,
        (_, true) => a,
        _ => a.start.min(b.start)..a.end.max(b.end),
    }
}

/// The one rigid motion that lays each leaf of `original` on its match in `copy`.
fn motion(brep: &Brep, original: &LeafRun, copy: &LeafRun) -> Option<Isometry3<f64>> {
    let counts = |run: &LeafRun| [&run.faces, &run.edges, &run.vertices].map(Range::len);
    let mut pairs = brep.leaves[original.leaves.clone()].iter().zip(&brep.leaves[copy.leaves.clone()]);
    let (from, to) = pairs.clone().next().filter(|_| counts(original) == counts(copy))?;
    let turn = to.axes * from.axes.try_inverse()?;
    let slide = to.origin - turn * from.origin;
    let is_rigid = turn.determinant() > 0.0 && (turn.tr_mul(&turn) - Matrix3::identity()).amax() < SAME_PLACEMENT;
    let is_laid_on = |(from, to): (&Leaf, &Leaf)| {
        (turn * from.axes - to.axes).amax() < SAME_PLACEMENT
            && (turn * from.origin + slide - to.origin).amax() < SAME_PLACEMENT * (1.0 + to.origin.amax())
    };
    (is_rigid && pairs.all(is_laid_on))
        .then(|| Isometry3::from_parts(slide.into(), Rotation3::from_matrix_unchecked(turn).into()))
}

fn product_name(brep: &Brep, node: usize) -> String {
    let Naming { id, name, .. } = brep.appearance.nodes[node].product.clone().unwrap_or_default();
    [name, id].into_iter().find(|text| is_telling(text)).unwrap_or_default().trim().to_owned()
}

/// Exporters write `NONE`, or their own name, where there is no name.
fn is_telling(name: &str) -> bool {
    let spelled = spelled_as_name(name);
    !matches!(spelled.as_str(), "" | "none") && !spelled.starts_with("open_cascade_step_")
}

/// An instance's name, unless an exporter made it up from a number, from `NAUO`, or from its product's name.
fn own_name(brep: &Brep, node: usize) -> Option<&str> {
    let stem =
        |name: &str| spelled_as_name(name).trim_end_matches(|own: char| own.is_numeric() || own == '_').to_owned();
    let ShapeNode { given_name, instance, product, .. } = &brep.appearance.nodes[node];
    let product = product.as_ref()?;
    let made_up = ["", "nauo", "next assembly relationship", &product.name, &product.id].map(stem);
    let name = given_name.as_ref().or(Some(&instance.name).filter(|name| !made_up.contains(&stem(name))))?;
    is_telling(name).then(|| name.trim())
}

/// Gives each component its own name, if no other component answers to that.
fn take_own_names(brep: &Brep, runs: &[LeafRun], occurrences: &mut [Occurrence]) {
    let names: Vec<Option<&str>> = runs.iter().map(|run| own_name(brep, run.product?)).collect();
    let mut claims = HashMap::new();
    names.iter().flatten().for_each(|name| _ = next_number(&mut claims, &spelled_as_name(name)));
    let numbered: HashSet<String> = occurrences.iter().map(|own| own.name.to_lowercase()).collect();
    for (occurrence, name) in occurrences.iter_mut().zip(names) {
        let is_free = |name: &&str| claims[&spelled_as_name(name)] == 1 && !numbered.contains(&name.to_lowercase());
        if let Some(name) = name.filter(is_free) {
            occurrence.name = name.to_owned();
        }
    }
}

fn title(brep: &Brep, run: &LeafRun) -> Option<String> {
    let node = brep.appearance.faces.get(run.faces.start).and_then(|face| face.node);
    let body = node.map(|node| brep.appearance.nodes[node].body_name.trim().to_owned());
    let names = run.product.map(|node| product_name(brep, node)).into_iter().chain(body);
    names.into_iter().find(|name| is_telling(name))
}

#[derive(Default)]
struct PartNames {
    taken: HashSet<String>,
    /// For each name, how many parts have asked for it.
    claims: HashMap<String, usize>,
    nameless_counts: HashMap<String, usize>,
    instance_counts: HashMap<String, usize>,
    subassembly_counts: HashMap<String, usize>,
    /// By node.
    subassemblies: HashMap<usize, String>,
}

impl PartNames {
    /// Parts that have no name are `solid1`, `solid2` and so on.
    fn new_part(&mut self, brep: &Brep, run: &LeafRun) -> String {
        let plain = if brep.leaves[run.leaves.start].is_solid { "solid" } else { "surface" };
        let wanted =
            title(brep, run).unwrap_or_else(|| format!("{plain}{}", next_number(&mut self.nameless_counts, plain)));
        self.unused(&wanted)
    }

    /// `plate`, then `plate_2` for another part of that name.
    fn unused(&mut self, wanted: &str) -> String {
        loop {
            let claim = *self.claims.entry(spelled_as_name(wanted)).and_modify(|count| *count += 1).or_insert(1);
            let name = if claim == 1 { wanted.to_owned() } else { format!("{wanted}_{claim}") };
            if self.taken.insert(spelled_as_name(&name)) {
                return name;
            }
        }
    }

    fn path(&mut self, brep: &Brep, run: &LeafRun) -> Vec<String> {
        let around: Vec<usize> = products(brep, run.faces.start).skip(1).collect();
        let name = |&node: &usize| {
            let product =
                || Some(product_name(brep, node)).filter(|name| !name.is_empty()).unwrap_or("group".to_owned());
            let numbered = || format!("{}:{}", product(), next_number(&mut self.subassembly_counts, &product()));
            let given = brep.appearance.nodes[node].given_name.clone();
            given.unwrap_or_else(|| self.subassemblies.entry(node).or_insert_with(numbered).clone())
        };
        // The outermost is the assembly itself.
        around.iter().rev().skip(1).map(name).collect()
    }
}

fn next_number(counts: &mut HashMap<String, usize>, name: &str) -> usize {
    *counts.entry(name.to_owned()).and_modify(|count| *count += 1).or_insert(1)
}
