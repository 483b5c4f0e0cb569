//! An evaluator for the part of Standard ML that [`Functors`](crate::Functors) writes.
//!
//! `modc run --interpret` shares the compiler's front end, so it cannot show a fault there. This shares nothing. It
//! follows the dynamic semantics in chapters 6 and 7 of the Definition, where types mean nothing and a signature only
//! cuts a structure down. It takes the text to be well typed, and panics on what it does not know.

mod declarations;
mod expressions;
mod parse;
mod syntax;
mod tokens;
mod value;

use std::collections::HashMap;

use syntax::{Functor, Spec};
use value::{Env, Stop};

/// What a run printed, and how many functor applications it evaluated.
pub struct Outcome {
    pub output: String,
    pub applications: usize,
}

/// Signatures and functors must have names of their own, since each kind has one table.
#[derive(Default)]
struct Evaluator<'a> {
    signatures: HashMap<&'a str, &'a [Spec<'a>]>,
    functors: HashMap<&'a str, (&'a Functor<'a>, Env<'a>)>,
    exceptions: usize,
    applications: usize,
    calls_left: usize,
    output: String,
}

/// Runs the sources in order. Gives nothing if that takes more than this many calls.
pub fn evaluate<'a>(sources: impl Iterator<Item = &'a str>, calls: usize) -> Option<Outcome> {
    let sources = [include_str!("../../functors/library.sml")].into_iter().chain(sources);
    let program: Vec<_> = sources.flat_map(parse::program).collect();
    let mut evaluator = Evaluator { calls_left: calls, ..Evaluator::default() };
    match evaluator.declare_all(&program, &Env::default()) {
        Ok(_) => Some(Outcome { output: evaluator.output, applications: evaluator.applications }),
        Err(Stop::TooLong) => None,
        Err(Stop::Raised(_)) => panic!("nothing handles an exception, after this output:\n{}", evaluator.output),
    }
}
