//! How `modc repl` talks to the program that it keeps running.
//!
//! Such a program is a *session*, and runs in *steps*. After each it sends the result of the function of
//! [`AfterStep`](super::service::Service::AfterStep), and then serves requests until one starts the next step. Its heap
//! stands still meanwhile. When the socket is closed, it ends as any program does.
//!
//! Both sides send words of 64 bits, low byte first, and *texts*, which are a word for the length and then the bytes.
//! A request is its number, a word and a text. The answer to one is a word and a text.

use core::ffi::CStr;

/// The environment variable with the number of the socket's descriptor.
pub const SOCKET_VARIABLE: &CStr = c"MODC_SESSION_SOCKET";

/// How many bytes of an object [`Request::Inspect`] gives at most.
pub const MAX_INSPECTED: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    /// Writes the text at a distance from the [directory](super::layout::Directory). Answers zero, or `errno`.
    WriteCode,
    WriteData,
    /// Answers the address of the C symbol that the text names, or zero.
    Find,
    /// Takes a pointer. Answers the object's header, and what follows that.
    Inspect,
    /// Takes the value of a constructor, and answers its name.
    Name,
    /// Starts the directory's `main`. The answer comes as the step ends.
    Run,
}

impl Request {
    pub const ALL: [Request; 6] =
        [Request::WriteCode, Request::WriteData, Request::Find, Request::Inspect, Request::Name, Request::Run];
}
