//! The runtime's global variables. Each file declares its own, and a library's end resets them all.
//!
//! They are local to the executable or library that the runtime is linked into, so two libraries in one process have a
//! set each.

use core::cell::{RefCell, UnsafeCell};
use core::ops::Deref;

/// A static that may hold cells.
#[repr(transparent)]
pub struct Global<T>(UnsafeCell<T>);

// SAFETY: the gate lets one thread in at a time. Signal handlers touch only atomic words, or else end the program.
unsafe impl<T> Sync for Global<T> {}

impl<T> Global<T> {
    pub const fn new(value: T) -> Global<T> {
        Global(UnsafeCell::new(value))
    }

    /// # Safety
    /// Nothing refers to what it holds.
    pub unsafe fn reset_to(&self, value: T) {
        // SAFETY: the caller's promise.
        drop(unsafe { self.0.get().replace(value) });
    }
}

impl<T: Default> Global<RefCell<T>> {
    /// Ends a borrow that will never be given back. What the cell held is leaked, since it may be half changed.
    ///
    /// # Safety
    /// No code that has borrowed it runs again.
    pub unsafe fn take_back(&self) {
        if self.try_borrow_mut().is_err() {
            // SAFETY: the caller's promise.
            unsafe { self.0.get().write(RefCell::default()) };
        }
    }
}

impl<T> Deref for Global<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: only `reset_to` and `take_back` write to it, and no reference is used after those.
        unsafe { &*self.0.get() }
    }
}

/// Declares a file's globals, and a function `reset` that gives them their first values again. A library's end must
/// call that, and the warning about dead code says so if it does not.
macro_rules! globals {
    ($($(#[$attribute:meta])* $visibility:vis static $name:ident: $type:ty = $first:expr;)*) => {
        $($(#[$attribute])* $visibility static $name: Global<$type> = Global::new($first);)*

        /// # Safety
        /// Nothing refers to what this file's globals hold.
        pub unsafe fn reset() {
            $(
                let first: $type = $first;
                // SAFETY: the caller's promise.
                unsafe { $name.reset_to(first) };
            )*
        }
    };
}
