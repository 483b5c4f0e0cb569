//! How much memory a program may use, and what it says when that runs out.

use core::ffi::CStr;

use super::{output, sys};

const MIN_STACK: usize = 256 << 10;
/// More than can be mapped, and little enough that sums of sizes do not overflow.
const MAX_SIZE: usize = 1 << 46;

pub struct Limits {
    pub stack: usize,
    /// Of live data. A major collection needs room for two copies.
    pub heap: usize,
    /// Collect at every allocation.
    pub stress: bool,
}

impl Limits {
    pub fn read() -> Limits {
        let memory = available_memory();
        Limits {
            stack: setting(c"MODC_STACK_LIMIT").unwrap_or(memory / 4).max(MIN_STACK),
            heap: setting(c"MODC_HEAP_LIMIT").unwrap_or(memory / 10 * 3),
            stress: sys::environment(c"MODC_GC_STRESS").is_some_and(|text| !matches!(text, b"" | b"0")),
        }
    }
}

/// The least of the machine's memory, the control group's limit and the limit on address space.
fn available_memory() -> usize {
    let physical = (sys::sysconf(sys::SC_PHYS_PAGES) as usize).saturating_mul(sys::sysconf(sys::SC_PAGESIZE) as usize);
    let mut address_space = [u64::MAX; 2];
    sys::getrlimit(sys::RLIMIT_AS, &mut address_space);
    physical.min(address_space[0] as usize).min(group_limit().unwrap_or(MAX_SIZE))
}

fn group_limit() -> Option<usize> {
    let file = sys::open_file(c"/sys/fs/cgroup/memory.max", sys::O_RDONLY).ok()?;
    let mut text = [0; 32];
    let length = sys::read_some(file, &mut text);
    sys::close(file);
    size(text[..length.ok()?].trim_ascii())
}

fn setting(name: &CStr) -> Option<usize> {
    let text = sys::environment(name).filter(|text| !text.is_empty())?;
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

pub fn stack_exhausted() -> ! {
    output::die(&[b"stack overflow: the recursion is too deep (MODC_STACK_LIMIT sets the limit, as in 8G)"])
}

pub fn heap_exhausted() -> ! {
    output::die(&[b"out of memory: the heap is exhausted (MODC_HEAP_LIMIT sets the limit, as in 8G)"])
}

pub fn out_of_memory() -> ! {
    output::die(&[b"out of memory: the system gives no more for the heap or the stack"])
}
