//! The allocator of the program and of the Python package.
//!
//! Exact arithmetic makes and drops small vectors all the time. The system's allocator would take a fifth of an
//! easy problem's time. This one keeps some of the small blocks that a thread frees, to hand them out again.
//! Every block is the system's own, so any thread may free it. The allocators that do this well are C libraries.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;

const ALIGNMENT: usize = 16;
/// The blocks of class c have 16c + 8 bytes, which with a header of one word wastes none.
const CLASSES: usize = 40;
/// The most bytes that a thread keeps in one class.
const KEPT: usize = 16 << 10;

/// The free blocks of one class, each of which begins with the address of the next.
struct FreeList {
    first: Cell<*mut u8>,
    /// How many more it may take.
    room: Cell<usize>,
}

/// While a thread has one, its lists have room.
struct Lease;

thread_local! {
    // These have no destructor, so using them never allocates.
    static LISTS: [FreeList; CLASSES] =
        const { [const { FreeList { first: Cell::new(ptr::null_mut()), room: Cell::new(0) } }; CLASSES] };
    static LEASE: Lease = {
        LISTS.with(|lists| lists.iter().zip(0..).for_each(|(list, class)| list.room.set(KEPT / block(class).size())));
        Lease
    };
}

/// Lets this thread keep blocks until it ends. Without this it uses the system's allocator alone.
pub(super) fn keep_blocks() {
    _ = LEASE.try_with(|_| ());
}

impl Drop for Lease {
    fn drop(&mut self) {
        for class in 0..CLASSES {
            while let Some(address) = take(class) {
                // SAFETY: the blocks of a list came from the system with the layout of their class.
                unsafe { System.dealloc(address, block(class)) }
            }
            LISTS.with(|lists| lists[class].room.set(0));
        }
    }
}

#[inline]
fn class_of(layout: Layout) -> Option<usize> {
    let class = ((layout.size() + 7) / 16).max(1);
    (class < CLASSES && layout.align() <= ALIGNMENT).then_some(class)
}

#[inline]
fn block(class: usize) -> Layout {
    // SAFETY: the alignment is a power of 2, and the size is small.
    unsafe { Layout::from_size_align_unchecked(16 * class + 8, ALIGNMENT) }
}

#[inline]
fn take(class: usize) -> Option<*mut u8> {
    LISTS.with(|lists| {
        let FreeList { first, room } = &lists[class];
        let address = Some(first.get()).filter(|address| !address.is_null())?;
        // SAFETY: `keep` wrote the link, and nothing else has had the block since.
        first.set(unsafe { address.cast::<*mut u8>().read() });
        room.set(room.get() + 1);
        Some(address)
    })
}

/// Puts a block on its list, if there is room.
///
/// # Safety
/// The block is of this class, and no longer in use.
#[inline]
unsafe fn keep(class: usize, address: *mut u8) -> bool {
    LISTS.with(|lists| {
        let FreeList { first, room } = &lists[class];
        let Some(left) = room.get().checked_sub(1) else { return false };
        // SAFETY: every block is large enough and aligned for an address.
        unsafe { address.cast::<*mut u8>().write(first.replace(address)) };
        room.set(left);
        true
    })
}

/// The system's allocator behind a small store of blocks for each thread.
pub struct Allocator;

// SAFETY: a request with a class always gets, and gives back, a system block of that class's layout, which is at
// least as large and as aligned. Any other request goes to the system unchanged.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match class_of(layout) {
            Some(class) => take(class).unwrap_or_else(|| unsafe { System.alloc(block(class)) }),
            None => unsafe { System.alloc(layout) },
        }
    }

    #[inline]
    unsafe fn dealloc(&self, address: *mut u8, layout: Layout) {
        match class_of(layout) {
            Some(class) if unsafe { keep(class, address) } => {}
            class => unsafe { System.dealloc(address, class.map_or(layout, block)) },
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if class_of(layout).is_none() {
            return unsafe { System.alloc_zeroed(layout) };
        }
        let address = unsafe { self.alloc(layout) };
        if !address.is_null() {
            unsafe { address.write_bytes(0, layout.size()) };
        }
        address
    }

    unsafe fn realloc(&self, address: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let wanted = unsafe { Layout::from_size_align_unchecked(size, layout.align()) };
        match (class_of(layout), class_of(wanted)) {
            (None, None) => unsafe { System.realloc(address, layout, size) },
            (old, new) if old == new => address,
            _ => unsafe {
                let moved = self.alloc(wanted);
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(address, layout.size().min(size));
                    self.dealloc(address, layout);
                }
                moved
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::word::Dice;

    /// Each live block is filled with its own mark, which any overlap or lost copy would disturb.
    #[test]
    fn blocks_keep_their_contents_through_reuse_and_growth() {
        keep_blocks();
        let (mut dice, mut live) = (Dice::default(), Vec::<(*mut u8, Layout, u8)>::new());
        let holds = |address: *mut u8, size, mark| unsafe {
            std::slice::from_raw_parts(address, size).iter().all(|&byte| byte == mark)
        };
        for step in 0..20_000 {
            let (size, mark) = (1 + dice.below(900) as usize, step as u8);
            let mut layout = Layout::from_size_align(size, 1 << dice.below(7)).unwrap();
            let address = if live.len() < 200 {
                let address = unsafe { Allocator.alloc_zeroed(layout) };
                assert!(holds(address, size, 0));
                address
            } else {
                let (address, old, mark) = live.swap_remove(dice.below(200) as usize);
                assert!(holds(address, old.size(), mark));
                if dice.below(2) == 0 {
                    unsafe { Allocator.dealloc(address, old) };
                    continue;
                }
                layout = Layout::from_size_align(size, old.align()).unwrap();
                let address = unsafe { Allocator.realloc(address, old, size) };
                assert!(holds(address, size.min(old.size()), mark));
                address
            };
            assert!(address.addr().is_multiple_of(layout.align()));
            unsafe { address.write_bytes(mark, size) };
            live.push((address, layout, mark));
        }
        live.into_iter().for_each(|(address, layout, _)| unsafe { Allocator.dealloc(address, layout) });
    }

    #[test]
    fn only_a_thread_with_a_lease_keeps_blocks() {
        let layout = Layout::new::<[u64; 4]>();
        let is_kept = move || unsafe {
            Allocator.dealloc(Allocator.alloc(layout), layout);
            LISTS.with(|lists| !lists[2].first.get().is_null())
        };
        let with_and_without = move || (is_kept(), (keep_blocks(), is_kept()).1);
        assert_eq!(std::thread::spawn(with_and_without).join().unwrap(), (false, true));
    }
}
