//! What modc's compiled code and its runtime agree on: how values look, and what the runtime offers.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.
#![no_std]

extern crate alloc;

pub mod argument;
pub mod bytes;
pub mod cgroup;
pub mod fault;
pub mod layout;
pub mod origins;
pub mod packing;
pub mod places;
pub mod samples;
pub mod service;
pub mod session;
pub mod value;

/// The source of each module here. The runtime is built outside the workspace, from a copy of them.
pub const SOURCES: [(&str, &str); 12] = [
    ("argument.rs", include_str!("argument.rs")),
    ("bytes.rs", include_str!("bytes.rs")),
    ("cgroup.rs", include_str!("cgroup.rs")),
    ("fault.rs", include_str!("fault.rs")),
    ("layout.rs", include_str!("layout.rs")),
    ("origins.rs", include_str!("origins.rs")),
    ("packing.rs", include_str!("packing.rs")),
    ("places.rs", include_str!("places.rs")),
    ("samples.rs", include_str!("samples.rs")),
    ("service.rs", include_str!("service.rs")),
    ("session.rs", include_str!("session.rs")),
    ("value.rs", include_str!("value.rs")),
];
