//! Sparse Gaussian elimination that reveals rank.
//!
//! Columns come in nodes of three. A pivot is a row's vector in one node, and the step projects
//! that direction out of the node's other rows, so no axis is favoured. A pivot must be large in
//! both its row and its node (threshold rook pivoting), which is what makes a small leftover row a
//! dependent one. Rows with a single entry go first, since they cause no fill; then the node with
//! the fewest rows. The ordering is Markowitz's, and the rank test that of rook pivoting as in LUSOL.

use super::Entry;
use super::arena::{ArenaList, find, position};
use super::pins::Pins;
use super::pivot_queue::PivotQueue;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::ids::{Id, RowId};
use crate::base::progress::Progress;
use crate::base::tolerance::rank::{CLOSE_CALL, DROPPED, LEAST_SINGLETON, PIVOT_RATIO};
use nalgebra::Vector3;
use std::collections::VecDeque;

const THRESHOLD_SQUARED: f64 = PIVOT_RATIO * PIVOT_RATIO;
const SINGLETON_SQUARED: f64 = LEAST_SINGLETON * LEAST_SINGLETON;
const DROP_SQUARED: f64 = DROPPED * DROPPED;
const CLOSE_CALL_SQUARED: f64 = CLOSE_CALL * CLOSE_CALL;
/// The most entries and multipliers that a factorisation may hold: about 3 GB.
const MAX_STORED: usize = 100_000_000;

#[derive(Clone, Copy)]
pub(super) struct Row {
    pub entries: ArenaList,
    /// The last visit that gathered the row, or [`RETIRED`].
    visit: u32,
}

/// Marks a row that became a pivot or proved dependent.
const RETIRED: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Node {
    /// Rows that have, or once had, an entry here.
    rows: ArenaList,
    live_rows: u32,
    /// How many more pivots the node can take.
    freedoms: u8,
    changed: bool,
    has_singleton: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Pivot {
    pub row: RowId,
    pub node: u32,
    /// Where this pivot's multipliers end.
    pub end: u32,
}

/// A live row's entry in the node being visited.
#[derive(Clone, Copy)]
struct Hit {
    row: RowId,
    vector: Vector3<f64>,
}

/// A factorisation, and the workspace for the next one.
#[derive(Default)]
pub(crate) struct Elimination {
    pub(super) entries: Vec<Entry>,
    pub(super) rows: Vec<Row>,
    pub(super) pivots: Vec<Pivot>,
    /// For each pivot in turn: the rows that it was subtracted from, and how many times.
    pub(super) multipliers: Vec<(RowId, f64)>,
    pub(super) dependent: Vec<RowId>,
    /// Once factored, these are the last rows and the first pivots.
    pub(super) pins: Pins,
    nodes: Vec<Node>,
    node_rows: Vec<RowId>,
    queue: PivotQueue,
    singletons: VecDeque<u32>,
    changed: Vec<u32>,
    postponed: Vec<u32>,
    hits: Vec<Hit>,
    merged: Vec<Entry>,
    visit: u32,
    tolerance_squared: f64,
    close_call: Option<RowId>,
}

impl Elimination {
    /// Starts an empty matrix.
    pub fn clear(&mut self, expected_rows: usize, expected_entries: usize) {
        self.entries.clear();
        self.entries.reserve(expected_entries + expected_entries / 4);
        self.rows.clear();
        self.rows.reserve(expected_rows + 6);
        self.nodes.clear();
        self.pins.clear();
    }

    /// Adds a node whose rows span at most `freedoms` of its three columns.
    pub fn add_node(&mut self, freedoms: u8) {
        self.nodes.push(Node {
            rows: ArenaList::default(),
            live_rows: 0,
            freedoms,
            changed: false,
            has_singleton: false,
        });
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Holds one direction of a node at zero. If the kernel moves the pinned directions freely,
    /// rank and dependencies stay the same; but rows now have singletons to
    /// start from. Pins come before all rows, which are stored without those directions.
    pub fn pin(&mut self, entry: Entry) {
        let freedoms = &mut self.nodes[entry.node as usize].freedoms;
        if *freedoms > 0 && self.pins.insert(entry) {
            *freedoms -= 1;
        }
    }

    /// Adds a row whose largest entry has a length near one.
    pub fn add_row(&mut self, entries: impl Iterator<Item = Entry>) {
        let start = self.entries.len();
        for Entry { node, vector } in entries {
            let own = &mut self.nodes[node as usize];
            if own.freedoms == 0 {
                continue;
            }
            let vector = self.pins.beyond(node, vector);
            if vector.norm_squared() > DROP_SQUARED {
                own.live_rows += 1;
                // Rows are short, so each entry is sorted in as it comes.
                let mut place = self.entries.len();
                self.entries.push(Entry { node, vector });
                while place > start && self.entries[place - 1].node > node {
                    self.entries.swap(place - 1, place);
                    place -= 1;
                }
            }
        }
        let len = (self.entries.len() - start) as u32;
        self.rows.push(Row { entries: ArenaList { start: start as u32, len, capacity: len }, visit: 0 });
    }

    /// Factors the matrix. A row counts as dependent once no entry exceeds `tolerance`.
    pub fn factor(&mut self, tolerance: f64, progress: Progress) -> Result<()> {
        self.prepare(tolerance);
        for &pin in self.pins.entries() {
            self.pivots.push(Pivot { row: RowId::new(self.rows.len()), node: pin.node, end: 0 });
            let entries = ArenaList { start: self.entries.len() as u32, len: 1, capacity: 1 };
            self.rows.push(Row { entries, visit: RETIRED });
            self.entries.push(pin);
        }
        let mut next_report = 0;
        while let Some((node, only_singletons)) = self.next_node() {
            self.visit_node(node, only_singletons);
            let stored = self.entries.len() + self.multipliers.len();
            if stored + self.pivots.len() >= next_report {
                next_report = stored + self.pivots.len() + 8192;
                progress.report((self.pivots.len() + self.dependent.len()) as f64 / self.rows.len() as f64)?;
                if stored > MAX_STORED {
                    return Err(Error::new(
                        ErrorKind::TooLarge,
                        "the constraints are too densely interwoven to analyse in 3 GB",
                    ));
                }
            }
        }
        Ok(())
    }

    /// The dimension of the kernel that the pins leave.
    pub fn free_count(&self) -> usize {
        self.nodes.iter().map(|node| usize::from(node.freedoms)).sum()
    }

    /// Moves the finished factorisation out, and keeps the workspace for the next.
    pub fn take_factors(&mut self) -> Self {
        use std::mem::take;
        Self {
            entries: take(&mut self.entries),
            rows: take(&mut self.rows),
            pivots: take(&mut self.pivots),
            multipliers: take(&mut self.multipliers),
            dependent: take(&mut self.dependent),
            pins: take(&mut self.pins),
            nodes: take(&mut self.nodes),
            close_call: self.close_call,
            ..Self::default()
        }
    }

    /// A row that another tolerance nearby would have judged the other way.
    pub fn close_call(&self) -> Option<RowId> {
        self.close_call
    }

    fn prepare(&mut self, tolerance: f64) {
        self.tolerance_squared = tolerance * tolerance;
        self.visit = 0;
        self.close_call = None;
        self.pivots.clear();
        self.pivots.reserve(self.rows.len());
        self.multipliers.clear();
        self.multipliers.reserve(self.entries.len());
        self.dependent.clear();
        self.singletons.clear();
        self.postponed.clear();
        self.queue.reset(self.nodes.len());
        self.changed.clear();
        self.changed.extend(0..self.nodes.len() as u32);
        let mut start = 0;
        for node in &mut self.nodes {
            node.rows = ArenaList { start, len: 0, capacity: node.live_rows };
            node.changed = true;
            start += node.live_rows;
        }
        self.node_rows.clear();
        self.node_rows.resize(start as usize, RowId::default());
        for row in RowId::below(self.rows.len()) {
            for entry in &self.entries[self.rows[row].entries.range()] {
                let rows = &mut self.nodes[entry.node as usize].rows;
                self.node_rows[(rows.start + rows.len) as usize] = row;
                rows.len += 1;
            }
            self.review(row);
        }
    }

    fn next_node(&mut self) -> Option<(u32, bool)> {
        if let Some(node) = self.singletons.pop_front() {
            self.nodes[node as usize].has_singleton = false;
            return Some((node, true));
        }
        self.requeue_changed();
        let next = self.queue.pop().or_else(|| {
            // The largest entry left is always an acceptable pivot, so each such round progresses.
            std::mem::swap(&mut self.changed, &mut self.postponed);
            self.requeue_changed();
            self.queue.pop()
        });
        next.map(|node| (node, false))
    }

    fn requeue_changed(&mut self) {
        for index in self.changed.drain(..) {
            let node = &mut self.nodes[index as usize];
            node.changed = false;
            if node.live_rows > 0 && node.freedoms > 0 {
                self.queue.push(index, node.live_rows.saturating_sub(node.freedoms.into()));
            }
        }
    }

    fn visit_node(&mut self, node: u32, only_singletons: bool) {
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
    fn review(&mut self, row: RowId) -> bool {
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
