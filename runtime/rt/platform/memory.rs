//! Mappings, `malloc`, and how much of them the process may have.

use core::ffi::{c_int, c_void};
use core::ops::Range;

use super::{file, shims};

/// A multiple of every size of page. The ranges that are given to these functions are aligned to a page.
pub const PAGE: usize = 64 << 10;
pub const HUGE_PAGE: usize = 2 << 20;

const READ_WRITE: c_int = libc::PROT_READ | libc::PROT_WRITE;

/// Compiled code may allocate between a call of C and its look at `errno`, so nothing that gets or returns memory may
/// change that. Even a function that succeeds is free to.
pub fn keeping_errno<T>(action: impl FnOnce() -> T) -> T {
    let error = shims::errno();
    let result = action();
    shims::set_errno(error);
    result
}

/// The least of the machine's memory, the control groups' limits, and what is left under the limits on address space
/// and on data.
pub fn available() -> usize {
    // SAFETY: these only ask.
    let [pages, page] = [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) } as usize);
    let mut least = pages.saturating_mul(page).min(modc_abi::cgroup::memory_limit(file::contents));
    // Each with the field of `statm` that counts against it.
    for (resource, field) in [(libc::RLIMIT_AS, 0), (libc::RLIMIT_DATA, 5)] {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: it writes only the limit.
        unsafe { libc::getrlimit(resource, &mut limit) };
        if limit.rlim_cur != libc::RLIM_INFINITY {
            least = least.min((limit.rlim_cur as usize).saturating_sub(page * pages_in_use(field).unwrap_or(0)));
        }
    }
    least
}

fn pages_in_use(field: usize) -> Option<usize> {
    modc_abi::cgroup::number(file::contents(b"/proc/self/statm")?.split(|&byte| byte == b' ').nth(field)?)
}

fn map_with(hint: usize, protection: c_int, size: usize) -> Option<Range<usize>> {
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    // SAFETY: without `MAP_FIXED`, no existing mapping is replaced.
    let start = keeping_errno(|| unsafe { libc::mmap(hint as *mut c_void, size, protection, flags, -1, 0) });
    (start != libc::MAP_FAILED).then(|| start as usize..start as usize + size)
}

/// Maps zeros that take memory only once touched.
pub fn map(size: usize) -> Option<Range<usize>> {
    map_with(0, READ_WRITE, size)
}

/// Like [`map`], but the mapping starts `before` bytes below a multiple of `alignment`. It is far from where the system
/// puts other mappings, so the addresses around it stay free without counting against a limit.
pub fn map_apart(size: usize, before: usize, alignment: usize) -> Option<Range<usize>> {
    // The system works down from the C stack or up from the executable, and both are placed at random.
    let middle = (&raw const size).addr() / 2 / alignment;
    (middle.saturating_sub(64).max(1)..=middle).rev().find_map(|multiple| {
        let start = multiple * alignment - before;
        let range = map_with(start, READ_WRITE, size)?;
        if range.start != start {
            // SAFETY: nothing knows of these addresses yet.
            unsafe { unmap(range) };
            return None;
        }
        Some(range)
    })
}

/// Takes addresses alone, which do not count as data until they are [opened](open).
pub fn reserve(size: usize) -> Option<Range<usize>> {
    map_with(0, libc::PROT_NONE, size)
}

/// Makes reserved addresses hold zeros, and tells whether the system allowed it.
pub fn open(range: Range<usize>) -> bool {
    // SAFETY: this changes no contents, and takes no access away.
    keeping_errno(|| unsafe { libc::mprotect(range.start as *mut c_void, range.len(), READ_WRITE) == 0 })
}

/// # Safety
/// The range is the runtime's, and is not used again.
pub unsafe fn unmap(range: Range<usize>) {
    if !range.is_empty() {
        // SAFETY: the caller's promise.
        keeping_errno(|| unsafe { libc::munmap(range.start as *mut c_void, range.len()) });
    }
}

/// Returns a range's pages to the system, and keeps its addresses.
///
/// # Safety
/// The range is the runtime's, and holds nothing live.
pub unsafe fn release(range: Range<usize>) {
    if !range.is_empty() {
        // SAFETY: the caller's promise.
        keeping_errno(|| unsafe { libc::madvise(range.start as *mut c_void, range.len(), libc::MADV_DONTNEED) });
    }
}

/// Forbids writing wherever whole pages fit between any two addresses.
///
/// # Safety
/// Nothing writes there again.
pub unsafe fn freeze(start: usize, end: usize) {
    let (start, end) = (start.next_multiple_of(PAGE), end / PAGE * PAGE);
    if start < end {
        // SAFETY: the caller's promise.
        keeping_errno(|| unsafe { libc::mprotect(start as *mut c_void, end - start, libc::PROT_READ) });
    }
}

/// Asks for huge pages wherever whole ones fit between any two addresses.
pub fn prefer_huge_pages(start: usize, end: usize) {
    let (start, end) = (start.next_multiple_of(HUGE_PAGE), end / HUGE_PAGE * HUGE_PAGE);
    if start < end {
        // SAFETY: this advice changes no contents.
        keeping_errno(|| unsafe { libc::madvise(start as *mut c_void, end - start, libc::MADV_HUGEPAGE) });
    }
}

/// Null if the system refuses.
pub fn allocate(bytes: usize) -> *mut u8 {
    // SAFETY: any size may be asked for.
    keeping_errno(|| unsafe { libc::malloc(bytes) }).cast()
}

/// # Safety
/// The memory came from [`allocate`], and is not used again.
pub unsafe fn free(memory: *mut u8) {
    // SAFETY: the caller's promise.
    keeping_errno(|| unsafe { libc::free(memory.cast()) })
}

/// Where `pattern` first occurs in `text`.
pub fn find(text: &[u8], pattern: &[u8]) -> Option<usize> {
    let start = text.as_ptr().cast();
    // SAFETY: each is given with its length.
    let found = unsafe {
        match pattern {
            &[byte] => libc::memchr(start, byte.into(), text.len()),
            _ => libc::memmem(start, text.len(), pattern.as_ptr().cast(), pattern.len()),
        }
    };
    (!found.is_null()).then(|| found as usize - start as usize)
}
