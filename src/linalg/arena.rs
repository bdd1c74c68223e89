//! Sparse rows as growable lists in one allocation.

use super::Entry;

/// A list within a shared arena, with room to grow.
#[derive(Clone, Copy, Default)]
pub(super) struct ArenaList {
    pub start: u32,
    pub len: u32,
    pub capacity: u32,
}

impl ArenaList {
    pub fn range(&self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }

    /// Moves the list to the arena's end if it has no room for `len` items.
    #[inline]
    pub fn reserve<T: Copy + Default>(&mut self, len: usize, arena: &mut Vec<T>) {
        if len > self.capacity as usize {
            let (start, capacity) = (arena.len(), len + len / 2 + 1);
            arena.extend_from_within(self.range());
            arena.resize(start + capacity, T::default());
            (self.start, self.capacity) = (start as u32, capacity as u32);
        }
    }
}

/// Where `node` is, or would be, in a sorted row.
#[inline]
pub(super) fn position(entries: &[Entry], node: u32) -> usize {
    if entries.len() <= 8 {
        entries.iter().take_while(|entry| entry.node < node).count()
    } else {
        entries.partition_point(|entry| entry.node < node)
    }
}

#[inline]
pub(super) fn find(entries: &[Entry], node: u32) -> Option<&Entry> {
    entries.get(position(entries, node)).filter(|entry| entry.node == node)
}
