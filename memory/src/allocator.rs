//! mimalloc, and all calls into it.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::ptr::null_mut;

use mimalloc::MiMalloc;

use crate::{budget, watch};

/// Whoever asks for this much looks at the limit first, in case busy threads starve the watcher.
/// That takes a hundredth of the time that filling such a block does.
const LARGE_BYTES: usize = 4 << 20;

/// A global allocator that reports a failed allocation to [`watch`](crate::watch()). A small
/// allocation costs an addition and three comparisons more than in mimalloc.
pub struct Allocator;

#[inline(always)]
fn guarded(bytes: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    if bytes >= LARGE_BYTES {
        watch::check();
    }
    let block = allocate();
    if block.is_null() {
        watch::refused(bytes);
    }
    budget::note(bytes.cast_signed());
    block
}

// SAFETY: Each method passes its arguments to `MiMalloc` and returns its result, so the caller's
// promises are those that `MiMalloc` needs. The calls into `watch` and `budget` come before or after that one,
// never within it, and either return or end the process without unwinding.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        guarded(layout.size(), || unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        guarded(layout.size(), || unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        budget::note(-layout.size().cast_signed());
        guarded(bytes, || unsafe { MiMalloc.realloc(block, layout, bytes) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        budget::note(-layout.size().cast_signed());
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}

/// Returns freed pages to the system now, which mimalloc would do after a delay.
pub(crate) fn release_freed() {
    // SAFETY: Any thread may call it at any time, and it touches no live block.
    unsafe { libmimalloc_sys::mi_collect(true) }
}

/// The resident bytes of the process, as mimalloc finds them out.
pub(crate) fn resident_bytes() -> u64 {
    let (mut resident, skip) = (0, null_mut());
    // SAFETY: Each argument is a place for one result, or null to skip it.
    unsafe {
        libmimalloc_sys::mi_process_info(
            skip,
            skip,
            skip,
            &raw mut resident,
            skip,
            skip,
            skip,
            skip,
        );
    }
    resident as u64
}
