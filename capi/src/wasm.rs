//! Memory for the host of a WebAssembly module, which has no `malloc` of its own.

use core::{alloc::Layout, ffi::c_void, ptr};
use std::alloc;

fn layout(size: usize) -> Option<Layout> {
    Layout::from_size_align(size, align_of::<u64>()).ok().filter(|_| size > 0)
}

/// Gives `size` zeroed bytes, aligned for any of these types, or null. The module's memory may
/// grow in this call, and in those that use the heap.
#[unsafe(no_mangle)]
pub extern "C" fn cvga_alloc(size: usize) -> *mut c_void {
    // SAFETY: the size is not 0.
    layout(size).map_or(ptr::null_mut(), |layout| unsafe { alloc::alloc_zeroed(layout) }.cast())
}

/// Gives back what `cvga_alloc` gave for this size. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_free(memory: *mut c_void, size: usize) {
    if let Some(layout) = layout(size).filter(|_| !memory.is_null()) {
        // SAFETY: by the comment above, it came from the same allocator with the same layout.
        unsafe { alloc::dealloc(memory.cast(), layout) };
    }
}
