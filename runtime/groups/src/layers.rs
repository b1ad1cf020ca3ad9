//! Copies of the entries in which each block is sorted along the second axis: a Fenwick tree of
//! sorted runs. Any span and interval are then a logarithmic number of stretches of the copies.

use std::ops::{ControlFlow, Range};

use fo_check_base::{Result, memory, parallel};

use crate::blocks::{BITS, cover, height};
use crate::directory::narrowed;

pub(crate) struct Layers {
    /// The length of one layer, and the number of those after the first.
    len: u32,
    top: u32,
    /// The second axis, at each position of each layer.
    keys: Vec<i64>,
}

impl Layers {
    /// Adds the further layers to `order`.
    pub fn new(
        mut keys: Vec<i64>,
        order: &mut Vec<u32>,
        widest: usize,
        threads: usize,
    ) -> Result<Self> {
        let (len, top) = (keys.len(), height(widest));
        let more = len * top as usize;
        u32::try_from(len + more).map_err(|_| memory::exhausted())?;
        memory::afford(16 * len as u64 + 12 * more as u64, "the sorted copies of a table")?;
        let mut layer = Vec::from_iter(keys.iter().copied().zip(order.iter().copied()));
        keys.reserve_exact(more);
        order.reserve_exact(more);
        for level in 1..=top {
            let block = 1 << (BITS * level);
            let parts = layer.chunks_mut(block.max(1 << (5 * BITS))).collect();
            parallel::each(threads, parts, |(): &mut (), part: &mut [(i64, u32)]| {
                part.chunks_mut(block).for_each(|block| block.sort_by_key(|entry| entry.0));
            });
            keys.extend(layer.iter().map(|entry| entry.0));
            order.extend(layer.iter().map(|entry| entry.1));
        }
        Ok(Self { len: len as u32, top, keys })
    }

    /// Visits stretches that hold each entry of a span whose key lies in an interval, once.
    pub fn search(
        &self,
        span: Range<u32>,
        interval: &Range<i64>,
        visit: &mut dyn FnMut(Range<u32>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        cover(span, self.top, |level, index| {
            let start = level * self.len + (index << (BITS * level));
            let found = narrowed(&self.keys, start..start + (1 << (BITS * level)), interval);
            if found.is_empty() { ControlFlow::Continue(()) } else { visit(found) }
        })
    }
}
