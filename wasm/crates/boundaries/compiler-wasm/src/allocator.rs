//! Free lists for small blocks. In profiles they take 2% of a compile, where the standard allocator alone took 5%.

// No safe code can be an allocator.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::arch::wasm32::memory_size;
use std::cell::Cell;
use std::ptr::{copy_nonoverlapping, null_mut};

const SMALLEST: usize = 16;
const CLASSES: usize = 10;
const LARGEST: usize = SMALLEST << (CLASSES - 1);
const CHUNK: Layout = match Layout::from_size_align(2 * LARGEST, SMALLEST) {
    Ok(layout) => layout,
    Err(_) => panic!(),
};

/// Memory grows by half, or by this much. Each growth makes V8 count all of it anew, and often collect garbage.
const MAX_GROWTH: usize = 32 << 20;

#[global_allocator]
static POOLS: Pools = Pools([const { Cell::new(null_mut()) }; CLASSES]);

/// One list for each power of two. A free block starts with the address of the next, and chunks are never given back.
struct Pools([Cell<*mut u8>; CLASSES]);

// SAFETY: without the atomics feature, which `lib.rs` checks, a wasm instance has one thread.
unsafe impl Sync for Pools {}

#[inline]
fn class_of(size: usize, align: usize) -> Option<usize> {
    (size <= LARGEST && align <= SMALLEST).then(|| (usize::BITS - ((size - 1) / SMALLEST).leading_zeros()) as usize)
}

/// Gives what `allocate` gives. If memory had to grow for it, it grows further.
#[inline(never)]
fn with_spare_memory(allocate: &dyn Fn() -> *mut u8) -> *mut u8 {
    const PAGE: usize = 1 << 16;
    let (pages, block) = (memory_size::<0>(), allocate());
    if memory_size::<0>() != pages
        && let Ok(spare) = Layout::from_size_align((pages / 2 * PAGE).min(MAX_GROWTH), SMALLEST)
    {
        // SAFETY: the layout is not empty, as the stack alone has many pages, and the block is freed as it was made.
        unsafe {
            let unused = std::hint::black_box(System.alloc(spare));
            if !unused.is_null() {
                System.dealloc(unused, spare);
            }
        }
    }
    block
}

impl Pools {
    /// `block` must be unused, and of the class's size.
    #[inline]
    unsafe fn push(&self, class: usize, block: *mut u8) {
        unsafe { block.cast::<*mut u8>().write(self.0[class].replace(block)) }
    }

    /// Cuts a new chunk into blocks, and gives one of them.
    #[cold]
    fn refill(&self, class: usize) -> *mut u8 {
        let size = SMALLEST << class;
        // SAFETY: the chunk is not empty, and its size is a multiple of the blocks'.
        unsafe {
            let chunk = with_spare_memory(&|| System.alloc(CHUNK));
            if !chunk.is_null() {
                (1..CHUNK.size() / size).rev().for_each(|index| self.push(class, chunk.add(index * size)));
            }
            chunk
        }
    }
}

// SAFETY: a block goes back to where its layout says that it came from, and is on a list only while it is free.
unsafe impl GlobalAlloc for Pools {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Some(class) = class_of(layout.size(), layout.align()) else {
            return with_spare_memory(&|| unsafe { System.alloc(layout) });
        };
        let block = self.0[class].get();
        if block.is_null() {
            return self.refill(class);
        }
        self.0[class].set(unsafe { block.cast::<*mut u8>().read() });
        block
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match class_of(layout.size(), layout.align()) {
            Some(class) => unsafe { self.push(class, block) },
            None => unsafe { System.dealloc(block, layout) },
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        match (class_of(layout.size(), layout.align()), class_of(size, layout.align())) {
            (None, None) => with_spare_memory(&|| unsafe { System.realloc(block, layout, size) }),
            (old, new) if old == new => block,
            _ => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                if !moved.is_null() {
                    copy_nonoverlapping(block, moved, layout.size().min(size));
                    self.dealloc(block, layout);
                }
                moved
            },
        }
    }
}
