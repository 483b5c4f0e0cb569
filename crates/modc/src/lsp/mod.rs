//! `modc lsp`: the Language Server Protocol on standard input and output.
//!
//! One thread keeps the documents and answers requests. It checks a program when the editor pauses, and drops that
//! work as soon as a message arrives, which loses nothing since the driver remembers each file that it has checked.
//! The flow analysis takes longer, so it has a thread of its own, and the requests that need it wait.
//!
//! | module | does |
//! | --- | --- |
//! | `server`, `events` | the loop, and which request goes where |
//! | `client`, `text` | the protocol's messages, paths and positions |
//! | `workspace`, `programs`, `file` | the open documents, and the program that each belongs to |
//! | `diagnostics` | errors and warnings |
//! | `names` | definitions, references, symbols, hover and completion, over `languages` and `descriptions` |
//! | `flows`, `calls` | what the analysis knows of calls, and the requests about them |

mod calls;
mod client;
mod descriptions;
mod diagnostics;
mod events;
mod file;
mod flows;
mod languages;
mod names;
mod programs;
mod server;
mod text;
mod workspace;

use std::io::{self, ErrorKind};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver, Sender};

use lsp_server::Message;
use modc_driver::{Driver, Memory, Options, Result, with_threads};

use crate::cli::Cli;
use crate::{console, language};
use events::{Event, Inbox};
use flows::{Job, dry_run};

/// It ends the process itself, since neither reading nor an analysis can be stopped.
pub fn serve(cli: &Cli, options: Options) -> Result<u8> {
    let (options, inbox) = (Options { memory: Some(Memory::default()), ..options }, Arc::new(Inbox::default()));
    let driver = Driver::new(&language::MOD, &cli.sml, options.clone(), &*inbox);
    let ((events, received), (jobs, asked)) = (mpsc::channel(), mpsc::channel());
    std::thread::scope(|scope| {
        scope.spawn(|| read(&inbox, &events));
        scope.spawn(|| work(&driver, cli.shared.threads(), asked, &events));
        let workspace = workspace::Workspace::new(&driver, options.user_cache.clone());
        let server = std::panic::AssertUnwindSafe(|| server::Server::new(workspace, &inbox, jobs).run(&received));
        std::process::exit(std::panic::catch_unwind(server).map_or(101, i32::from))
    })
}

fn read(inbox: &Inbox, events: &Sender<Event>) {
    let mut input = io::stdin().lock();
    loop {
        match Message::read(&mut input) {
            Ok(Some(message)) => {
                inbox.waiting.fetch_add(1, Ordering::Relaxed);
                let _ = events.send(Event::Message(message));
            }
            Err(error) if error.kind() == ErrorKind::InvalidData => {
                let text = error.to_string();
                console::eprint(&format!("warning: skipping a message: {}\n", crate::diagnostics::shorten(&text)));
            }
            Ok(None) | Err(_) => break,
        }
    }
    let _ = events.send(Event::Closed);
}

fn work(driver: &Driver<'_>, threads: usize, jobs: Receiver<Job>, events: &Sender<Event>) {
    for job in jobs {
        // One processor is left for the typing.
        let outcome = catch_unwind(AssertUnwindSafe(|| with_threads(threads.max(2) - 1, || dry_run(driver, &job))));
        let _ = events.send(Event::DryRunDone(job, outcome.ok().and_then(Result::ok).unwrap_or_default()));
    }
}
