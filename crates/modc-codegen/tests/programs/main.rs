//! Programs of the first-order IR, built here, linked with the runtime and run. They reach forms of code that the
//! optimiser produces only now and then.

mod arithmetic;
mod build;
mod frames;
mod linking;
mod matching;
mod registers;
