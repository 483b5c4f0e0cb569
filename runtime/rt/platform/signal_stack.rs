//! The stacks on which threads report an overflow of the runtime's. Each thread needs its own.

use core::cell::Cell;
use core::ffi::c_void;
use core::ops::Range;
use core::{mem, ptr};

use super::super::global::Global;
use super::memory;

pub const SIZE: usize = 64 << 10;

/// Stands for a stack that the thread had already.
const FOREIGN: *mut c_void = ptr::without_provenance_mut(1);

/// Has the current thread's handlers run on `stack`.
///
/// # Safety
/// `stack` is mapped, and has no other use.
pub unsafe fn install(stack: Range<usize>) {
    let stack = libc::stack_t { ss_sp: stack.start as *mut c_void, ss_flags: 0, ss_size: stack.len() };
    // SAFETY: the caller's promise.
    unsafe { libc::sigaltstack(&stack, ptr::null_mut()) };
}

fn current() -> Option<*mut c_void> {
    // SAFETY: zeros are a valid `stack_t`, and the call writes only that.
    unsafe {
        let mut stack: libc::stack_t = mem::zeroed();
        libc::sigaltstack(ptr::null(), &mut stack);
        (stack.ss_flags & libc::SS_DISABLE == 0).then_some(stack.ss_sp)
    }
}

/// Remembers which threads have been looked at, so that a call of a library asks the system nothing.
pub struct SignalStacks(Cell<Option<libc::pthread_key_t>>);

globals! {
    pub static SIGNAL_STACKS: SignalStacks = SignalStacks::new();
}

impl SignalStacks {
    const fn new() -> SignalStacks {
        SignalStacks(Cell::new(None))
    }

    pub fn start(&self) {
        let mut key = 0;
        // SAFETY: it writes only the key.
        self.0.set((unsafe { libc::pthread_key_create(&mut key, Some(remove)) } == 0).then_some(key));
    }

    /// Gives the current thread a stack, unless it has one.
    pub fn provide(&self) {
        // SAFETY: the key exists, and a stack that is installed was just mapped.
        unsafe {
            let Some(key) = self.0.get().filter(|&key| libc::pthread_getspecific(key).is_null()) else { return };
            let own = current().is_none().then(|| memory::map(SIZE)).flatten();
            libc::pthread_setspecific(key, own.as_ref().map_or(FOREIGN, |stack| stack.start as *mut c_void));
            own.into_iter().for_each(|stack| install(stack));
        }
    }
}

/// The threads keep their stacks, on which another library may have come to rely.
impl Drop for SignalStacks {
    fn drop(&mut self) {
        // SAFETY: the key exists, and is not used again.
        self.0.get().into_iter().for_each(|key| _ = unsafe { libc::pthread_key_delete(key) });
    }
}

/// Runs as a thread ends.
unsafe extern "C" fn remove(stack: *mut c_void) {
    let none = libc::stack_t { ss_sp: ptr::null_mut(), ss_flags: libc::SS_DISABLE, ss_size: SIZE };
    // SAFETY: the stack is one that `provide` mapped, and it goes only once the system has forgotten it.
    unsafe {
        if stack != FOREIGN && (current() != Some(stack) || libc::sigaltstack(&none, ptr::null_mut()) == 0) {
            memory::unmap(stack.addr()..stack.addr() + SIZE);
        }
    }
}
