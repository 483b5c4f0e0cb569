//! Takes the [samples](modc_abi::samples) of `modc profile`. The program is the one that any build makes.
//!
//! For time, a timer of the processor's time sends a signal, whose handler walks the stack. For allocation, the nursery is
//! cut short so that it fills at the byte that is to be sampled.

use alloc::ffi::CString;
use alloc::vec::Vec;
use core::cell::Cell;
use core::ffi::CStr;
use core::sync::atomic::{AtomicBool, AtomicU64, Ordering, compiler_fence};

use modc_abi::bytes::put;
use modc_abi::samples::{ALLOCATION_VARIABLE, Activity, Header, TIME_VARIABLE};

use super::global::Global;
use super::heap::callers::Callers;
use super::platform::file::{Error, File};
use super::platform::processor::Registers;
use super::platform::{image, memory, process, timer};
use super::{output, tables};

/// The most calls that a sample holds, and that are looked at for it. A recursion of one call is held once.
const MAX_ADDRESSES: usize = 1024;
const MAX_WALKED: usize = 4096;
/// The mean of the bytes between two samples, at first. Later it is this part of all that has been allocated.
const MIN_GAP: usize = 1 << 10;
const GAP_DIVISOR: usize = 2048;

struct Profile {
    file: Cell<Option<File>>,
    samples_allocation: Cell<bool>,
    /// The processor's time at the last signal.
    clock: AtomicU64,
    /// The stack cannot be walked meanwhile, so the time is put by until the collection is over.
    is_collecting: AtomicBool,
    collected: AtomicU64,
    collected_ticks: AtomicU64,
    /// How many bytes the nursery has taken in all, the number at which a sample is due, and the way there from the last.
    allocated: Cell<usize>,
    due: Cell<usize>,
    gap: Cell<usize>,
    random: Cell<u64>,
}

globals! {
    static PROFILE: Profile = Profile::new();
}

impl Profile {
    const fn new() -> Profile {
        let ([clock, collected, collected_ticks], [allocated, due, gap]) =
            ([const { AtomicU64::new(0) }; 3], [const { Cell::new(0) }; 3]);
        let (file, samples_allocation, is_collecting) = (Cell::new(None), Cell::new(false), AtomicBool::new(false));
        Profile {
            file,
            samples_allocation,
            clock,
            is_collecting,
            collected,
            collected_ticks,
            allocated,
            due,
            gap,
            random: Cell::new(1),
        }
    }
}

/// Opens the file that a variable names, and takes that variable away from the program and its children.
fn open(variable: &CStr) -> bool {
    let Some(path) = process::environment(variable).and_then(|path| CString::new(path).ok()) else { return false };
    process::unset(variable);
    let opened = File::open_aside(&path).and_then(|file| {
        for table in [tables::places(), tables::origins()] {
            let mut length = Vec::new();
            put(&mut length, table.len() as u64);
            [&length, table].iter().try_for_each(|bytes| file.write_all(bytes))?;
        }
        Ok(file)
    });
    let failed = |error: Error| output::die(&[b"cannot write ", path.to_bytes(), b": ", error.text()]);
    PROFILE.file.set(Some(opened.unwrap_or_else(failed)));
    true
}

/// Comes when all else is ready for compiled code.
pub fn start() {
    if open(TIME_VARIABLE) {
        PROFILE.clock.store(timer::nanoseconds_used(), Ordering::Relaxed);
        timer::start(tick).unwrap_or_else(|error| output::die(&[b"cannot start the profile's timer: ", error.text()]));
    } else if open(ALLOCATION_VARIABLE) {
        PROFILE.samples_allocation.set(true);
    }
}

pub fn samples_allocation() -> bool {
    PROFILE.samples_allocation.get()
}

/// It may be called from a signal's handler.
fn write(weight: u64, samples: u32, activity: Activity, mut calls: impl Iterator<Item = usize>) {
    #[repr(C)]
    struct Sample(Header, [i32; MAX_ADDRESSES]);

    let Some(file) = PROFILE.file.get() else { return };
    let (code, mut addresses, mut count) = (image::code(), [0; MAX_ADDRESSES], 0_usize);
    for address in calls.by_ref().take(MAX_WALKED).filter(|call| code.contains(call)).map(image::in_origins) {
        if count == 0 || addresses[count - 1] != address {
            addresses[count] = address;
            count += 1;
            if count == MAX_ADDRESSES {
                break;
            }
        }
    }
    let header = Header {
        weight,
        count: samples,
        addresses: count as u16,
        activity: activity as u8,
        is_cut: calls.next().is_some(),
    };
    let sample = Sample(header, addresses);
    // SAFETY: it has no padding, and at least so many bytes.
    let bytes = unsafe { core::slice::from_raw_parts((&raw const sample).cast(), size_of::<Header>() + 4 * count) };
    // One write appends it whole, even beside a forked child. A failure only leaves the profile shorter.
    _ = memory::keeping_errno(|| file.write_all(bytes));
}

#[cold]
fn write_at_caller(weight: u64, samples: u32, activity: Activity) {
    write(weight, samples, activity, Callers::of_runtime().map(|it| it.call));
}

/// Handles the timer's signal.
fn tick(registers: &Registers) {
    let (profile, now) = (&*PROFILE, timer::nanoseconds_used());
    let weight = now.saturating_sub(profile.clock.swap(now, Ordering::Relaxed));
    if profile.is_collecting.load(Ordering::Relaxed) {
        profile.collected.fetch_add(weight, Ordering::Relaxed);
        profile.collected_ticks.fetch_add(1, Ordering::Relaxed);
    } else {
        let (is_compiled, calls) = Callers::interrupted(registers);
        write(weight, 1, if is_compiled { Activity::Compiled } else { Activity::Outside }, calls);
    }
}

/// Runs the collector.
#[inline(always)]
pub fn collecting<T>(action: impl FnOnce() -> T) -> T {
    let profile = &*PROFILE;
    profile.is_collecting.store(true, Ordering::Relaxed);
    compiler_fence(Ordering::SeqCst);
    let result = action();
    compiler_fence(Ordering::SeqCst);
    profile.is_collecting.store(false, Ordering::Relaxed);
    if profile.collected.load(Ordering::Relaxed) > 0 {
        let [weight, ticks] = [&profile.collected, &profile.collected_ticks].map(|it| it.swap(0, Ordering::Relaxed));
        write_at_caller(weight, ticks as u32, Activity::Collecting);
    }
    result
}

/// Follows a minor collection, which found that so many bytes had been allocated.
pub fn note_young(bytes: usize) {
    PROFILE.allocated.update(|allocated| allocated + bytes);
}

/// Precedes the allocation of an object in the old space.
pub fn note_old(bytes: usize) {
    if PROFILE.samples_allocation.get() {
        write_at_caller(bytes as u64, 1, Activity::Compiled);
    }
}

/// The most that the empty nursery may hold, given that its first object has `coming` bytes. Samples that if it is due.
pub fn nursery_limit(coming: usize) -> usize {
    let profile = &*PROFILE;
    if !profile.samples_allocation.get() {
        return usize::MAX;
    }
    let (allocated, mut weight) = (profile.allocated.get(), 0);
    while profile.due.get() <= allocated + coming {
        // A fixed gap would keep hitting the same object of a loop.
        profile.random.update(|state| state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1));
        let mean = (profile.due.get() / GAP_DIVISOR).max(MIN_GAP);
        let gap = (mean / 2 + (profile.random.get() >> 32) as usize % mean).next_multiple_of(8);
        weight += profile.gap.replace(gap);
        profile.due.update(|due| due + gap);
    }
    if weight > 0 {
        write_at_caller(weight as u64, 1, Activity::Compiled);
    }
    profile.due.get() - allocated
}
