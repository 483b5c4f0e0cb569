//! The `modc` command: reads the command line, calls the driver, and renders what comes back.

mod analyze;
mod annotate;
mod call_graph;
mod cli;
mod commands;
mod compare;
mod console;
mod deps;
mod diagnostics;
mod explain;
mod language;
mod machine;
mod page;
mod place;
mod report;
mod trace;

use std::process::ExitCode;

use clap::Parser;

use crate::console::Console;

/// The passes make and drop many small tables, which took a fifth of their time with the C library's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let cli = cli::Cli::parse();
    let console = Console::new(cli.shared.color, cli.shared.message_format);
    let ended = modc_driver::with_threads(cli.shared.threads(), || commands::execute(&cli, &console));
    ExitCode::from(ended.flatten().unwrap_or_else(|error| console.fail(&error)))
}
