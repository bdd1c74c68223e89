//! Sparse Gaussian elimination that reveals rank.
//!
//! Columns come in nodes of three. A pivot is a row's vector in one node, and the step projects
//! that direction out of the node's other rows, so no axis is favoured. A pivot must be large in
//! both its row and its node (threshold rook pivoting), which is what makes a small leftover row a
//! dependent one. Rows with a single entry go first, since they cause no fill; then the node with
//! the fewest rows. The ordering is Markowitz's, and the rank test that of rook pivoting as in LUSOL.

mod step;

use super::Entry;
use super::arena::ArenaList;
use super::pins::Pins;
use super::pivot_queue::PivotQueue;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::ids::{Id, RowId};
use crate::base::progress::Progress;
use crate::base::tolerance::rank::DROPPED;
use nalgebra::Vector3;
use std::collections::VecDeque;

const DROP_SQUARED: f64 = DROPPED * DROPPED;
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

    /// For each node, false if the pattern of the factors alone shows that the whole kernel is zero there.
    pub(super) fn may_move(&self) -> Vec<bool> {
        let mut may_move: Vec<bool> = self.nodes.iter().map(|node| node.freedoms > 0).collect();
        // A pivot's row is at right angles to the earlier pivots of all its nodes, so only later ones can move it.
        for pivot in self.pivots.iter().rev() {
            let entries = &self.entries[self.rows[pivot.row].entries.range()];
            may_move[pivot.node as usize] = entries.iter().any(|entry| may_move[entry.node as usize]);
        }
        may_move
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
}
