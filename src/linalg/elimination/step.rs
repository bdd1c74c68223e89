//! One visit to a node: choosing its pivots, and subtracting them from its other rows.

use super::{DROP_SQUARED, Elimination, Hit, Node, Pivot, RETIRED};
use crate::base::ids::RowId;
use crate::base::tolerance::rank::{CLOSE_CALL, LEAST_SINGLETON, PIVOT_RATIO};
use crate::linalg::Entry;
use crate::linalg::arena::{ArenaList, find, position};
use nalgebra::Vector3;

const THRESHOLD_SQUARED: f64 = PIVOT_RATIO * PIVOT_RATIO;
const SINGLETON_SQUARED: f64 = LEAST_SINGLETON * LEAST_SINGLETON;
const CLOSE_CALL_SQUARED: f64 = CLOSE_CALL * CLOSE_CALL;

impl Elimination {
    pub(super) fn visit_node(&mut self, node: u32, only_singletons: bool) {
        if self.nodes[node as usize].live_rows == 0 {
            return;
        }
        self.gather(node);
        while let Some(hit) = if only_singletons { self.best_singleton() } else { self.best_pivot() } {
            self.eliminate(node, hit);
        }
        if !only_singletons && !self.hits.is_empty() {
            self.postponed.push(node);
        }
    }

    /// Collects the node's live entries into `hits`, and forgets its stale rows.
    fn gather(&mut self, node: u32) {
        self.visit += 1;
        self.hits.clear();
        let span = &mut self.nodes[node as usize].rows;
        for place in span.range() {
            let index = self.node_rows[place];
            let row = &mut self.rows[index];
            if row.visit < self.visit
                && let Some(entry) = find(&self.entries[row.entries.range()], node)
            {
                row.visit = self.visit;
                self.node_rows[span.start as usize + self.hits.len()] = index;
                self.hits.push(Hit { row: index, vector: entry.vector });
            }
        }
        span.len = self.hits.len() as u32;
    }

    fn best_singleton(&self) -> Option<usize> {
        let mut best = (None, SINGLETON_SQUARED);
        for (index, hit) in self.hits.iter().enumerate() {
            let size = hit.vector.norm_squared();
            if size >= best.1 && self.rows[hit.row].entries.len == 1 {
                best = (Some(index), size);
            }
        }
        best.0
    }

    /// The shortest row whose entry passes the threshold; among equals, the largest entry.
    fn best_pivot(&self) -> Option<usize> {
        let largest = self.hits.iter().fold(0.0, |max, hit| hit.vector.norm_squared().max(max));
        let mut best = (None, u32::MAX, 0.0);
        for (index, hit) in self.hits.iter().enumerate() {
            let (size, span) = (hit.vector.norm_squared(), self.rows[hit.row].entries);
            if size >= THRESHOLD_SQUARED * largest
                && (span.len < best.1 || span.len == best.1 && size > best.2)
                && self.entries[span.range()]
                    .iter()
                    .all(|entry| size >= THRESHOLD_SQUARED * entry.vector.norm_squared())
            {
                best = (Some(index), span.len, size);
            }
        }
        best.0
    }

    /// Makes one of the hits a pivot, and projects its direction out of the others.
    fn eliminate(&mut self, node: u32, hit: usize) {
        let pivot = self.hits.swap_remove(hit);
        self.retire(pivot.row);
        let source = self.rows[pivot.row].entries;
        let freedoms = &mut self.nodes[node as usize].freedoms;
        *freedoms = freedoms.saturating_sub(1);
        let is_exhausted = *freedoms == 0;
        if pivot.vector.norm_squared() < self.tolerance_squared * CLOSE_CALL_SQUARED {
            self.close_call.get_or_insert(pivot.row);
        }
        let dual = pivot.vector / pivot.vector.norm_squared();
        let mut kept = 0;
        for index in 0..self.hits.len() {
            let Hit { row, mut vector } = self.hits[index];
            let multiplier = vector.dot(&dual);
            let is_affected = multiplier * multiplier > DROP_SQUARED;
            let mut stays = true;
            if is_affected || is_exhausted {
                vector -= pivot.vector * multiplier;
                stays = !is_exhausted && vector.norm_squared() > DROP_SQUARED;
                self.replace_entry(row, node, stays.then_some(vector));
                if is_affected {
                    self.multipliers.push((row, multiplier));
                    if source.len > 1 {
                        self.subtract(row, source, multiplier, node);
                    }
                }
                stays &= self.review(row);
            }
            self.hits[kept] = Hit { row, vector };
            kept += usize::from(stays);
        }
        self.hits.truncate(kept);
        self.pivots.push(Pivot { row: pivot.row, node, end: self.multipliers.len() as u32 });
    }

    #[inline]
    fn replace_entry(&mut self, row: RowId, node: u32, vector: Option<Vector3<f64>>) {
        let span = &mut self.rows[row].entries;
        let entries = &mut self.entries[span.range()];
        let place = position(entries, node);
        if let Some(vector) = vector {
            entries[place].vector = vector;
        } else {
            (place + 1..entries.len()).for_each(|next| entries[next - 1] = entries[next]);
            span.len -= 1;
            self.nodes[node as usize].live_rows -= 1;
        }
    }

    /// `row -= multiplier * source`, in every node but `done`.
    fn subtract(&mut self, row: RowId, source: ArenaList, multiplier: f64, done: u32) {
        let Self { entries, nodes, node_rows, changed, merged, rows, .. } = self;
        let span = &mut rows[row].entries;
        let mut own = &entries[span.range()];
        merged.clear();
        for other in entries[source.range()].iter().filter(|other| other.node != done) {
            while let [first, rest @ ..] = own
                && first.node < other.node
            {
                merged.push(*first);
                own = rest;
            }
            let mut vector = other.vector * -multiplier;
            let existed = own.first().is_some_and(|first| first.node == other.node);
            if existed {
                vector += own[0].vector;
                own = &own[1..];
            }
            let exists = vector.norm_squared() > DROP_SQUARED;
            if exists {
                merged.push(Entry { node: other.node, vector });
            }
            if exists != existed {
                let node = &mut nodes[other.node as usize];
                node.note_change(other.node, changed);
                node.live_rows = node.live_rows + u32::from(exists) - u32::from(existed);
                if exists {
                    node.rows.reserve(node.rows.len as usize + 1, node_rows);
                    node_rows[node.rows.range().end] = row;
                    node.rows.len += 1;
                }
            }
        }
        merged.extend_from_slice(own);
        span.reserve(merged.len(), entries);
        span.len = merged.len() as u32;
        entries[span.range()].copy_from_slice(merged);
    }

    /// Notices a row that has become dependent or a singleton. True if it is still live.
    #[inline]
    pub(super) fn review(&mut self, row: RowId) -> bool {
        let entries = &self.entries[self.rows[row].entries.range()];
        if !entries.iter().any(|entry| entry.vector.norm_squared() > self.tolerance_squared) {
            if entries.iter().any(|entry| entry.vector.norm_squared() * CLOSE_CALL_SQUARED > self.tolerance_squared) {
                self.close_call.get_or_insert(row);
            }
            self.retire(row);
            self.dependent.push(row);
            return false;
        }
        if let [only] = entries
            && only.vector.norm_squared() >= SINGLETON_SQUARED
        {
            let node = &mut self.nodes[only.node as usize];
            if !std::mem::replace(&mut node.has_singleton, true) {
                self.singletons.push_back(only.node);
            }
        }
        true
    }

    #[inline]
    fn retire(&mut self, row: RowId) {
        let row = &mut self.rows[row];
        row.visit = RETIRED;
        for entry in &self.entries[row.entries.range()] {
            let node = &mut self.nodes[entry.node as usize];
            node.live_rows -= 1;
            node.note_change(entry.node, &mut self.changed);
        }
    }
}

impl Node {
    #[inline]
    fn note_change(&mut self, index: u32, changed: &mut Vec<u32>) {
        if !std::mem::replace(&mut self.changed, true) {
            changed.push(index);
        }
    }
}
