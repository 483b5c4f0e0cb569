//! The contexts that tell the instances and the closures of one function apart.

use serde::{Deserialize, Serialize};

use crate::copying::Level;

/// Combines two hashes. Keys are made only of names and ordinals, so they are the same in every run.
pub(crate) fn mix(a: u64, b: u64) -> u64 {
    xxhash_rust::xxh3::xxh3_64_with_seed(&b.to_le_bytes(), a)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Context {
    /// With the function, it identifies an instance or a closure.
    pub key: u64,
    /// The part of the key that calls pass on: the module, or under `auto` the scope that recursion returns to.
    pub scope: u64,
    /// The index of the module that gets the code, or `None` for the module that defines it.
    pub owner: Option<usize>,
    /// Whether the code runs on behalf of unknown callers.
    pub generic: bool,
    /// Within a copy that splitting made, the level for further copies.
    pub level: Option<Level>,
    /// For call strings: the string, and the key and environment of the running closure.
    pub calls: u32,
    pub closure: u64,
    pub environment: u32,
}

impl Context {
    pub(crate) fn new(key: u64, owner: Option<usize>, generic: bool) -> Context {
        Context { key, scope: key, owner, generic, level: None, calls: 0, closure: key, environment: 0 }
    }
}

/// The context in which a closure was made.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct ClosureContext {
    pub context: Context,
    /// It stands for a function that is already running, so a call of it makes no new context.
    pub is_running: bool,
}
