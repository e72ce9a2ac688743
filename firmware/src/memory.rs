//! The heap, and the most of it and of the stack that was ever in use.

use crate::console;
use core::{
    alloc::{GlobalAlloc, Layout},
    mem::MaybeUninit,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};
use embedded_alloc::LlffHeap;

/// The bytes of the heap. The compiler can need over a hundred for each byte of source.
pub const HEAP_SIZE: usize = if cfg!(feature = "fscript-compiler") { 160 << 10 } else { 32 << 10 };

/// Counts whole blocks, as the allocator rounds them. It keeps no header in a block.
struct MeasuredHeap {
    heap: LlffHeap,
    peak: AtomicUsize,
}

#[global_allocator]
static HEAP: MeasuredHeap = MeasuredHeap { heap: LlffHeap::empty(), peak: AtomicUsize::new(0) };

// SAFETY: every request goes to an allocator unchanged.
unsafe impl GlobalAlloc for MeasuredHeap {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that the inner allocator needs.
        let block = unsafe { self.heap.alloc(layout) };
        self.peak.store(self.peak.load(Relaxed).max(self.heap.used()), Relaxed);
        block
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { self.heap.dealloc(block, layout) }
    }
}

/// Gives the allocator its memory. A second call panics.
pub fn start() {
    static mut MEMORY: [MaybeUninit<u64>; HEAP_SIZE / 8] = [MaybeUninit::uninit(); HEAP_SIZE / 8];
    // SAFETY: nothing else names this memory, and the allocator refuses to start twice.
    unsafe { HEAP.heap.init(&raw mut MEMORY as usize, HEAP_SIZE) }
}

/// The start-up code paints the stack, and this finds the deepest word that has changed since.
fn peak_stack() -> usize {
    unsafe extern "C" {
        static _stack_start: u32;
        static _stack_end: u32;
    }
    let (top, bottom) = (&raw const _stack_start as usize, &raw const _stack_end as usize);
    // SAFETY: these are aligned words of the stack, all of which were painted.
    let is_painted =
        |address: &usize| unsafe { (*address as *const u32).read_volatile() } == cortex_m_rt::STACK_PAINT_VALUE;
    top - (bottom..top).step_by(4).find(|address| !is_painted(address)).unwrap_or(top)
}

/// Writes the peaks since the reset, in bytes, and what the heap holds now.
pub fn report() {
    console::write_number(b"== peak stack ", peak_stack());
    console::write_number(b", peak heap ", HEAP.peak.load(Relaxed));
    console::write_number(b", heap now ", HEAP.heap.used());
    console::write(b"\n");
}
