//! `modc run --trace`: a line on standard error for each call and return.

use std::io::{self, Write};

use modc_driver::Program;
use modc_semantics::trace::{Event, Step};
use modc_semantics::{Host, Outcome};

use crate::place::SourceLocation;

/// Deeper events give their depth as a number, so that a long loop does not print ever longer lines.
const MAX_INDENT: usize = 20;

/// The run ends early if nothing reads the trace any more.
pub fn interpret(program: &Program, host: &mut Host<'_>) -> Outcome {
    let mut print = |event: &Event<'_>| {
        // Keeps the program's output in order with the events, where both go to one place.
        let _ = io::stdout().flush();
        io::stderr().write_all(line(program, event).as_bytes()).is_ok()
    };
    modc_semantics::interpret_traced(&program.cores(), host, &mut print)
}

fn line(program: &Program, event: &Event<'_>) -> String {
    let text = |place: Option<SourceLocation<'_>>| place.map_or_else(|| "?".to_owned(), |place| place.to_string());
    let (name, at) = (event.function, text(SourceLocation::of_site(program, event.site)));
    let value = |seen: &modc_semantics::trace::Seen<'_>| match seen.function() {
        Some(function) => format!("<fn {function}>"),
        None => seen.to_string(),
    };
    let what = match &event.step {
        Step::Call(args) => {
            let args: Vec<String> = args.iter().map(value).collect();
            format!(
                "call {name} ({}) at {at} with {}",
                text(SourceLocation::of_function(program, name)),
                args.join(", ")
            )
        }
        Step::Return { value: result, .. } => format!("return {} from {name} to {at}", value(result)),
        Step::Raise(raised) => format!("raise {} from {name} to {at}", value(raised)),
    };
    let depth = if event.depth > MAX_INDENT { format!("[{}] ", event.depth) } else { String::new() };
    format!("{}{depth}{what}\n", "  ".repeat(event.depth.min(MAX_INDENT)))
}
