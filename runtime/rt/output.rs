//! Buffered standard output, and the end of the program.

use alloc::boxed::Box;
use core::cell::Cell;
use core::ffi::c_int;
use core::mem::MaybeUninit;
use core::ptr::NonNull;

use super::context::CONTEXT;
use super::platform::file::{self, Error, File};
use super::platform::process;
use super::{end, gate, heap, tables};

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

impl Output {
    pub const fn new() -> Output {
        let buffer = Cell::new(NonNull::dangling());
        let [is_terminal, c_has_run, outlives_pipe] = [const { Cell::new(false) }; 3];
        Output { buffer, length: Cell::new(0), is_terminal, c_has_run, outlives_pipe }
    }
}

pub fn start() {
    CONTEXT.output.buffer.set(NonNull::from(Box::leak(Box::<[u8; CAPACITY]>::new_uninit())).cast());
    CONTEXT.output.is_terminal.set(File::OUTPUT.is_terminal());
}

/// Frees the buffer.
///
/// # Safety
/// It follows [`start`], and nothing is printed before the next.
pub unsafe fn release() {
    // SAFETY: `start` leaked this box.
    drop(unsafe { Box::from_raw(CONTEXT.output.buffer.get().cast::<MaybeUninit<[u8; CAPACITY]>>().as_ptr()) });
}

pub fn print(bytes: &[u8]) {
    if bytes.len() > CAPACITY - CONTEXT.output.length.get() {
        flush();
        if bytes.len() >= CAPACITY {
            return write(bytes);
        }
    }
    let length = CONTEXT.output.length.get();
    // SAFETY: the bytes fit, and no reference to the buffer exists.
    unsafe { CONTEXT.output.buffer.get().add(length).as_ptr().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
    CONTEXT.output.length.set(length + bytes.len());
    if CONTEXT.output.is_terminal.get() && bytes.contains(&b'\n') {
        flush();
    }
}

/// [`modc_abi::service::Service::WriteOutput`]
pub fn write_through(bytes: &[u8]) -> Result<(), Error> {
    flush();
    match File::OUTPUT.write_all(bytes) {
        Err(Error::BROKEN_PIPE) if !CONTEXT.output.outlives_pipe.get() => end::stop(process::BROKEN_PIPE_STATUS),
        result => result,
    }
}

pub fn before_c() {
    if CONTEXT.output.length.get() > 0 {
        flush();
    }
    CONTEXT.output.c_has_run.set(true);
}

pub fn flush() {
    if CONTEXT.output.c_has_run.take() {
        file::flush_c_streams();
    }
    // SAFETY: so much of the buffer is filled, and nothing writes to it meanwhile.
    write(unsafe { core::slice::from_raw_parts(CONTEXT.output.buffer.get().as_ptr(), CONTEXT.output.length.take()) });
}

fn write(bytes: &[u8]) {
    match File::OUTPUT.write_all(bytes) {
        Ok(()) => {}
        Err(Error::BROKEN_PIPE) => end::stop(process::BROKEN_PIPE_STATUS),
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

pub fn die(message: &[&[u8]]) -> ! {
    print_error(message);
    print_error(&[b"\n"]);
    end::stop(1)
}

pub fn finish(status: c_int) -> ! {
    conclude();
    gate::set_state(gate::State::Ended);
    process::exit(status)
}

/// Writes what is left to be written.
pub fn conclude() {
    flush();
    print_error(&[&end::unreported(), &heap::summary()]);
    if tables::counts_calls() {
        let labels: [&[u8]; 4] = [b"calls: direct=", b" dispatched=", b" table=", b" indirect="];
        // SAFETY: no compiled code runs meanwhile.
        let counts = unsafe { (*CONTEXT.shared.get()).counts };
        for (label, count) in labels.into_iter().zip(counts) {
            print_error(&[label, decimal(count, &mut [0; 20])]);
        }
        print_error(&[b"\n"]);
    }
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
