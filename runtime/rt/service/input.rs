//! Standard input and files.

use alloc::vec::Vec;
use core::cell::RefCell;
use core::ffi::c_int;

use super::super::value::Value;
use super::super::{Global, exception, heap, output, sys};
use super::Outcome;

const STDIN: c_int = 0;
const CHUNK: usize = 64 << 10;

/// Bytes from a file. Those from `start` to `end` have been read and not yet used.
struct Buffer {
    bytes: Vec<u8>,
    start: usize,
    end: usize,
}

static INPUT: Global<RefCell<Buffer>> = Global(RefCell::new(Buffer::new()));

impl Buffer {
    const fn new() -> Buffer {
        Buffer { bytes: Vec::new(), start: 0, end: 0 }
    }

    fn unused(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    /// Reads more, and tells whether there was any.
    fn refill(&mut self, file: c_int) -> Result<bool, sys::Error> {
        if self.start > 0 {
            self.bytes.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        self.bytes.resize(self.end + CHUNK, 0);
        let count = sys::read_some(file, &mut self.bytes[self.end..])?;
        self.end += count;
        Ok(count > 0)
    }

    fn take_all(&mut self, file: c_int) -> Result<Value, sys::Error> {
        while self.refill(file)? {}
        Ok(heap::copy_string(core::mem::replace(self, Buffer::new()).unused()))
    }
}

fn input_failure(error: sys::Error) -> Value {
    exception::failure(b"standard input", error.text())
}

pub fn read_line() -> Outcome {
    let mut input = INPUT.borrow_mut();
    let mut searched = 0;
    let (line, length) = loop {
        if let Some(offset) = input.unused()[searched..].iter().position(|&byte| byte == b'\n') {
            let line = &input.unused()[..searched + offset];
            break (line.strip_suffix(b"\r").unwrap_or(line), line.len() + 1);
        }
        searched = input.unused().len();
        // Whoever is to answer must first see the question.
        output::flush();
        match input.refill(STDIN).map_err(input_failure)? {
            true => {}
            false if searched == 0 => return Ok(Value::FALSE),
            false => break (input.unused(), searched),
        }
    };
    let line = heap::copy_string(line);
    input.start += length;
    Ok(line)
}

pub fn read_all() -> Outcome {
    output::flush();
    INPUT.borrow_mut().take_all(STDIN).map_err(input_failure)
}

/// `action` must not allocate unless it succeeds.
fn with_file(path: Value, flags: c_int, action: impl FnOnce(c_int) -> Result<Value, sys::Error>) -> Outcome {
    let opened = path.as_c_string().ok_or(sys::Error(sys::EINVAL)).and_then(|path| sys::open_file(path, flags));
    let result = opened.and_then(|file| {
        let result = action(file);
        let is_lost = sys::close(file) != 0 && flags != sys::O_RDONLY;
        if is_lost { result.and(Err(sys::Error::last())) } else { result }
    });
    result.map_err(|error| exception::failure(path.bytes(), error.text()))
}

pub fn read_file(path: Value) -> Outcome {
    with_file(path, sys::O_RDONLY, |file| Buffer::new().take_all(file))
}

/// `mode` says whether to truncate or to append.
pub fn write_file(path: Value, text: Value, mode: c_int) -> Outcome {
    // The path may name standard output.
    output::flush();
    with_file(path, sys::O_WRONLY | sys::O_CREAT | mode, |file| {
        sys::write_all(file, text.bytes()).map(|()| Value::UNIT)
    })
}
