//! Minor and major collections.

use alloc::vec::Vec;
use core::ops::Range;

use super::super::limits::Limits;
use super::super::value::Value;
use super::copy::Copier;
use super::large::LargeObjects;
use super::nursery::{self, Nursery};
use super::old::OldSpace;
use super::policy::Policy;
use super::stack::Stack;
use super::statistics::Statistics;
use super::{Exhausted, remembered};

/// A pointer that faults, for freed words under stress.
const POISON: u64 = 0xdead_dead_dead_de01;

/// # Safety
/// The range is mapped, and holds nothing live.
unsafe fn poison(range: Range<usize>) {
    // SAFETY: as the caller promises.
    unsafe { core::slice::from_raw_parts_mut(range.start as *mut u64, range.len() / 8) }.fill(POISON);
}

pub struct Collector {
    pub stack: Stack,
    /// The top-level values.
    pub slots: Vec<*mut u64>,
    pub statistics: Statistics,
    /// How many of the slots hold no young value.
    old_slots: usize,
    nursery: Nursery,
    old: OldSpace,
    large: LargeObjects,
    policy: Policy,
}

impl Collector {
    pub fn new(limits: &Limits, nursery: Nursery, stack: Range<usize>) -> Collector {
        let policy = Policy::new(limits);
        nursery.open(limits.slack);
        let mut collector = Collector {
            stack: Stack::new(stack),
            slots: Vec::new(),
            statistics: Statistics::default(),
            old_slots: 0,
            nursery,
            old: OldSpace::new(policy.threshold(), &policy),
            large: LargeObjects::new(),
            policy,
        };
        collector.reset_nursery(0);
        collector
    }

    pub fn abandon_stack(&mut self) {
        // The allocation pointer may be lost in a register, so take the nursery for full.
        self.nursery.fill();
        self.stack.remove_marks();
        self.policy.raise_limit();
    }

    /// Empties the nursery, which then has room for `bytes`.
    #[inline(never)]
    pub(super) fn collect(&mut self, bytes: usize, roots: &mut [Value]) -> Result<(), Exhausted> {
        self.minor(roots);
        if self.policy.wants_major(self.old_bytes()) {
            self.major(0, roots)?;
        }
        self.reset_nursery(bytes);
        Ok(())
    }

    /// Collects both generations.
    pub(super) fn collect_all(&mut self, roots: &mut [Value]) -> Result<(), Exhausted> {
        self.minor(roots);
        self.major(0, roots)?;
        self.reset_nursery(0);
        Ok(())
    }

    pub(super) fn release_unused(&self) {
        self.old.release_beyond(0);
    }

    #[inline(never)]
    pub(super) fn allocate_large(
        &mut self,
        bytes: usize,
        may_point: bool,
        roots: &mut [Value],
    ) -> Result<*mut u64, Exhausted> {
        self.statistics.allocated(bytes);
        if !self.policy.is_stressed()
            && !self.policy.wants_major(self.old_bytes() + bytes)
            && let Some(object) = self.large.allocate(bytes, may_point)
        {
            return Ok(object);
        }
        self.minor(roots);
        self.major(bytes, roots)?;
        self.reset_nursery(0);
        self.large.allocate(bytes, may_point).ok_or(Exhausted::System)
    }

    fn reset_nursery(&mut self, bytes: usize) {
        self.nursery.reset(self.policy.nursery(), bytes);
    }

    fn minor(&mut self, roots: &mut [Value]) {
        let started = self.statistics.start();
        let mut copier = Copier::<false>::new(nursery::block(), self.old.next, 0, &mut self.large);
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
        let allocated = self.nursery.objects();
        self.policy.after_minor(allocated.len(), end - self.old.next);
        self.statistics.after_minor(started, allocated.len(), end - self.old.next);
        self.old.next = end;
        if self.policy.is_stressed() {
            // SAFETY: this is the part of the nursery that was in use, and is now dead.
            unsafe { poison(allocated) };
        }
    }

    /// The size of the old generation.
    fn old_bytes(&self) -> usize {
        self.old.objects().len() + self.large.bytes()
    }

    /// The nursery must be empty. A large object of `coming` bytes is about to be allocated.
    fn major(&mut self, coming: usize, roots: &mut [Value]) -> Result<(), Exhausted> {
        let started = self.statistics.start();
        let (from, depth) = (self.old.objects(), self.stack.depth());
        // The next threshold is greatest if everything survives.
        let room = self.policy.threshold_for(self.old_bytes() + coming, depth).max(from.len());
        let moves = !self.old.has_room_for(room.max(2 * from.len()), &self.policy) || self.policy.wants_new_mapping();
        let fresh = moves.then(|| self.old.successor(room, &self.policy));
        let (to, shift) = fresh.as_ref().map_or((from.end, from.len()), |fresh| (fresh.next, 0));
        let mut copier = Copier::<true>::new(from, to, shift, &mut self.large);
        // SAFETY: these are all the roots, each once, and the destination has room for every old object.
        let end = unsafe {
            roots.iter_mut().for_each(|root| copier.forward((&raw mut *root).cast()));
            self.slots.iter().for_each(|&slot| copier.forward(slot));
            self.stack.visit(true, |root| copier.forward(root));
            copier.finish()
        };
        if let Some(fresh) = fresh {
            self.old = fresh;
            self.old.next = end;
        } else {
            // SAFETY: every pointer has been forwarded, with this shift.
            unsafe { self.old.slide_down(end) };
        }
        self.large.sweep();
        self.statistics.after_major(started, self.old_bytes());
        self.policy.after_major(self.old_bytes() + coming, depth);
        if self.policy.is_stressed() {
            // SAFETY: this is what the slide left behind, if there was one.
            unsafe { poison(self.old.next..end) };
        } else {
            // The next collection needs the threshold, what one minor collection adds, and room for the copies.
            let growth = self.policy.threshold().saturating_sub(self.large.bytes()) + self.policy.nursery();
            self.old.release_beyond(growth + self.old.objects().len());
            self.stack.release_unused();
        }
        if self.policy.allows(self.old_bytes() + coming) { Ok(()) } else { Err(Exhausted::Heap) }
    }
}
