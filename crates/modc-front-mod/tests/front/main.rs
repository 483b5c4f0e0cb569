//! Tests of the front end, which run its output in the reference interpreter.

mod interface;
mod matching;
mod robustness;
mod running;
mod scale;
mod snapshots;
mod support;
