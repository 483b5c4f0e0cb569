//! `modc lsp`: the Language Server Protocol on standard input and output.
//!
//! One thread keeps the documents and answers requests. It checks a program when the editor pauses, and drops that
//! work as soon as a message arrives, which loses nothing since the driver remembers each file that it has checked.
//! The flow analysis takes longer, so it has a thread of its own, and the requests that need it wait.
//!
//! | module | does |
//! | --- | --- |
//! | `server` | the loop, and which request goes where |
//! | `client`, `text` | the protocol's messages, paths and positions |
//! | `workspace`, `programs` | the open documents, and the program that each belongs to |
//! | `diagnostics` | errors and warnings |
//! | `names` | definitions, references, symbols, hover and completion, over `languages` and `descriptions` |
//! | `flows`, `calls` | what the analysis knows of calls, and the requests about them |

mod calls;
mod client;
mod descriptions;
mod diagnostics;
mod flows;
mod languages;
mod names;
mod programs;
mod server;
mod text;
mod workspace;

use std::io::{self, ErrorKind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, Sender};

use lsp_server::Message;
use modc_driver::{Driver, Memory, Options, Progress, Result};

use crate::cli::Cli;
use crate::{console, language};

enum Event {
    Message(Message),
    Studied(flows::Job, flows::Outcome),
    /// The editor has gone.
    Closed,
}

/// What the thread that reads shares with the one that works.
#[derive(Default)]
struct Inbox {
    waiting: AtomicUsize,
    /// Whether the work at hand gives way to a message.
    is_idle_work: AtomicBool,
}

impl Progress for Inbox {
    fn is_cancelled(&self) -> bool {
        self.is_idle_work.load(Ordering::Relaxed) && self.waiting.load(Ordering::Relaxed) > 0
    }
}

/// It ends the process itself, since neither reading nor an analysis can be stopped.
pub fn serve(cli: &Cli, options: Options) -> Result<u8> {
    let (options, inbox) = (Options { memory: Some(Memory::default()), ..options }, Arc::new(Inbox::default()));
    let driver = Driver::new(&language::MOD, &cli.sml, options.clone(), &*inbox);
    let ((events, received), (jobs, asked)) = (mpsc::channel(), mpsc::channel());
    std::thread::scope(|scope| {
        scope.spawn(|| read(&inbox, &events));
        scope.spawn(|| flows::work(&driver, cli.shared.threads(), asked, &events));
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
