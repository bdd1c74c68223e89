//! An assembly's components. Each is one placed instance of a part, and has a run of the shape's faces.

use super::{Bounds, Brep, Edge, Topology};
use crate::base::error::{Error, Result};
use crate::base::ids::{EdgeId, EntityId, FaceId, Id, OccurrenceId};
use crate::base::lists::Lists;
use nalgebra::Isometry3;
use std::ops::Range;

pub(crate) struct Assembly {
    /// The top product's; empty if the file gives none.
    pub name: String,
    /// In the order of their faces.
    pub occurrences: Vec<Occurrence>,
}

pub(crate) struct Occurrence {
    /// Its own name, such as `left_wheel`, or else its part's name and its number: `bolt:3`.
    pub name: String,
    /// Among its part's instances, from 1.
    pub number: usize,
    /// No other part has a name that is [spelled](spelled_as_name) the same.
    pub part: String,
    /// The subassemblies that it is in, the outermost first.
    pub path: Vec<String>,
    /// The first instance of its part. The faces, edges and vertices of the two are in the same order.
    pub original: OccurrenceId,
    #[cfg_attr(not(feature = "occt"), expect(dead_code, reason = "only a drive of a shape places instances"))]
    pub from_original: Isometry3<f64>,
    pub faces: Range<usize>,
    pub edges: Range<usize>,
    pub vertices: Range<usize>,
    pub bounds: Bounds,
    /// Greater for a part with more surface, and the same for all its instances.
    pub size_rank: i64,
}

impl Occurrence {
    pub fn entities(&self) -> impl ExactSizeIterator<Item = EntityId> + Clone + use<> {
        self.faces.clone().map(|face| FaceId::new(face).entity())
    }

    fn has_own_name(&self) -> bool {
        self.name != format!("{}:{}", self.part, self.number)
    }

    pub fn range(&self, topology: Topology) -> &Range<usize> {
        [&self.faces, &self.edges, &self.vertices][topology as usize]
    }

    /// `F8-F14`.
    pub fn face_names(&self) -> String {
        let [first, last] = [self.faces.start, self.faces.end - 1].map(|face| Topology::Face.name(face));
        if first == last { first.to_string() } else { format!("{first}-{last}") }
    }
}

/// A name in lower case, with `_` for each run of what a constraint file could not hold in one.
pub(crate) fn spelled_as_name(name: &str) -> String {
    let words = name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}

impl Assembly {
    pub fn ids(&self) -> impl ExactSizeIterator<Item = OccurrenceId> + Clone + use<> {
        OccurrenceId::below(self.occurrences.len())
    }

    /// `None` for the ground and for construction geometry.
    pub fn occurrence_of(&self, entity: EntityId) -> Option<OccurrenceId> {
        let face = entity.face()?.index();
        let place = self.occurrences.partition_point(|occurrence| occurrence.faces.end <= face);
        (place < self.occurrences.len()).then(|| OccurrenceId::new(place))
    }

    /// The component that `bolt:3` or `left_wheel` names, or all the instances for `bolt`. Case and punctuation do not
    /// matter.
    pub fn named(&self, name: &str) -> Result<Vec<OccurrenceId>> {
        let instances = |part: &str| -> Vec<OccurrenceId> {
            let part = spelled_as_name(part);
            let is_it = |&id: &OccurrenceId| {
                self.occurrences[id].original == id && spelled_as_name(&self.occurrences[id].part) == part
            };
            let original = self.ids().find(is_it);
            self.ids().filter(|&id| Some(self.occurrences[id].original) == original).collect()
        };
        let one = name.rsplit_once(':').and_then(|(part, number)| {
            let number: usize = number.trim_matches([' ', '"', '\'']).parse().ok()?;
            instances(part).get(number.checked_sub(1)?).copied()
        });
        let has_name = |&id: &OccurrenceId| spelled_as_name(&self.occurrences[id].name) == spelled_as_name(name);
        let one = one.or_else(|| self.ids().filter(|&id| self.occurrences[id].has_own_name()).find(has_name));
        Some(one.map_or_else(|| instances(name), |one| vec![one])).filter(|found| !found.is_empty()).ok_or_else(|| {
            let names = self.occurrences.iter().map(|occurrence| occurrence.name.as_str());
            Error::invalid(format!("unknown component `{name}`"))
                .with_hint("`flexion faces` names each face's component")
                .suggesting(name, names)
        })
    }

    /// A component's name as a constraint file can hold it. Not every format keeps an instance's own name.
    pub fn spelling(&self, id: OccurrenceId) -> String {
        let Occurrence { part, number, .. } = &self.occurrences[id];
        format!("{}:{number}", spelled_as_name(part))
    }
}

impl Brep {
    /// One component by itself, with no shape behind it. Its faces, edges and vertices keep their names.
    pub fn component(&self, Occurrence { faces, edges, vertices, .. }: &Occurrence) -> Self {
        let edge = |edge: &Edge| Edge {
            ends: edge.ends.and_then(|[start, end]| Some([within(start, vertices)?, within(end, vertices)?])),
            left_face: edge.left_face.and_then(|face| within(face, faces)),
            ..*edge
        };
        let mut polylines = Lists::default();
        edges.clone().for_each(|edge| polylines.push(self.polylines[edge].iter().copied()));
        Self {
            faces: self.faces[faces.clone()].to_vec(),
            edges: self.edges[edges.clone()].iter().map(edge).collect(),
            vertices: self.vertices[vertices.clone()].to_vec(),
            polylines,
            face_edges: renumbered::<EdgeId>(&self.face_edges, faces, edges),
            edge_faces: renumbered::<FaceId>(&self.edge_faces, edges, faces),
            vertex_edges: renumbered::<EdgeId>(&self.vertex_edges, vertices, edges),
            file_unit: self.file_unit,
            numbered_after: [faces, edges, vertices].map(|range| range.start as u64),
            ..Self::default()
        }
    }
}

/// The id counted from the start of a range that it is in.
fn within<T: Id>(id: T, range: &Range<usize>) -> Option<T> {
    range.contains(&id.index()).then(|| T::new(id.index() - range.start))
}

fn renumbered<T: Id>(all: &Lists<T>, lists: &Range<usize>, items: &Range<usize>) -> Lists<T> {
    let mut own = Lists::default();
    lists.clone().for_each(|list| own.push(all[list].iter().filter_map(|&item| within(item, items))));
    own
}
