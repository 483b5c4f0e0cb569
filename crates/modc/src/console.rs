//! Standard output and standard error: messages, the progress bar, and pipes that close.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use annotate_snippets::Renderer;
use clap::ColorChoice;
use indicatif::{ProgressBar, ProgressStyle};
use modc_driver::{Driver, Error, Message, Progress, Result};

use crate::diagnostics::{self, Item, Level};
use crate::language;
use crate::language::sml::line_directives;
use crate::shared_flags::Format;

pub struct Console {
    renderer: Renderer,
    format: Format,
    bar: Option<ProgressBar>,
}

impl Console {
    pub fn new(color: ColorChoice, format: Format) -> Console {
        let terminal = io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let styled = match color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
        };
        let bar = (terminal && format == Format::Text).then(|| {
            let style = ProgressStyle::with_template("[{bar:24}] {pos}/{len} {wide_msg}").expect("a valid template");
            ProgressBar::no_length().with_style(style.progress_chars("=> "))
        });
        Console { renderer: if styled { Renderer::styled() } else { Renderer::plain() }, format, bar }
    }

    /// Removes the progress bar and prints the messages.
    pub fn show(&self, messages: &[Message]) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
        diagnostics::each(messages, line_directives, |item| self.print_item(item));
    }

    /// Says why the command stopped, and gives the exit status.
    pub fn fail(&self, error: &Error) -> u8 {
        let (status, help) = match error {
            Error::Source | Error::Cancelled => return 1,
            Error::Input { help, .. } => (1, help.as_deref()),
            Error::Changed(_) => (1, Some("try again")),
            Error::Usage(_) => (2, None),
            Error::Internal(_) => (101, Some("this is a fault in modc; please report it with the program")),
        };
        self.print_item(&Item::plain(Level::Error, &error.to_string(), help));
        status
    }

    fn print_item(&self, item: &Item<'_>) {
        eprint(&match self.format {
            Format::Text => item.text(&self.renderer),
            Format::Json => item.json(),
        });
    }
}

impl Progress for Console {
    fn planned(&self, modules: usize) {
        if let Some(bar) = &self.bar {
            bar.set_length(modules as u64);
            bar.enable_steady_tick(Duration::from_millis(100));
        }
    }

    fn working_on(&self, what: &str) {
        self.bar.iter().filter(|bar| bar.length().is_some()).for_each(|bar| bar.set_message(what.to_owned()));
    }

    fn module_done(&self) {
        self.bar.iter().filter(|bar| bar.length().is_some()).for_each(|bar| bar.inc(1));
    }
}

/// Writes a result. A reader that has seen enough and closed the pipe is no fault.
pub fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::io("write to", Path::new("standard output"), &cause))
        }
        _ => Ok(()),
    }
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn eprint(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Follows work that another thread may call off.
pub struct Cancellable<'a> {
    pub shown: &'a dyn Progress,
    pub is_cancelled: &'a AtomicBool,
}

impl Progress for Cancellable<'_> {
    fn planned(&self, modules: usize) {
        self.shown.planned(modules);
    }

    fn working_on(&self, what: &str) {
        self.shown.working_on(what);
    }

    fn module_done(&self) {
        self.shown.module_done();
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}

/// Takes what a driver has to say, with the notes that go with that.
pub fn messages(driver: &Driver<'_>) -> Vec<Message> {
    let mut messages = driver.take_messages();
    messages.extend(language::note_on_extension(&messages));
    messages.extend(diagnostics::note_on_conflict(&messages));
    messages
}
