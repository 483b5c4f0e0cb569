//! Standard input and files.

use alloc::vec::Vec;
use core::cell::RefCell;

use super::super::exception::{self, Outcome};
use super::super::global::Global;
use super::super::platform::file::{self, Error, File, Mode};
use super::super::value::Value;
use super::super::{heap, output};

const CHUNK: usize = 64 << 10;

/// Bytes from a file. Those from `start` to `end` have been read and not yet used.
#[derive(Default)]
pub(super) struct Buffer {
    bytes: Vec<u8>,
    start: usize,
    end: usize,
}

globals! {
    pub(super) static INPUT: RefCell<Buffer> = RefCell::new(Buffer::new());
}

impl Buffer {
    const fn new() -> Buffer {
        Buffer { bytes: Vec::new(), start: 0, end: 0 }
    }

    fn unused(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    /// Reads more, and tells whether there was any.
    fn refill(&mut self, file: File) -> Result<bool, Error> {
        if self.start > 0 {
            self.bytes.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        self.bytes.resize(self.end + CHUNK, 0);
        let count = file.read_some(&mut self.bytes[self.end..])?;
        self.end += count;
        Ok(count > 0)
    }

    fn take_all(&mut self, file: File) -> Result<Value, Error> {
        while self.refill(file)? {}
        Ok(heap::copy_string(core::mem::replace(self, Buffer::new()).unused()))
    }
}

fn input_failure(error: Error) -> Value {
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
        match input.refill(File::INPUT).map_err(input_failure)? {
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
    INPUT.borrow_mut().take_all(File::INPUT).map_err(input_failure)
}

/// `action` must not allocate unless it succeeds.
fn with_file(path: Value, mode: Mode, action: impl FnOnce(File) -> Result<Value, Error>) -> Outcome {
    let opened = path.as_c_string().ok_or(Error::INVALID).and_then(|path| File::open(path, mode));
    let result = opened.and_then(|file| {
        let result = action(file);
        let closed = file.close();
        if mode == Mode::Read { result } else { result.and_then(|value| closed.map(|()| value)) }
    });
    result.map_err(|error| exception::failure(path.bytes(), error.text()))
}

pub fn read_file(path: Value) -> Outcome {
    with_file(path, Mode::Read, |file| Buffer::new().take_all(file))
}

pub fn remove_file(path: Value) -> Outcome {
    let removed = path.as_c_string().ok_or(Error::INVALID).and_then(file::remove);
    removed.map(|()| Value::UNIT).map_err(|error| exception::failure(path.bytes(), error.text()))
}

pub fn write_file(path: Value, text: Value, mode: Mode) -> Outcome {
    // The path may name standard output.
    output::flush();
    with_file(path, mode, |file| file.write_all(text.bytes()).map(|()| Value::UNIT))
}
