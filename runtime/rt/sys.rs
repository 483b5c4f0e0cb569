//! The C library of Linux.

use core::alloc::{GlobalAlloc, Layout};
use core::ffi::{CStr, c_char, c_int, c_long};

pub const O_RDONLY: c_int = 0;
pub const O_WRONLY: c_int = 0o1;
pub const O_CREAT: c_int = 0o100;
pub const O_TRUNC: c_int = 0o1000;
pub const O_APPEND: c_int = 0o2000;
pub const EINTR: c_int = 4;
pub const EAGAIN: c_int = 11;
pub const EINVAL: c_int = 22;
pub const EPIPE: c_int = 32;
pub const SIGSEGV: c_int = 11;
pub const SIGPIPE: c_int = 13;
pub const SIG_DFL: usize = 0;
pub const SIG_IGN: usize = 1;
pub const SA_SIGINFO: c_int = 4;
pub const SA_ONSTACK: c_int = 0x0800_0000;
pub const SA_NODEFER: c_int = 0x4000_0000;
pub const RLIMIT_AS: c_int = 9;
pub const SC_PAGESIZE: c_int = 30;
pub const SC_PHYS_PAGES: c_int = 85;
pub const MADV_DONTNEED: c_int = 4;
pub const MADV_HUGEPAGE: c_int = 14;
pub const M_TRIM_THRESHOLD: c_int = -1;
pub const M_MMAP_THRESHOLD: c_int = -3;
pub const HUGE_PAGE: usize = 2 << 20;

#[repr(C)]
pub struct SignalAction {
    pub handler: extern "C" fn(c_int, &SignalInfo),
    pub mask: [u64; 16],
    pub flags: c_int,
    pub restorer: usize,
}

/// The start of a `siginfo_t`.
#[repr(C)]
pub struct SignalInfo {
    numbers: [c_int; 3],
    pub address: usize,
}

#[repr(C)]
pub struct SignalStack {
    pub start: usize,
    pub flags: c_int,
    pub size: usize,
}

#[repr(C)]
struct Poll {
    file: c_int,
    wanted: i16,
    found: i16,
}

unsafe extern "C" {
    pub safe fn exit(status: c_int) -> !;
    pub fn fflush(stream: *mut core::ffi::c_void) -> c_int;
    pub safe fn isatty(file: c_int) -> c_int;
    pub safe fn close(file: c_int) -> c_int;
    pub safe fn mallopt(option: c_int, value: c_int) -> c_int;
    pub safe fn sysconf(name: c_int) -> c_long;
    pub safe fn getrlimit(resource: c_int, limits: &mut [u64; 2]) -> c_int;
    pub safe fn clock_gettime(clock: c_int, time: &mut [i64; 2]) -> c_int;
    pub fn signal(signal: c_int, handler: usize) -> usize;
    pub fn sigaction(signal: c_int, action: &SignalAction, old: usize) -> c_int;
    pub fn sigaltstack(stack: &SignalStack, old: usize) -> c_int;
    pub fn mprotect(start: usize, size: usize, protection: c_int) -> c_int;
    pub fn madvise(start: usize, size: usize, advice: c_int) -> c_int;
    pub fn munmap(start: usize, size: usize) -> c_int;
    pub fn malloc(size: usize) -> *mut u8;
    pub fn free(memory: *mut u8);
    fn realloc(memory: *mut u8, size: usize) -> *mut u8;
    fn mmap(start: usize, size: usize, protection: c_int, flags: c_int, file: c_int, offset: i64) -> usize;
    fn open(path: *const c_char, flags: c_int, ...) -> c_int;
    fn fcntl(file: c_int, request: c_int, ...) -> c_int;
    fn access(path: *const c_char, mode: c_int) -> c_int;
    fn read(file: c_int, buffer: *mut u8, size: usize) -> isize;
    fn write(file: c_int, buffer: *const u8, size: usize) -> isize;
    fn poll(files: &mut Poll, count: u64, timeout: c_int) -> c_int;
    fn getenv(name: *const c_char) -> *const c_char;
    fn strerror(error: c_int) -> *const c_char;
    safe fn __errno_location() -> &'static c_int;
}

/// An `errno`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Error(pub c_int);

impl Error {
    pub fn last() -> Error {
        Error(*__errno_location())
    }

    pub fn text(self) -> &'static [u8] {
        // SAFETY: `strerror` always gives a C string, and it is used before the next call.
        unsafe { CStr::from_ptr(strerror(self.0)) }.to_bytes()
    }
}

pub fn environment(name: &CStr) -> Option<&'static [u8]> {
    // SAFETY: `getenv` gives null or a C string, and nothing changes the environment.
    unsafe { getenv(name.as_ptr()).as_ref().map(|text| CStr::from_ptr(text).to_bytes()) }
}

pub fn open_file(path: &CStr, flags: c_int) -> Result<c_int, Error> {
    // SAFETY: the path is a C string.
    let file = unsafe { open(path.as_ptr(), flags, 0o666) };
    if file < 0 { Err(Error::last()) } else { Ok(file) }
}

pub fn is_open(file: c_int) -> bool {
    const F_GETFD: c_int = 1;
    // SAFETY: this request takes no argument.
    unsafe { fcntl(file, F_GETFD) != -1 }
}

pub fn exists(path: &CStr) -> bool {
    // SAFETY: the path is a C string.
    unsafe { access(path.as_ptr(), 0) == 0 }
}

/// Repeats a transfer that was interrupted, and waits for the `poll` event if the file does not block.
fn transfer(file: c_int, event: i16, mut attempt: impl FnMut() -> isize) -> Result<usize, Error> {
    loop {
        match usize::try_from(attempt()).map_err(|_| Error::last()) {
            Err(Error(EINTR)) => {}
            // SAFETY: there is one entry.
            Err(Error(EAGAIN)) => _ = unsafe { poll(&mut Poll { file, wanted: event, found: 0 }, 1, -1) },
            result => return result,
        }
    }
}

pub fn read_some(file: c_int, buffer: &mut [u8]) -> Result<usize, Error> {
    // SAFETY: the buffer has this size.
    transfer(file, 1, || unsafe { read(file, buffer.as_mut_ptr(), buffer.len()) })
}

pub fn write_all(file: c_int, mut bytes: &[u8]) -> Result<(), Error> {
    while !bytes.is_empty() {
        // SAFETY: the slice has this size.
        bytes = &bytes[transfer(file, 4, || unsafe { write(file, bytes.as_ptr(), bytes.len()) })?..];
    }
    Ok(())
}

/// Maps zeros that take memory only once touched: at `start`, or anywhere if that is zero.
pub fn map(start: usize, size: usize) -> Option<usize> {
    const READ_WRITE: c_int = 3;
    const PRIVATE_ANONYMOUS_UNRESERVED: c_int = 0x2 | 0x20 | 0x4000;
    // SAFETY: without `MAP_FIXED`, no existing mapping is replaced.
    let found = unsafe { mmap(start, size, READ_WRITE, PRIVATE_ANONYMOUS_UNRESERVED, -1, 0) };
    (found != usize::MAX && (start == 0 || found == start)).then_some(found)
}

/// Asks for huge pages wherever whole ones fit in a range.
pub fn prefer_huge_pages(start: usize, end: usize) {
    let (start, end) = (start.next_multiple_of(HUGE_PAGE), end / HUGE_PAGE * HUGE_PAGE);
    if start < end {
        // SAFETY: this advice changes no contents.
        unsafe { madvise(start, end - start, MADV_HUGEPAGE) };
    }
}

/// The allocator of the runtime's own tables and buffers, none of which is aligned to more than `malloc` gives.
pub struct Malloc;

fn or_exhausted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() { super::limits::out_of_memory() } else { memory }
}

// SAFETY: the C library's allocator keeps this contract, for alignments up to 16.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: any size may be asked for.
        or_exhausted(unsafe { malloc(layout.size()) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, _: Layout) {
        // SAFETY: the memory came from `malloc`.
        unsafe { free(memory) }
    }

    unsafe fn realloc(&self, memory: *mut u8, _: Layout, size: usize) -> *mut u8 {
        // SAFETY: the memory came from `malloc`.
        or_exhausted(unsafe { realloc(memory, size) })
    }
}
