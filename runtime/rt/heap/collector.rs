//! Minor and major collections.

use alloc::vec::Vec;
use core::ops::Range;

use modc_abi::value::POINTER_TAG;

use super::super::limits::{self, Limits};
use super::super::value::Value;
use super::super::{output, sys};
use super::copy::{self, Copier};
use super::large::LargeObjects;
use super::policy::Policy;
use super::stack::Stack;
use super::{NEXT, YOUNG, remembered};

/// A pointer that faults, for the nursery's freed words under stress.
const POISON: u64 = 0xdead_dead_dead_de01;

/// The mapping that holds the old objects, from `start` to `next`.
struct OldSpace {
    start: usize,
    next: usize,
    size: usize,
}

impl OldSpace {
    /// It has room for `bytes`, and then for a whole nursery more.
    fn map(bytes: usize, policy: &Policy) -> OldSpace {
        let size = (bytes + YOUNG.len() + copy::OVERRUN).next_multiple_of(sys::HUGE_PAGE);
        let start = sys::map(0, size).unwrap_or_else(|| limits::out_of_memory());
        if !policy.is_stressed() {
            sys::prefer_huge_pages(start, start + size);
        }
        OldSpace { start, next: start, size }
    }

    fn used(&self) -> usize {
        self.next - self.start
    }
}

impl Drop for OldSpace {
    fn drop(&mut self) {
        // SAFETY: a space is dropped once its live objects have been copied out.
        unsafe { sys::munmap(self.start, self.size) };
    }
}

pub struct Collector {
    pub stack: Stack,
    /// The top-level values.
    pub slots: Vec<*mut u64>,
    /// How many of the slots hold no young value.
    old_slots: usize,
    nursery_start: usize,
    old: OldSpace,
    large: LargeObjects,
    policy: Policy,
}

/// Comes before any other large mapping, which under Valgrind would take the nursery's addresses.
pub fn map_nursery() {
    if sys::map(YOUNG.start, YOUNG.len() + copy::OVERRUN).is_none() {
        output::die(&[b"out of memory: cannot map the nursery at its fixed address"]);
    }
    sys::prefer_huge_pages(YOUNG.start, YOUNG.end);
}

impl Collector {
    pub fn new(limits: &Limits, stack: Range<usize>) -> Collector {
        let policy = Policy::new(limits);
        let mut collector = Collector {
            stack: Stack::new(stack),
            slots: Vec::new(),
            old_slots: 0,
            nursery_start: YOUNG.end,
            old: OldSpace::map(policy.threshold(), &policy),
            large: LargeObjects::default(),
            policy,
        };
        collector.reset_nursery(0);
        collector
    }

    /// Empties the nursery, which then has room for `bytes`.
    #[inline(never)]
    pub fn collect(&mut self, bytes: usize, roots: &mut [Value]) {
        self.minor(roots);
        if self.policy.wants_major(self.old.used() + self.large.bytes()) {
            self.major(0, roots);
        }
        self.reset_nursery(bytes);
    }

    #[inline(never)]
    pub fn allocate_large(&mut self, bytes: usize, may_point: bool, roots: &mut [Value]) -> *mut u64 {
        if self.policy.is_stressed() || self.policy.wants_major(self.old.used() + self.large.bytes() + bytes) {
            self.minor(roots);
            self.major(bytes, roots);
            self.reset_nursery(0);
        }
        self.large.allocate(bytes, may_point)
    }

    fn reset_nursery(&mut self, bytes: usize) {
        self.nursery_start = YOUNG.end - self.policy.nursery().max(bytes);
        NEXT.set(self.nursery_start + POINTER_TAG as usize);
    }

    fn minor(&mut self, roots: &mut [Value]) {
        let mut copier = Copier::<false>::new(YOUNG, self.old.next, &mut self.large);
        // SAFETY: these are all the words outside the nursery that may point into it. The old space has room for a
        // whole nursery beyond the threshold, which it had not reached.
        let end = unsafe {
            roots.iter_mut().for_each(|root| copier.forward((&raw mut *root).cast()));
            self.slots[self.old_slots..].iter().for_each(|&slot| copier.forward(slot));
            self.stack.visit(false, |root| copier.forward(root));
            remembered::drain(|field| copier.forward(field));
            copier.finish()
        };
        self.old_slots = self.slots.len();
        let allocated = NEXT.get() - POINTER_TAG as usize - self.nursery_start;
        self.policy.after_minor(allocated, end - self.old.next);
        self.old.next = end;
        if self.policy.is_stressed() {
            // SAFETY: this is the part of the nursery that was in use, and is now dead.
            unsafe { core::slice::from_raw_parts_mut(self.nursery_start as *mut u64, allocated / 8) }.fill(POISON);
        }
    }

    /// The nursery must be empty. A large object of `coming` bytes is about to be allocated.
    fn major(&mut self, coming: usize, roots: &mut [Value]) {
        let (used, depth) = (self.old.used(), self.stack.depth());
        // The old space's share of the next threshold is greatest if everything survives.
        let room = used.max(self.policy.threshold_for(used + self.large.bytes() + coming, depth));
        let mut space = OldSpace::map(room, &self.policy);
        let mut copier = Copier::<true>::new(self.old.start..self.old.next, space.start, &mut self.large);
        // SAFETY: these are all the roots, each once, and the new space has room for every old object.
        space.next = unsafe {
            roots.iter_mut().for_each(|root| copier.forward((&raw mut *root).cast()));
            self.slots.iter().for_each(|&slot| copier.forward(slot));
            self.stack.visit(true, |root| copier.forward(root));
            copier.finish()
        };
        self.old = space;
        self.large.sweep();
        self.policy.after_major(self.old.used() + self.large.bytes() + coming, depth);
        if !self.policy.is_stressed() {
            self.stack.release_unused();
        }
    }
}
