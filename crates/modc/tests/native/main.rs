//! modc among native tools: debuggers, C libraries, linkers, limits, signals and other processors.

#[path = "../support/mod.rs"]
mod support;

mod backtraces;
mod big;
mod callbacks;
mod copies;
mod debugging;
mod foreign;
mod heap;
mod import;
mod kernels;
mod libraries;
mod limits;
mod linkers;
mod listings;
mod signals;
mod streams;
mod system;
mod targets;
