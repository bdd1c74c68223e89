//! Many short lists in one allocation.

use super::ids::Id;
use std::ops::{Index, Range};

#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    items: Vec<T>,
    starts: Vec<u32>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl<T> Lists<T> {
    pub fn with_capacity(lists: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Self { items: Vec::with_capacity(items), starts }
    }

    /// The items, cut after each of `ends`.
    #[cfg(feature = "occt")]
    pub fn split(items: Vec<T>, ends: impl Iterator<Item = u32>) -> Self {
        Self { items, starts: [0].into_iter().chain(ends).collect() }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn reserve(&mut self, lists: usize, items: usize) {
        self.starts.reserve(lists);
        self.items.reserve(items);
    }

    pub fn clear(&mut self) {
        self.truncate(0);
    }

    pub fn truncate(&mut self, lists: usize) {
        self.items.truncate(self.starts[lists] as usize);
        self.starts.truncate(lists + 1);
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn range(&self, list: impl Id) -> Range<usize> {
        self.starts[list.index()] as usize..self.starts[list.index() + 1] as usize
    }

    /// Where a run of lists lies among the items.
    pub fn range_of_all(&self, lists: Range<usize>) -> Range<usize> {
        self.starts[lists.start] as usize..self.starts[lists.end] as usize
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    pub fn get_mut(&mut self, list: impl Id) -> &mut [T] {
        let range = self.range(list);
        &mut self.items[range]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        self.starts.windows(2).map(|ends| &self.items[ends[0] as usize..ends[1] as usize])
    }
}

impl<T: Copy> Lists<T> {
    /// Appends a run of another's lists, with each item `changed`.
    pub fn extend_from(&mut self, other: &Self, lists: Range<usize>, changed: impl Fn(T) -> T) {
        let (items, end) = (other.range_of_all(lists.clone()), self.items.len() as u32);
        let starts = &other.starts[lists.start + 1..=lists.end];
        self.starts.extend(starts.iter().map(|start| start - items.start as u32 + end));
        self.items.extend(other.items[items].iter().map(|&item| changed(item)));
    }
}

impl<T: Id> Lists<T> {
    /// Sorts `(list, item)` pairs into `count` lists, keeping their order within each.
    pub fn gather(count: usize, pairs: impl Iterator<Item = (impl Id, T)> + Clone) -> Self {
        let mut starts = vec![0_u32; count + 2];
        pairs.clone().for_each(|(list, _)| starts[list.index() + 2] += 1);
        for list in 2..starts.len() {
            starts[list] += starts[list - 1];
        }
        let mut items = vec![T::new(0); starts[count + 1] as usize];
        pairs.for_each(|(list, item)| {
            let next = &mut starts[list.index() + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        starts.pop();
        Self { items, starts }
    }

    /// For each of `count` items, the lists that hold it.
    pub fn transposed<L: Id>(&self, count: usize) -> Lists<L> {
        let pairs = self.iter().zip(L::all()).flat_map(|(items, list)| items.iter().map(move |&item| (item, list)));
        Lists::gather(count, pairs)
    }
}

impl<T, L: Id> Index<L> for Lists<T> {
    type Output = [T];

    fn index(&self, list: L) -> &[T] {
        &self.items[self.range(list)]
    }
}

/// A set of small integers that is emptied in constant time.
#[derive(Clone, Default)]
pub(crate) struct Marks {
    stamps: Vec<u32>,
    epoch: u32,
}

impl Marks {
    pub fn new(size: usize) -> Self {
        Self { stamps: vec![0; size], epoch: 1 }
    }

    pub fn clear(&mut self) {
        self.epoch += 1;
    }

    /// True if `item` was not in the set.
    pub fn insert(&mut self, item: impl Id) -> bool {
        std::mem::replace(&mut self.stamps[item.index()], self.epoch) != self.epoch
    }

    pub fn contains(&self, item: impl Id) -> bool {
        self.stamps[item.index()] == self.epoch
    }
}

/// The items in order, each once.
pub(crate) fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}
