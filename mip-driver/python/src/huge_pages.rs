//! An allocator that asks Linux for huge pages under large arrays, as NumPy does for its own.
//!
//! Without them, page faults take about half of the time that building a large model does.

use std::alloc::{GlobalAlloc, Layout, System};

/// The usual size of a huge page, and a multiple of every ordinary one.
const HUGE_PAGE: usize = 2 << 20;

#[global_allocator]
static ALLOCATOR: Advised = Advised;

struct Advised;

/// Marks the huge pages that lie wholly within the block. The kernel may refuse, which is harmless.
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    let skipped = block.addr().wrapping_neg() % HUGE_PAGE;
    let length = size.saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 && !block.is_null() {
        // SAFETY: the range lies in the block, and this advice changes none of its contents.
        unsafe { libc::madvise(block.add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
    }
    block
}

// SAFETY: each method passes its arguments, and so its contract, on to the system's allocator.
unsafe impl GlobalAlloc for Advised {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    // Growth is left alone: advice splits a mapping, and the system can move only a whole one.
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        unsafe { System.realloc(block, layout, size) }
    }

    // A large zeroed array is often touched in a few places only, and small pages keep that cheap.
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
