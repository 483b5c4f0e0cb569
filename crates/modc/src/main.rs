//! The `modc` command: reads the command line, calls the driver, and renders what comes back.

// From the command line to the driver.
mod arguments;
mod cli;
mod commands;
mod language;
mod shared_flags;
mod user_cache;

// The commands that do more than call the driver.
mod analyze;
mod compare;
mod deps;
mod explain_command;
mod lsp;
mod mlton;
mod profile;
mod repl;
mod run;
mod watch;

// What they print.
mod console;
mod product;

#[cfg(test)]
mod resident_tests;

use std::process::ExitCode;

use clap::Parser;
use modc_render::{diagnostics, explain, place, report};

use crate::cli::Cli;
use crate::console::Console;

/// The passes make and drop many small tables, which takes a fifth of their time with the C library's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    ExitCode::from(match arguments::read() {
        Ok(ref words) if let Some(arguments) = mlton::arguments(words) => mlton::main(arguments),
        Ok(words) => {
            let cli = Cli::parse_from(words);
            commands::in_console(&cli, |console| commands::execute(&cli, console))
        }
        Err(error) => Console::new(Default::default(), Default::default()).fail(&error),
    })
}
