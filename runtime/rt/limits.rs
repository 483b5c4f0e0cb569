//! How much memory a program may use, and what it says when that runs out.

use alloc::vec::Vec;
use core::ffi::CStr;

use modc_abi::layout::YOUNG_BYTES;

use super::output;
use super::platform::memory::{self, PAGE};
use super::platform::process;

const MIN_STACK: usize = 256 << 10;
/// Little enough that sums of sizes do not overflow, and that the old space has fewer than 2^32 blocks of marks.
const MAX_SIZE: usize = 1 << 40;
/// A nursery of this size fits in a second-level cache.
pub const SMALL_NURSERY: usize = 256 << 10;

/// By default these fit in memory together: the stack, an old space an eighth over the heap's limit, and eight times
/// the largest nursery. Under a limit on addresses, that holds for what is mapped as well as for what is touched.
pub struct Limits {
    pub stack: usize,
    /// Of live data.
    pub heap: usize,
    /// The most that it grows to.
    pub nursery: usize,
    /// Collect at every allocation.
    pub stress: bool,
}

impl Limits {
    pub fn read() -> Limits {
        let memory = memory::available().min(MAX_SIZE);
        let heap = setting(c"MODC_HEAP_LIMIT").unwrap_or(memory / 10 * 3);
        let nursery = (memory / 64).min((heap / 8).max(SMALL_NURSERY));
        Limits {
            stack: setting(c"MODC_STACK_LIMIT").unwrap_or(memory / 4).max(MIN_STACK),
            heap,
            nursery: (nursery / PAGE * PAGE).clamp(PAGE, YOUNG_BYTES / 4),
            stress: process::is_switched_on(c"MODC_GC_STRESS"),
        }
    }
}

fn setting(name: &CStr) -> Option<usize> {
    let text = process::environment(name).filter(|text| !text.is_empty())?;
    size(text).or_else(|| output::die(&[name.to_bytes(), b" is `", text, b"`, not a size such as 512M or 4G"]))
}

/// Reads a number of bytes, which may end in `K`, `M` or `G`.
fn size(text: &[u8]) -> Option<usize> {
    let (digits, unit) = match text {
        [digits @ .., b'k' | b'K'] => (digits, 1 << 10),
        [digits @ .., b'm' | b'M'] => (digits, 1 << 20),
        [digits @ .., b'g' | b'G'] => (digits, 1 << 30),
        digits => (digits, 1),
    };
    let number = digits.iter().fold(0, |number, digit| (10 * number + usize::from(digit & 15)).min(MAX_SIZE));
    (!digits.is_empty() && digits.iter().all(u8::is_ascii_digit)).then(|| number.saturating_mul(unit).min(MAX_SIZE))
}

/// `origin` says where the program is.
pub fn stack_exhausted(origin: Vec<u8>) -> ! {
    overflow(b"the recursion is too deep (MODC_STACK_LIMIT sets the limit, as in 8G)", origin)
}

pub fn host_stack_exhausted(origin: Vec<u8>) -> ! {
    overflow(b"the callbacks from C are nested too deeply (ulimit -s sets the limit)", origin)
}

fn overflow(cause: &[u8], origin: Vec<u8>) -> ! {
    output::print_error(&[b"stack overflow: ", cause, b"\n", &origin]);
    output::stop(1)
}

pub fn heap_exhausted() -> ! {
    output::die(&[b"out of memory: the heap is exhausted (MODC_HEAP_LIMIT sets the limit, as in 8G)"])
}

pub fn out_of_memory() -> ! {
    output::die(&[b"out of memory: the system gives no more for the heap or the stack"])
}
