//! The directions that an elimination holds at zero.

use super::Entry;
use nalgebra::Vector3;

/// Unit vectors, those of one node at right angles.
#[derive(Default)]
pub(super) struct Pins {
    entries: Vec<Entry>,
    /// For each node, one more than the place of its last pin; and for each pin, the same of the one before.
    last: Vec<u32>,
    previous: Vec<u32>,
}

impl Pins {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.last.clear();
        self.previous.clear();
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Takes a unit vector. False if the node's pins all but hold it already.
    pub fn insert(&mut self, Entry { node, vector }: Entry) -> bool {
        let Some(vector) = self.beyond(node, vector).try_normalize(0.1) else { return false };
        self.last.resize(self.last.len().max(node as usize + 1), 0);
        self.entries.push(Entry { node, vector });
        self.previous.push(std::mem::replace(&mut self.last[node as usize], self.entries.len() as u32));
        true
    }

    /// What is left of a vector in a node, beyond the node's pins.
    #[inline]
    pub fn beyond(&self, node: u32, mut vector: Vector3<f64>) -> Vector3<f64> {
        let mut next = self.last.get(node as usize).copied().unwrap_or(0);
        while let Some(place) = (next as usize).checked_sub(1) {
            let pin = &self.entries[place].vector;
            vector -= pin * pin.dot(&vector);
            next = self.previous[place];
        }
        vector
    }
}
