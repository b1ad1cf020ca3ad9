//! Where loops over long lists last found what they looked for.
//!
//! Elements that follow each other tend to be near, and so to find their witnesses in the same part of a
//! hub's list. A loop starts there, and comes round to the beginning afterwards.

/// A shorter list is read from its start.
pub(super) const LONG: usize = 32;

const PLACES: usize = 256;

pub(super) struct Bookmarks {
    /// The last item that passed, in a place that depends on the list and on `depth`.
    items: [u32; PLACES],
    /// The loops over long lists that are under way. Two of them may read the same list.
    depth: usize,
}

impl Bookmarks {
    pub fn new() -> Self {
        Self { items: [0; PLACES], depth: 0 }
    }

    /// Enters a loop over a sorted list, and gives the position to start from.
    #[inline(never)]
    pub fn open(&mut self, list: &[u32]) -> usize {
        self.depth += 1;
        let last = self.items[self.place(list)];
        list.partition_point(|&item| item < last)
    }

    /// Leaves that loop. A bookmark that led to nothing is dropped.
    #[inline(never)]
    pub fn close(&mut self, list: &[u32], found: Option<u32>) {
        self.items[self.place(list)] = found.unwrap_or(0);
        self.depth -= 1;
    }

    fn place(&self, list: &[u32]) -> usize {
        let key =
            u64::from(list[list.len() - 1]) << 32 | (list.len() + self.depth * 0x10001) as u64;
        (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - PLACES.ilog2())) as usize
    }
}
