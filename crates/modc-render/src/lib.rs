//! Turns what the driver finds into text and JSON, for the `modc` command and for the plugin. It prints nothing.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

pub mod diagnostics;
pub mod explain;
pub mod place;
pub mod report;
