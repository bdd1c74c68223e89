//! The order in which the elimination visits nodes.

use std::collections::VecDeque;

const BUCKETS: usize = 64;
const UNQUEUED: u8 = u8::MAX;

/// A bucket queue of nodes by cost. A node moves by being pushed again; its old place goes stale.
#[derive(Default)]
pub(super) struct PivotQueue {
    buckets: Vec<VecDeque<u32>>,
    occupied: u64,
    bucket_of: Vec<u8>,
}

impl PivotQueue {
    pub fn reset(&mut self, nodes: usize) {
        self.buckets.resize_with(BUCKETS, VecDeque::new);
        while self.occupied != 0 {
            self.buckets[self.occupied.trailing_zeros() as usize].clear();
            self.occupied &= self.occupied - 1;
        }
        self.bucket_of.clear();
        self.bucket_of.resize(nodes, UNQUEUED);
    }

    pub fn push(&mut self, node: u32, cost: u32) {
        // Exact for small costs, in steps of half a doubling above them.
        let bucket = if cost < 32 { cost } else { 22 + u64::from(cost).pow(2).ilog2() }.min(BUCKETS as u32 - 1) as u8;
        if std::mem::replace(&mut self.bucket_of[node as usize], bucket) != bucket {
            self.buckets[usize::from(bucket)].push_back(node);
            self.occupied |= 1 << bucket;
        }
    }

    pub fn pop(&mut self) -> Option<u32> {
        while self.occupied != 0 {
            let bucket = self.occupied.trailing_zeros() as usize;
            match self.buckets[bucket].pop_front() {
                None => self.occupied &= self.occupied - 1,
                Some(node) if usize::from(self.bucket_of[node as usize]) == bucket => {
                    self.bucket_of[node as usize] = UNQUEUED;
                    return Some(node);
                }
                Some(_) => {}
            }
        }
        None
    }
}
