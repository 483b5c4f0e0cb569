//! What passes between the server's threads.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use lsp_server::Message;
use modc_driver::Progress;

use super::flows;

pub(super) enum Event {
    Message(Message),
    DryRunDone(flows::Job, flows::JobResult),
    /// The editor has gone.
    Closed,
}

/// What the thread that reads shares with the one that works.
#[derive(Default)]
pub(super) struct Inbox {
    pub waiting: AtomicUsize,
    /// Whether the work at hand gives way to a message.
    pub is_idle_work: AtomicBool,
}

impl Progress for Inbox {
    fn is_cancelled(&self) -> bool {
        self.is_idle_work.load(Ordering::Relaxed) && self.waiting.load(Ordering::Relaxed) > 0
    }
}
