//! Files, by their descriptors.

use alloc::ffi::CString;
use alloc::vec::Vec;
use core::ffi::{CStr, c_int, c_short};

#[derive(Clone, Copy)]
pub struct File(pub(super) c_int);

/// What a file is opened for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Read,
    Truncate,
    Append,
}

/// An `errno`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Error(pub c_int);

impl Error {
    pub const INVALID: Error = Error(libc::EINVAL);
    pub const BROKEN_PIPE: Error = Error(libc::EPIPE);

    pub fn last() -> Error {
        Error(super::shims::errno())
    }

    pub fn text(self) -> &'static [u8] {
        // SAFETY: `strerror` always gives a C string, and it is used before the next call.
        unsafe { CStr::from_ptr(libc::strerror(self.0)) }.to_bytes()
    }
}

impl File {
    pub const INPUT: File = File(libc::STDIN_FILENO);
    pub const OUTPUT: File = File(libc::STDOUT_FILENO);
    pub const ERROR: File = File(libc::STDERR_FILENO);

    pub fn open(path: &CStr, mode: Mode) -> Result<File, Error> {
        let flags = match mode {
            Mode::Read => libc::O_RDONLY,
            Mode::Truncate => libc::O_WRONLY | libc::O_CREAT | libc::O_TRUNC,
            Mode::Append => libc::O_WRONLY | libc::O_CREAT | libc::O_APPEND,
        };
        open(path, flags)
    }

    /// Makes an empty file to append to. Its number is out of the program's way, and no child gets it.
    pub fn open_aside(path: &CStr) -> Result<File, Error> {
        const FAR: c_int = 200;
        let file = open(path, libc::O_WRONLY | libc::O_CREAT | libc::O_TRUNC | libc::O_APPEND | libc::O_CLOEXEC)?;
        // SAFETY: this request takes a number.
        match unsafe { libc::fcntl(file.0, libc::F_DUPFD_CLOEXEC, FAR) } {
            -1 => Ok(file),
            far => file.close().map(|()| File(far)),
        }
    }

    pub fn close(self) -> Result<(), Error> {
        // SAFETY: closing touches no memory.
        if unsafe { libc::close(self.0) } == 0 { Ok(()) } else { Err(Error::last()) }
    }

    pub fn is_terminal(self) -> bool {
        // SAFETY: any number may be asked about.
        unsafe { libc::isatty(self.0) == 1 }
    }

    pub fn read_some(self, buffer: &mut [u8]) -> Result<usize, Error> {
        // SAFETY: the buffer has this size.
        self.transfer(libc::POLLIN, || unsafe { libc::read(self.0, buffer.as_mut_ptr().cast(), buffer.len()) })
    }

    pub fn write_all(self, mut bytes: &[u8]) -> Result<(), Error> {
        while !bytes.is_empty() {
            // SAFETY: the slice has this size.
            let write = || unsafe { libc::write(self.0, bytes.as_ptr().cast(), bytes.len()) };
            bytes = &bytes[self.transfer(libc::POLLOUT, write)?..];
        }
        Ok(())
    }

    /// Repeats a transfer that was interrupted, and waits for the `poll` event if the file does not block.
    fn transfer(self, events: c_short, mut attempt: impl FnMut() -> isize) -> Result<usize, Error> {
        loop {
            match usize::try_from(attempt()).map_err(|_| Error::last()) {
                Err(Error(libc::EINTR)) => {}
                Err(Error(libc::EAGAIN)) => {
                    // SAFETY: there is one entry.
                    unsafe { libc::poll(&mut libc::pollfd { fd: self.0, events, revents: 0 }, 1, -1) };
                }
                result => return result,
            }
        }
    }
}

fn open(path: &CStr, flags: c_int) -> Result<File, Error> {
    // SAFETY: the path is a C string.
    let file = unsafe { libc::open(path.as_ptr(), flags, 0o666) };
    if file < 0 { Err(Error::last()) } else { Ok(File(file)) }
}

pub fn exists(path: &CStr) -> bool {
    // SAFETY: the path is a C string.
    unsafe { libc::access(path.as_ptr(), libc::F_OK) == 0 }
}

pub fn remove(path: &CStr) -> Result<(), Error> {
    // SAFETY: the path is a C string.
    if unsafe { libc::unlink(path.as_ptr()) } == 0 { Ok(()) } else { Err(Error::last()) }
}

/// The text of one of the system's own small files.
pub(super) fn contents(path: &[u8]) -> Option<Vec<u8>> {
    let file = File::open(&CString::new(path).ok()?, Mode::Read).ok()?;
    let (mut text, mut buffer) = (Vec::new(), [0; 4096]);
    while let Ok(count @ 1..) = file.read_some(&mut buffer) {
        text.extend_from_slice(&buffer[..count]);
    }
    _ = file.close();
    Some(text)
}

/// The first file that a program opens would take the number of a closed standard stream, and get its output. So each
/// such number is held by a file that is open in the other direction, where a transfer fails as it would have.
pub(super) fn hold_closed_streams() {
    let streams = [(File::INPUT, libc::O_WRONLY), (File::OUTPUT, libc::O_RDONLY), (File::ERROR, libc::O_RDONLY)];
    for (file, direction) in streams {
        // SAFETY: this request takes no argument.
        if unsafe { libc::fcntl(file.0, libc::F_GETFD) } == -1 {
            // A new file gets the lowest free number. A bare `chroot` has no devices.
            _ = open(c"/dev/null", direction).or_else(|_| open(c"/", libc::O_RDONLY));
        }
    }
}

/// Writes out what C's own streams hold.
pub fn flush_c_streams() {
    // SAFETY: a null pointer stands for every stream.
    unsafe { libc::fflush(core::ptr::null_mut()) };
}
