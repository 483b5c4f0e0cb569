//! The buffers that services keep between calls.

use super::{alike, equal, input, show};

/// Frees them for the code that runs after a service was cut short, as when the stack overflowed in it.
///
/// # Safety
/// No service that is under way runs again.
pub unsafe fn take_back() {
    // SAFETY: the caller's promise.
    unsafe {
        alike::PENDING.take_back();
        equal::PENDING.take_back();
        input::INPUT.take_back();
        show::SHOWN.take_back();
    }
}
