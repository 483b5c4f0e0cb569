//! Buffered standard output, and the report of a fatal error.

use alloc::boxed::Box;
use core::cell::Cell;
use core::ffi::c_int;
use core::mem::MaybeUninit;
use core::ptr::NonNull;

use super::global::Global;
use super::platform::file::{self, Error, File};
use super::platform::process;

const CAPACITY: usize = 64 << 10;

pub struct Output {
    /// Not a `RefCell`, since a stack overflow must flush it even in the middle of a `print`.
    buffer: Cell<NonNull<u8>>,
    length: Cell<usize>,
    is_terminal: Cell<bool>,
    /// Whether C's own buffer may hold output. That is older than anything in this one.
    c_has_run: Cell<bool>,
    /// Whether the program was started with `SIGPIPE` ignored, so that a closed pipe is a failure like any other.
    pub outlives_pipe: Cell<bool>,
}

globals! {
    pub static OUTPUT: Output = Output::new();
    /// Ending the program prints and allocates, so the code for that lies above this file and the heap.
    static STOP: Cell<fn(c_int) -> !> = Cell::new(process::exit);
}

impl Output {
    const fn new() -> Output {
        let buffer = Cell::new(NonNull::dangling());
        let [is_terminal, c_has_run, outlives_pipe] = [const { Cell::new(false) }; 3];
        Output { buffer, length: Cell::new(0), is_terminal, c_has_run, outlives_pipe }
    }
}

/// `stop` ends a program that cannot go on, with a status.
pub fn start(stop: fn(c_int) -> !) {
    STOP.set(stop);
    OUTPUT.buffer.set(NonNull::from(Box::leak(Box::<[u8; CAPACITY]>::new_uninit())).cast());
    OUTPUT.is_terminal.set(File::OUTPUT.is_terminal());
}

/// Frees the buffer.
///
/// # Safety
/// It follows [`start`], and nothing is printed before the next.
pub unsafe fn release() {
    // SAFETY: `start` leaked this box.
    drop(unsafe { Box::from_raw(OUTPUT.buffer.get().cast::<MaybeUninit<[u8; CAPACITY]>>().as_ptr()) });
}

pub fn print(bytes: &[u8]) {
    if bytes.len() > CAPACITY - OUTPUT.length.get() {
        flush();
        if bytes.len() >= CAPACITY {
            return write(bytes);
        }
    }
    let length = OUTPUT.length.get();
    // SAFETY: the bytes fit, and no reference to the buffer exists.
    unsafe { OUTPUT.buffer.get().add(length).as_ptr().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
    OUTPUT.length.set(length + bytes.len());
    if OUTPUT.is_terminal.get() && bytes.contains(&b'\n') {
        flush();
    }
}

/// [`modc_abi::service::Service::WriteOutput`]
pub fn write_through(bytes: &[u8]) -> Result<(), Error> {
    flush();
    match File::OUTPUT.write_all(bytes) {
        Err(Error::BROKEN_PIPE) if !OUTPUT.outlives_pipe.get() => stop(process::BROKEN_PIPE_STATUS),
        result => result,
    }
}

pub fn before_c() {
    if OUTPUT.length.get() > 0 {
        flush();
    }
    OUTPUT.c_has_run.set(true);
}

pub fn flush() {
    if OUTPUT.c_has_run.take() {
        file::flush_c_streams();
    }
    // SAFETY: so much of the buffer is filled, and nothing writes to it meanwhile.
    write(unsafe { core::slice::from_raw_parts(OUTPUT.buffer.get().as_ptr(), OUTPUT.length.take()) });
}

fn write(bytes: &[u8]) {
    match File::OUTPUT.write_all(bytes) {
        Ok(()) => {}
        Err(Error::BROKEN_PIPE) => stop(process::BROKEN_PIPE_STATUS),
        Err(error) => die(&[b"cannot write to standard output: ", error.text()]),
    }
}

/// Writes to standard error, after what the program has printed.
pub fn print_error(parts: &[&[u8]]) {
    flush();
    for part in parts {
        // There is nowhere to report a failure.
        _ = File::ERROR.write_all(part);
    }
}

pub fn stop(status: c_int) -> ! {
    STOP.get()(status)
}

pub fn die(message: &[&[u8]]) -> ! {
    print_error(message);
    print_error(&[b"\n"]);
    stop(1)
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
