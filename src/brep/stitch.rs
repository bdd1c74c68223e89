//! Finds the neighbours of faces that were exported unsewn, as in most IGES files.
//!
//! Each such face has edges and vertices of its own. They keep their numbers, and learn which other
//! faces they lie on.

use super::{Brep, length_along};
use crate::base::ids::{EdgeId, Id, VertexId};
use crate::base::lists::{Lists, distinct};
use crate::base::tolerance::exchange::{SAME_CENTRE, SEWING_GAP, SEWING_SAG, SEWING_SHARE};
use crate::geometry::{PROBE, Vec3};

/// Bounds the work where many edges are piled up.
const MOST_COMPARED: usize = 64;

impl Brep {
    /// `uses` says how many times each edge is in a face's boundary. A seam is there twice.
    pub fn stitch(&mut self, uses: &[u32]) {
        self.edges.iter_mut().zip(uses).for_each(|(edge, &count)| edge.is_free = count == 1);
        // Most shapes are sewn, and a look at the open edges alone shows it.
        if self.twins(uses, |count| count == 1).is_empty() {
            return;
        }
        let twins = self.twins(uses, |count| count > 0);
        twins.iter().flatten().for_each(|&edge| self.edges[edge].is_free = false);
        let both_ways = twins.iter().flat_map(|&[a, b]| [(a, b), (b, a)]);
        let twin_of = Lists::gather(self.edges.len(), both_ways);
        let mut edge_faces = Lists::with_capacity(self.edges.len(), 2 * self.edges.len());
        for (own, twins) in self.edge_faces.iter().zip(twin_of.iter()) {
            let theirs = twins.iter().flat_map(|&twin| &self.edge_faces[twin]);
            edge_faces.push(distinct(own.iter().chain(theirs).copied()));
        }
        self.edge_faces = edge_faces;
        self.join_vertices(&twins);
    }

    /// Pairs of open edges that lie on each other and on no third, among those with a fitting count of uses.
    fn twins(&self, uses: &[u32], fits: impl Fn(u32) -> bool) -> Vec<[EdgeId; 2]> {
        let key = |edge: EdgeId| {
            let points = &self.polylines[edge];
            Some(((points.first()? + points.last()?).dot(&PROBE), edge))
        };
        let mut sorted: Vec<(f64, EdgeId)> =
            EdgeId::below(uses.len()).filter(|&edge| fits(uses[edge])).filter_map(key).collect();
        sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let (mut pairs, mut matches) = (Vec::new(), vec![0_u32; uses.len()]);
        for (place, &(key, edge)) in sorted.iter().enumerate() {
            let near =
                sorted[place + 1..].iter().take_while(|other| other.0 - key <= 2.0 * SEWING_GAP).take(MOST_COMPARED);
            for &(_, other) in near {
                if self.coincide(edge, other) {
                    pairs.push([edge, other]);
                    [edge, other].iter().for_each(|&edge| matches[edge] += 1);
                }
            }
        }
        let is_open = |edge: &EdgeId| uses[*edge] == 1 && matches[*edge] == 1;
        pairs.retain(|pair| pair.iter().all(is_open) && !self.bound_copies(*pair));
        pairs
    }

    /// The two may be sampled at different points, so only their ends are compared closely.
    fn coincide(&self, edge: EdgeId, other: EdgeId) -> bool {
        let (first, second) = (&self.polylines[edge], &self.polylines[other]);
        let length = length_along(first);
        let meets = |a: Option<&Vec3>, b: Option<&Vec3>| {
            a.zip(b).is_some_and(|(a, b)| (a - b).norm() < SEWING_GAP.min(SEWING_SHARE * length))
        };
        let has_ends = meets(first.first(), second.first()) && meets(first.last(), second.last())
            || meets(first.first(), second.last()) && meets(first.last(), second.first());
        let middle = self.edge_middle(edge);
        has_ends && second.windows(2).any(|ends| distance_to_segment(&middle, ends[0], ends[1]) < SEWING_SAG * length)
    }

    /// A face and its copy have the same edges, and are no neighbours.
    fn bound_copies(&self, edges: [EdgeId; 2]) -> bool {
        let [a, b] = edges.map(|edge| &self.faces[self.edge_faces[edge][0]]);
        a.surface.kind == b.surface.kind && (a.centre - b.centre).norm() < SAME_CENTRE * a.bounds.diagonal()
    }

    /// Gives each vertex the edges of all those that twin edges show to be the same.
    fn join_vertices(&mut self, twins: &[[EdgeId; 2]]) {
        let mut parent: Vec<VertexId> = VertexId::below(self.vertices.len()).collect();
        for pair in twins {
            let [Some(own), Some(theirs)] = pair.map(|edge| self.edges[edge].ends) else { continue };
            let apart = |a: VertexId, b: VertexId| (self.vertices[a] - self.vertices[b]).norm();
            for end in own {
                let other = theirs[usize::from(apart(end, theirs[1]) < apart(end, theirs[0]))];
                let roots = [end, other].map(|vertex| root(&mut parent, vertex));
                parent[roots[0].max(roots[1])] = roots[0].min(roots[1]);
            }
        }
        let roots: Vec<VertexId> = VertexId::below(parent.len()).map(|vertex| root(&mut parent, vertex)).collect();
        let edges =
            self.vertex_edges.iter().zip(&roots).flat_map(|(edges, &root)| edges.iter().map(move |&e| (root, e)));
        let of_root = Lists::gather(roots.len(), edges);
        let mut joined = Lists::with_capacity(roots.len(), 3 * of_root.items().len());
        for (own, &root) in self.vertex_edges.iter().zip(&roots) {
            // The tip of a fan of triangles determines nothing, and would take quadratic room.
            let all = &of_root[root];
            joined.push(if all.len() <= MOST_COMPARED { all } else { own }.iter().copied());
        }
        self.vertex_edges = joined;
    }
}

fn root(parent: &mut [VertexId], mut vertex: VertexId) -> VertexId {
    while parent[vertex] != vertex {
        parent[vertex] = parent[parent[vertex]];
        vertex = parent[vertex];
    }
    vertex
}

fn distance_to_segment(point: &Vec3, from: Vec3, to: Vec3) -> f64 {
    let along = (point - from).dot(&(to - from)) / (to - from).norm_squared().max(f64::MIN_POSITIVE);
    (from.lerp(&to, along.clamp(0.0, 1.0)) - point).norm()
}
