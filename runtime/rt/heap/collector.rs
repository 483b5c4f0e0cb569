//! Minor and major collections, and when each runs.

use alloc::vec::Vec;
use core::ops::Range;

use super::super::limits::Limits;
use super::super::platform::processor;
use super::super::profile;
use super::super::value::Value;
use super::compact::Compactor;
use super::copy::Copier;
use super::deadlines::Deadlines;
use super::mark::Marker;
use super::nursery::{self, Nursery};
use super::object::{self, Space};
use super::old::OldSpace;
use super::policy::{Minor, Policy};
use super::remembered;
use super::stack::{self, Stack};
use super::statistics::Statistics;
use super::weak::Weak;
use super::worklist::{AHEAD, Storage};

/// Why a collection or an allocation was given up, which leaves the heap in order.
pub enum Exhausted {
    Stack,
    Heap,
    System,
}

/// The gap before a large object, so that arrays whose sizes are powers of two do not compete for the cache's sets.
const STAGGER: usize = 11 * 64;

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
    pub weak: Weak,
    deadlines: Deadlines,
    nursery: Nursery,
    old: OldSpace,
    /// The objects that were allocated in the old space since the last minor collection, and may have young fields.
    unscanned: Vec<*mut u64>,
    /// The remembered fields, while a minor collection goes through them.
    fields: Vec<*mut u64>,
    worklist: Storage,
    policy: Policy,
}

impl Collector {
    pub fn new(limits: &Limits, stack: Range<usize>) -> Collector {
        let policy = Policy::new(limits);
        let mut nursery = Nursery::new(limits.nursery);
        nursery.reset(policy.nursery(), 0);
        Collector {
            stack: Stack::new(stack),
            slots: Vec::new(),
            statistics: Statistics::new(),
            weak: Weak::default(),
            deadlines: Deadlines::new(),
            nursery,
            old: OldSpace::new(policy.old_space()),
            unscanned: Vec::new(),
            fields: Vec::new(),
            worklist: Storage::new(),
            policy,
        }
    }

    pub fn abandon_stack(&mut self) {
        // The allocation pointer may be lost in a register, so take the nursery for full.
        self.nursery.fill();
        stack::forget_frames();
        self.policy.raise_limit();
    }

    /// Empties the nursery, which then has room for `bytes`.
    #[inline(never)]
    pub(super) fn collect(&mut self, bytes: usize, roots: &mut [Value]) -> Result<(), Exhausted> {
        self.minor(self.policy.aging(), roots);
        self.make_room(bytes, 0, roots)
    }

    /// Leaves no young object.
    pub(super) fn promote_all(&mut self, roots: &mut [Value]) -> Result<(), Exhausted> {
        self.minor(0, roots);
        self.make_room(0, 0, roots)
    }

    /// Collects both generations, and leaves no young object.
    pub(super) fn collect_all(&mut self, roots: &mut [Value]) -> Result<(), Exhausted> {
        self.minor(0, roots);
        self.major(0, roots)?;
        self.make_room(0, 0, roots)
    }

    /// Follows [`Collector::collect_all`].
    pub(super) fn release_unused(&self) {
        self.old.release_beyond(0);
        self.nursery.release();
    }

    /// An object that is small beside the nursery starts there, and any other in the old space.
    #[inline(never)]
    pub(super) fn allocate_large(
        &mut self,
        bytes: usize,
        may_point: bool,
        roots: &mut [Value],
    ) -> Result<*mut u64, Exhausted> {
        if bytes <= self.policy.nursery() / 8 {
            if let Some(object) = nursery::take(bytes) {
                return Ok(object);
            }
            self.collect(bytes, roots)?;
            return nursery::take(bytes).ok_or(Exhausted::System);
        }
        self.statistics.allocated(bytes);
        profile::note_old(bytes);
        let bytes = bytes + STAGGER;
        if self.policy.is_stressed()
            || self.policy.wants_major(self.old.objects().len() + bytes)
            || !self.old.has_room_for(bytes + self.nursery.most_promoted())
        {
            self.minor(self.policy.aging(), roots);
            self.make_room(0, bytes, roots)?;
        }
        self.policy.note_large(bytes);
        let object = (self.old.next + STAGGER) as *mut u64;
        self.old.next += bytes;
        self.unscanned.extend(may_point.then_some(object));
        Ok(object)
    }

    /// Follows a minor collection. Gives the nursery room for `young` bytes, and the old space room for `old` bytes and
    /// then for all that the next minor collection may promote.
    fn make_room(&mut self, young: usize, old: usize, roots: &mut [Value]) -> Result<(), Exhausted> {
        let has_room = |this: &Collector| {
            this.old.has_room_for(old + this.policy.nursery().max(young + 8) + this.nursery.survivors.len())
        };
        if self.policy.wants_major(self.old.objects().len() + old) || !has_room(self) {
            self.major(old, roots)?;
            if !has_room(self) {
                return Err(Exhausted::System);
            }
        }
        self.reset_nursery(young);
        Ok(())
    }

    /// It is empty, and gets room for at least `bytes`.
    pub(super) fn reset_nursery(&mut self, bytes: usize) {
        self.nursery.reset(self.policy.nursery().min(profile::nursery_limit(bytes)), bytes);
    }

    /// The bytes of all objects, live or not.
    fn size(&self) -> usize {
        self.nursery.objects().len() + self.nursery.survivors.len() + self.old.objects().len()
    }

    pub(super) fn summary(&self) -> Vec<u8> {
        self.statistics.summary(self.nursery.objects().len(), self.size())
    }

    /// Of the nursery's objects, those in the last `aging` bytes stay young.
    fn minor(&mut self, aging: usize, roots: &mut [Value]) {
        let started = self.statistics.start();
        self.statistics.note_size(self.size());
        self.deadlines.expire(&self.weak);
        let (allocated, aged) = (self.nursery.objects(), self.nursery.survivors.clone());
        let spare = Space::new(self.nursery.spare_space());
        let mut copier = Copier::new(self.nursery.spare, self.old.next, &mut self.worklist);
        remembered::exchange(&mut self.fields);
        // SAFETY: these are all the words outside the young objects that may point to them, and `make_room` has left
        // room for the copies.
        let (survivors, end) = unsafe {
            // What a new large array holds is promoted at once, or else every element would be remembered.
            self.unscanned.drain(..).for_each(|array| _ = object::scan(array, |field| _ = copier.forward(field)));
            copier.keep_young_from(self.nursery.newest(aging));
            for (index, &field) in self.fields.iter().enumerate() {
                if let Some(later) = self.fields.get(index + 2 * AHEAD) {
                    processor::prefetch(later.addr());
                    object::prefetch(*self.fields[index + AHEAD] as usize);
                }
                // A field that is listed twice has been forwarded by the second time.
                if !spare.holds(*field) && copier.forward(field) {
                    remembered::add(field);
                }
            }
            roots.iter_mut().for_each(|root| _ = copier.forward((&raw mut *root).cast()));
            self.stack.visit(false, |root| copier.forward(root));
            let ends = copier.finish();
            self.weak.after_minor();
            ends
        };
        self.nursery.flip(survivors);
        self.nursery.reset(0, 0);
        let (survived, promoted) = (self.nursery.survivors.len(), end - self.old.next);
        self.old.next = end;
        self.policy.after_minor(&Minor { allocated: allocated.len(), aged: aged.len(), survived, promoted });
        profile::note_young(allocated.len());
        self.statistics.after_minor(started, allocated.len(), survived + promoted);
        if self.policy.is_stressed() {
            // SAFETY: the live objects have left both.
            unsafe {
                poison(allocated);
                poison(aged);
            }
        }
    }

    /// Follows a minor collection. A large object of `coming` bytes is about to be allocated.
    ///
    /// The survivors count as roots and stay young. So a dead old object no longer keeps the rest of a queue or a lazy
    /// stream alive, and the next minor collection promotes none of that.
    fn major(&mut self, coming: usize, roots: &mut [Value]) -> Result<(), Exhausted> {
        let started = self.statistics.start();
        let (objects, survivors) = (self.old.objects(), self.nursery.survivors.clone());
        // SAFETY: each slot holds a value. One that is set again is added again.
        self.slots.retain(|&slot| unsafe { *slot } != 0);
        let mut marker = Marker::new(objects.clone(), self.old.marks(), &mut self.worklist);
        // SAFETY: these are all the roots, each once, and both passes see the same ones.
        let (live, end) = unsafe {
            visit_roots(roots, &self.slots, &mut self.stack, &survivors, |root| marker.add_root(*root));
            let compactor = Compactor::new(objects.clone(), marker.finish(), self.policy.tolerance());
            visit_roots(roots, &self.slots, &mut self.stack, &survivors, |root| compactor.update(root));
            self.weak.before_compaction(|object| compactor.new_address(object));
            remembered::filter(|field| compactor.new_address(field));
            (compactor.live, compactor.finish())
        };
        self.old.next = end;
        self.statistics.after_major(started, live + survivors.len());
        self.policy.after_major(live + coming, self.stack.depth());
        if self.policy.is_stressed() {
            // SAFETY: this is what the objects have left behind.
            unsafe { poison(end..objects.end) };
        } else {
            self.old.release_beyond(self.policy.threshold() / 2 * 3 + self.policy.nursery());
            self.stack.release_unused();
        }
        if self.policy.allows(live + coming) {
            Ok(())
        } else if survivors.is_empty() {
            Err(Exhausted::Heap)
        } else {
            // Some survivors may be dead, so count again without them.
            self.minor(0, roots);
            self.major(coming, roots)
        }
    }
}

/// Visits each word outside the old space that may point into it.
///
/// # Safety
/// The nursery is empty, and whole objects fill the range of the survivors.
#[inline(always)]
unsafe fn visit_roots(
    roots: &mut [Value],
    slots: &[*mut u64],
    stack: &mut Stack,
    survivors: &Range<usize>,
    mut visit: impl FnMut(*mut u64),
) {
    roots.iter_mut().for_each(|root| visit((&raw mut *root).cast()));
    slots.iter().for_each(|&slot| visit(slot));
    let mut next = survivors.start as *mut u64;
    // SAFETY: as the caller promises, and compiled code has called the collector.
    unsafe {
        while next.addr() < survivors.end {
            next = object::scan(next, &mut visit);
        }
        stack.visit(true, |root| {
            visit(root);
            false
        });
    }
}
