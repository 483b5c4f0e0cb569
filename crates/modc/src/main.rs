//! The `modc` command: reads the command line, calls the driver, and renders what comes back.

// From the command line to the driver.
mod arguments;
mod cli;
mod commands;
mod language;
mod user_cache;

// The commands that do more than call the driver.
mod analyze;
mod compare;
mod deps;
mod explain;
mod run;

// What they print.
mod console;
mod diagnostics;
mod place;
mod report;

use std::process::ExitCode;

use clap::Parser;

use crate::cli::Cli;
use crate::console::Console;

/// The passes make and drop many small tables, which takes a fifth of their time with the C library's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let cli = match arguments::read() {
        Ok(words) => Cli::parse_from(words),
        Err(error) => return Console::new(Default::default(), Default::default()).fail(&error).into(),
    };
    let console = Console::new(cli.shared.color, cli.shared.message_format);
    let ended = modc_driver::with_threads(cli.shared.threads(), || commands::execute(&cli, &console));
    ExitCode::from(ended.flatten().unwrap_or_else(|error| console.fail(&error)))
}
