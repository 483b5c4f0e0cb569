//! The events that compiled code polls for: signals, and the deaths of watched objects.

use core::cell::Cell;
use core::sync::atomic::AtomicU64;
use core::sync::atomic::Ordering::SeqCst;

use super::context::CONTEXT;
use super::global::Global;
use super::value::Value;

pub struct Interrupts {
    /// A bit for each signal that has come, counted from the first.
    signals: AtomicU64,
    /// A root of the collector. [`modc_abi::service::Service::OnInterrupt`] sets it before any request.
    pub handler: Cell<Value>,
}

globals! {
    pub static INTERRUPTS: Interrupts = Interrupts::new();
}

fn flag() -> &'static AtomicU64 {
    // SAFETY: it is an aligned word, which compiled code only reads.
    unsafe { AtomicU64::from_ptr(&raw mut (*CONTEXT.shared.get()).interrupted) }
}

impl Interrupts {
    const fn new() -> Interrupts {
        Interrupts { signals: AtomicU64::new(0), handler: Cell::new(Value::int(0)) }
    }

    pub fn request(&self) {
        flag().store(2, SeqCst);
    }

    /// [`modc_abi::service::Service::TakeInterrupt`]
    pub fn take(&self) -> Value {
        flag().store(0, SeqCst);
        self.handler.get()
    }

    /// It may be called from a signal's handler.
    pub fn note_signal(&self, signal: u32) {
        self.signals.fetch_or(1 << (signal - 1), SeqCst);
        self.request();
    }

    /// The lowest that was noted.
    pub fn take_signal(&self) -> Option<u32> {
        let noted = self.signals.try_update(SeqCst, SeqCst, |noted| Some(noted & noted.checked_sub(1)?));
        noted.ok().map(|noted| noted.trailing_zeros() + 1)
    }
}
