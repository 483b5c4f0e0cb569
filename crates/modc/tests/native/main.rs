//! modc among native tools: debuggers, C libraries and other processors.

#[path = "../support/mod.rs"]
mod support;

mod debugging;
mod foreign;
mod targets;
