//! Buffered standard output, and the end of the program.

use core::cell::{Cell, UnsafeCell};
use core::ffi::c_int;

use super::{Global, end, sys, tables};

const STDOUT: c_int = 1;
const STDERR: c_int = 2;
const CAPACITY: usize = 64 << 10;

/// Not a `RefCell`, since a stack overflow must flush it even in the middle of a `print`.
static BUFFER: Global<UnsafeCell<[u8; CAPACITY]>> = Global(UnsafeCell::new([0; CAPACITY]));
static LENGTH: Global<Cell<usize>> = Global(Cell::new(0));
static IS_TERMINAL: Global<Cell<bool>> = Global(Cell::new(false));
/// Whether C's own buffer may hold output. That is older than anything in [`BUFFER`].
static C_HAS_RUN: Global<Cell<bool>> = Global(Cell::new(false));

#[unsafe(export_name = "modc_rt_counts")]
static COUNTS: Global<Cell<[i64; 4]>> = Global(Cell::new([0; 4]));

pub fn start() {
    IS_TERMINAL.set(sys::isatty(STDOUT) == 1);
    // SAFETY: this installs no handler. A write to a closed pipe then fails, and the program ends in good order.
    unsafe { sys::signal(sys::SIGPIPE, sys::SIG_IGN) };
}

pub fn print(bytes: &[u8]) {
    if bytes.len() > CAPACITY - LENGTH.get() {
        flush();
        if bytes.len() >= CAPACITY {
            return write(bytes);
        }
    }
    // SAFETY: the bytes fit, and no reference to the buffer exists.
    unsafe { BUFFER.get().cast::<u8>().add(LENGTH.get()).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
    LENGTH.set(LENGTH.get() + bytes.len());
    if IS_TERMINAL.get() && bytes.contains(&b'\n') {
        flush();
    }
}

pub fn print_byte(byte: u8) {
    if LENGTH.get() == CAPACITY || IS_TERMINAL.get() {
        return print(&[byte]);
    }
    // SAFETY: the byte fits, and no reference to the buffer exists.
    unsafe { BUFFER.get().cast::<u8>().add(LENGTH.replace(LENGTH.get() + 1)).write(byte) };
}

#[unsafe(export_name = "modc_rt_before_c")]
extern "C" fn before_c() {
    if LENGTH.get() > 0 {
        flush();
    }
    C_HAS_RUN.set(true);
}

pub fn flush() {
    if C_HAS_RUN.take() {
        // SAFETY: a null pointer stands for every stream.
        unsafe { sys::fflush(core::ptr::null_mut()) };
    }
    // SAFETY: nothing writes to the buffer meanwhile.
    let buffer = unsafe { &*BUFFER.get() };
    write(&buffer[..LENGTH.take()]);
}

fn write(bytes: &[u8]) {
    match sys::write_all(STDOUT, bytes) {
        Ok(()) => {}
        // As a shell reports an end by the signal.
        Err(sys::Error(sys::EPIPE)) => end::stop(128 + sys::SIGPIPE),
        Err(error) => die(&[b"cannot write to standard output: ", error.text()]),
    }
}

/// Writes to standard error, after what the program has printed.
pub fn print_error(parts: &[&[u8]]) {
    flush();
    for part in parts {
        // There is nowhere to report a failure.
        _ = sys::write_all(STDERR, part);
    }
}

pub fn die(message: &[&[u8]]) -> ! {
    print_error(message);
    print_error(&[b"\n"]);
    end::stop(1)
}

pub fn finish(status: c_int) -> ! {
    flush();
    if tables::counts_calls() {
        let labels: [&[u8]; 4] = [b"calls: direct=", b" dispatched=", b" table=", b" indirect="];
        for (label, count) in labels.into_iter().zip(COUNTS.get()) {
            print_error(&[label, decimal(count, &mut [0; 20])]);
        }
        print_error(&[b"\n"]);
    }
    sys::exit(status)
}

/// Writes a number at the end of `buffer`.
pub fn decimal(number: i64, buffer: &mut [u8; 20]) -> &[u8] {
    let (mut rest, mut start) = (number.unsigned_abs(), buffer.len());
    while rest > 0 || start == buffer.len() {
        start -= 1;
        buffer[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    if number < 0 {
        start -= 1;
        buffer[start] = b'-';
    }
    &buffer[start..]
}
