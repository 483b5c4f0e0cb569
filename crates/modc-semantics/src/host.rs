//! What the interpreter is given of the world around a program, and how the program ended.

use std::io::{BufRead, Write};

use modc_ir::Site;

/// The world that a program runs in. Files, the clock and the environment are those of the process.
pub struct Host<'a> {
    /// Without the program's name.
    pub args: Vec<Vec<u8>>,
    pub stdin: &'a mut dyn BufRead,
    pub stdout: &'a mut dyn Write,
    pub stderr: &'a mut dyn Write,
    /// How many more calls the program may make, if that is limited. Core has no other way to loop.
    pub fuel: Option<u64>,
}

/// How a program ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// With this status. One that exhausts its stack or its heap has said so on standard error.
    Exited(i32),
    /// Nothing caught a value. It has not been reported.
    Uncaught {
        /// As `show` gives it, with U+FFFD for bytes that are not UTF-8.
        shown: String,
        /// The first line of the report instead, if the program had set a function to word it.
        described: Option<String>,
        /// The start of it, for the argument that may follow that line.
        datum: Box<modc_abi::argument::Datum>,
        /// Where it was first raised, or the user's call of the library that raised it.
        site: Option<Site>,
    },
    OutOfFuel,
}
