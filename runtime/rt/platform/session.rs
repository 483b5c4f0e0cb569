//! What a [session](super::super::session) needs of the system.

use core::ffi::c_void;

use modc_abi::session::SOCKET_VARIABLE;

use super::file::{Error, File};
use super::process::environment;

pub const INTERRUPT: u32 = libc::SIGINT as u32;

pub fn process() -> u32 {
    // SAFETY: it has no conditions.
    unsafe { libc::getpid() as u32 }
}

/// The socket to `modc repl`, of which the programs that this one starts then know nothing.
pub fn take_socket() -> Option<File> {
    let descriptor = core::str::from_utf8(environment(SOCKET_VARIABLE)?).ok()?.parse().ok()?;
    // SAFETY: there is one thread, and any number may be given as a descriptor.
    unsafe {
        libc::unsetenv(SOCKET_VARIABLE.as_ptr());
        (libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC) == 0).then_some(File(descriptor))
    }
}

/// The address of a C function or variable, or zero.
pub fn find(name: &[u8]) -> usize {
    // SAFETY: the name ends in a zero.
    unsafe { libc::dlsym(libc::RTLD_DEFAULT, [name, &[0]].concat().as_ptr().cast()) as usize }
}

/// Writes to the executable's memory, and leaves that writable unless it `is_code`.
///
/// # Safety
/// Nothing relies on the bytes that were there.
pub unsafe fn write(address: usize, bytes: &[u8], is_code: bool) -> Result<(), Error> {
    // SAFETY: the caller's promise. The pages may hold this very code, so they stay executable.
    unsafe {
        let start = address & !(libc::sysconf(libc::_SC_PAGESIZE) as usize - 1);
        let protect = |rights| match libc::mprotect(start as *mut c_void, address + bytes.len() - start, rights) {
            0 => Ok(()),
            _ => Err(Error::last()),
        };
        let rights = libc::PROT_READ | if is_code { libc::PROT_EXEC } else { libc::PROT_WRITE };
        protect(rights | libc::PROT_WRITE)?;
        core::ptr::copy_nonoverlapping(bytes.as_ptr(), address as *mut u8, bytes.len());
        #[cfg(target_arch = "aarch64")]
        {
            unsafe extern "C" {
                fn __clear_cache(start: usize, end: usize);
            }
            __clear_cache(address, address + bytes.len());
        }
        protect(rights)
    }
}
