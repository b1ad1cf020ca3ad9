//! The system's allocator, with fewer page faults. On tables those took from a quarter to half of all time.

#![allow(
    unsafe_code,
    reason = "an allocator cannot be written without it, and this one saves a quarter of the time on tables"
)]

use std::alloc::{GlobalAlloc, Layout, System};

/// A block of this size has a mapping of its own, with room for a huge page.
const LARGE: usize = 4 << 20;

/// Asks Linux for huge pages under large blocks.
pub struct Allocator;

impl Allocator {
    /// Keeps smaller blocks for reuse once they are freed. This affects the whole process, so it is only for `main`.
    pub fn keep_freed_blocks() {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        for (setting, bytes) in [
            (libc::M_MMAP_THRESHOLD, LARGE),
            (libc::M_TRIM_THRESHOLD, 8 * LARGE),
            (libc::M_TOP_PAD, LARGE / 4),
        ] {
            // SAFETY: it takes no pointer, and `main` calls it before there is another thread.
            unsafe { libc::mallopt(setting, bytes as i32) };
        }
    }
}

#[inline]
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if size >= LARGE && !block.is_null() {
        // The advice takes in the whole mapping, which could not grow in place if it were split.
        let before = block.addr() % 4096;
        // SAFETY: these pages are mapped, as the block lies on them, and the advice changes none of their content.
        #[cfg(target_os = "linux")]
        unsafe {
            libc::madvise(block.wrapping_sub(before).cast(), before + size, libc::MADV_HUGEPAGE)
        };
    }
    block
}

// SAFETY: each call goes to `System` with the same arguments, and gives its result.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advised(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
