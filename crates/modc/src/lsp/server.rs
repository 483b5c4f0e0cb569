//! The server's loop.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use lsp_types::notification::{self as note, Notification as _};
use lsp_types::request::{self as ask, Request as _};
use lsp_types::*;
use modc_driver::Error;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::client::{self, Client, Failure};
use super::diagnostics::Published;
use super::events::{Event, Inbox};
use super::file::File;
use super::flows::Job;
use super::languages::ProgramQuery;
use super::names::MOST_SYMBOLS;
use super::workspace::Workspace;
use crate::explain::Kind;

/// How long the editor must be silent before programs are checked.
const PAUSE: Duration = Duration::from_millis(60);
/// If a program's dry run took no longer than this, its hints follow unsaved edits too.
const QUICK_DRY_RUN: Duration = Duration::from_secs(1);
/// A program of more bytes than this gets a dry run unasked only from a build's notes, and never at `--scope program`.
const LARGE_PROGRAM: usize = 2 << 20;

pub struct Server<'a> {
    workspace: Workspace<'a>,
    inbox: &'a Inbox,
    jobs: Sender<Job>,
    /// `None` until the editor has introduced itself.
    client: Option<Client>,
    published: Published,
    /// The requests that wait for a dry run.
    parked: Vec<Request>,
    has_idle_work: bool,
    is_shut_down: bool,
    /// The last reason for which a program could not be read at all.
    last_failure: String,
}

/// `None` if the request has to wait.
type Answer = Result<Option<Value>, Failure>;

fn parse<P: DeserializeOwned>(params: &Value) -> Result<P, Failure> {
    P::deserialize(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

fn answer(result: impl Serialize) -> Answer {
    Ok(Some(json!(result)))
}

/// A fault in modc fails one piece of work, and not the editing.
fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let fault = |_| "modc has met a fault of its own, which its standard error describes; please report it".to_owned();
    catch_unwind(AssertUnwindSafe(work)).map_err(fault)
}

impl<'a> Server<'a> {
    pub fn new(workspace: Workspace<'a>, inbox: &'a Inbox, jobs: Sender<Job>) -> Server<'a> {
        let (client, published, parked, has_idle_work, is_shut_down, last_failure) = Default::default();
        Server { workspace, inbox, jobs, client, published, parked, has_idle_work, is_shut_down, last_failure }
    }

    /// Gives the exit status.
    pub fn run(mut self, events: &Receiver<Event>) -> u8 {
        loop {
            match events.recv_timeout(if self.has_idle_work && !self.is_shut_down { PAUSE } else { Duration::MAX }) {
                Err(RecvTimeoutError::Timeout) => self.idle(),
                Ok(Event::Closed) | Err(RecvTimeoutError::Disconnected) => return u8::from(!self.is_shut_down),
                Ok(Event::DryRunDone(job, outcome)) => {
                    if let Some(program) = self.workspace.programs.get_mut(&job.main) {
                        program.dry_runs.take(&job, outcome);
                    }
                    if let Some(client) = self.client.as_mut().filter(|it| it.refreshes_inlay_hints && !job.is_whole) {
                        client.ask::<ask::InlayHintRefreshRequest>(());
                    }
                    self.has_idle_work = true;
                }
                Ok(Event::Message(message)) => {
                    self.inbox.waiting.fetch_sub(1, Ordering::Relaxed);
                    match message {
                        Message::Request(request) => self.request(request),
                        Message::Notification(it) if it.method == note::Exit::METHOD => {
                            return u8::from(!self.is_shut_down);
                        }
                        Message::Notification(notification) => {
                            if let Ok(Err((_, why))) = guarded(|| self.notification(&notification)) {
                                crate::console::eprint(&format!(
                                    "warning: skipping `{}`: {why}\n",
                                    notification.method
                                ));
                            }
                        }
                        Message::Response(_) => {}
                    }
                }
            }
        }
    }

    /// Checks what has changed, unless a message comes first, and then does all that has waited for it.
    fn idle(&mut self) {
        self.has_idle_work = false;
        let _ = guarded(|| self.workspace.settle());
        let stale = self.workspace.programs.iter().filter(|(_, it)| !it.is_diagnosed).map(|(main, _)| main.clone());
        for main in stale.collect::<Vec<_>>() {
            self.inbox.is_idle_work.store(true, Ordering::Relaxed);
            let checked = guarded(|| self.workspace.refresh(&main, None));
            self.inbox.is_idle_work.store(false, Ordering::Relaxed);
            match checked {
                Ok(Ok(())) => self.has_idle_work |= self.workspace.has_strays(),
                Ok(Err(Error::Cancelled)) => return self.has_idle_work = true,
                Ok(Err(error)) => self.give_up(&main, error.to_string()),
                Err(fault) => self.give_up(&main, fault),
            }
        }
        let sends_hints = self.client.as_ref().is_some_and(|it| it.settings.hints && !it.shows_inlay_hints);
        let _ = guarded(|| self.published.update(&mut self.workspace, sends_hints));
        if sends_hints {
            self.workspace
                .programs
                .keys()
                .cloned()
                .collect::<Vec<_>>()
                .iter()
                .for_each(|it| _ = self.dry_run(it, false));
        }
        std::mem::take(&mut self.parked).into_iter().for_each(|request| self.request(request));
    }

    fn give_up(&mut self, main: &Path, why: String) {
        self.workspace.abandon(main);
        self.has_idle_work = true;
        if why != self.last_failure {
            client::show(MessageType::ERROR, why.clone());
            self.last_failure = why;
        }
    }

    /// Starts the next dry run that a program needs for its hints, or to `navigate`. It says whether to wait for one.
    fn dry_run(&mut self, main: &Path, navigates: bool) -> bool {
        let Workspace { programs, files, .. } = &mut self.workspace;
        let Some(program) = programs.get_mut(main) else { return false };
        if !program.is_diagnosed {
            self.has_idle_work = true;
            return true;
        }
        let is_saved = files.documents.iter().all(|(path, it)| it.is_saved || !program.members.contains_key(path));
        if program.has_errors() || !navigates && !is_saved && program.dry_runs.took > QUICK_DRY_RUN {
            return false;
        }
        let size: usize = program.snapshot.iter().flat_map(|it| &it.files).map(|file| file.source.text.len()).sum();
        let (is_large, fingerprint, dry_runs) = (size > LARGE_PROGRAM, program.fingerprint, &mut program.dry_runs);
        let lacks =
            |tried: Option<(u64, bool)>| tried.is_none_or(|(of, is_final)| of != fingerprint || navigates && !is_final);
        let has_unknowns = || dry_runs.flows[0].iter().flat_map(|it| &it.calls).any(|call| call.kind == Kind::Indirect);
        let is_whole = match lacks(dry_runs.tried[0]) {
            true => false,
            false if navigates && !is_large && lacks(dry_runs.tried[1]) && has_unknowns() => true,
            false => return false,
        };
        if !std::mem::replace(&mut dry_runs.is_running, true) {
            let _ = self.jobs.send(Job {
                main: main.to_owned(),
                fingerprint,
                is_whole,
                only_if_built: is_large && !navigates && dry_runs.flows[0].is_none(),
            });
        }
        true
    }

    fn notification(&mut self, Notification { method, params }: &Notification) -> Result<(), Failure> {
        let Some(client) = self.client.as_mut().filter(|_| !self.is_shut_down) else { return Ok(()) };
        match method.as_str() {
            note::Initialized::METHOD if client.watches_files => client.watch_sources(),
            note::Cancel::METHOD => {
                let id: RequestId = parse(&params["id"])?;
                self.unpark(|request| request.id == id, ErrorCode::RequestCanceled);
            }
            note::DidOpenTextDocument::METHOD => {
                let TextDocumentItem { uri, version, text, .. } = parse(&params["textDocument"])?;
                self.workspace.open(uri, version, text);
            }
            note::DidChangeTextDocument::METHOD => {
                let DidChangeTextDocumentParams { text_document, content_changes } = parse(params)?;
                self.workspace.change(&text_document.uri, text_document.version, content_changes);
                self.unpark(|_| true, ErrorCode::ContentModified);
            }
            note::DidSaveTextDocument::METHOD => self.workspace.save(&parse(&params["textDocument"]["uri"])?),
            note::DidCloseTextDocument::METHOD => self.workspace.close(&parse(&params["textDocument"]["uri"])?),
            note::DidChangeWatchedFiles::METHOD => self.workspace.reread(),
            _ => return Ok(()),
        }
        self.has_idle_work = true;
        Ok(())
    }

    fn unpark(&mut self, is_meant: impl Fn(&Request) -> bool, code: ErrorCode) {
        for request in self.parked.extract_if(.., |request| is_meant(request)) {
            client::respond(
                request.id,
                Err((code, "the request was dropped while it waited for the analysis".to_owned())),
            );
        }
    }

    fn request(&mut self, request: Request) {
        match guarded(|| self.answer(&request))
            .unwrap_or_else(|fault| Err((ErrorCode::InternalError, fault)))
            .transpose()
        {
            Some(result) => client::respond(request.id, result),
            None => self.parked.push(request),
        }
    }

    fn initialize(&mut self, params: &Value) -> Answer {
        let client = Client::new(params)?;
        let main =
            client.settings.main.as_ref().map(|main| client.folders.first().map_or(main.clone(), |it| it.join(main)));
        let real = |main: PathBuf| {
            main.canonicalize()
                .map_err(|cause| client::show(MessageType::ERROR, Error::io("read", &main, &cause).to_string()))
        };
        (self.workspace.folders, self.workspace.preferred) =
            (client.folders.clone(), main.and_then(|it| real(it).ok()));
        self.client = Some(client);
        answer(client::initialized())
    }

    /// Answers from the program of a document. If it `needs_all`, the files after that are checked too.
    fn about<T: Serialize>(
        &mut self,
        uri: &Uri,
        needs_all: bool,
        ask: impl FnOnce(&mut ProgramQuery<'_, 'a>, &File) -> T,
    ) -> Answer {
        answer(self.workspace.analysis(uri, needs_all).map(|(mut analysis, file)| ask(&mut analysis, &file)))
    }

    /// The same for a request that has a position.
    fn at<T: Serialize>(
        &mut self,
        params: &Value,
        needs_all: bool,
        ask: impl FnOnce(&mut ProgramQuery<'_, 'a>, &File, usize) -> T,
    ) -> Answer {
        let TextDocumentPositionParams { text_document, position } = parse(params)?;
        self.about(&text_document.uri, needs_all, |analysis, file| ask(analysis, file, file.text.offset(position)))
    }

    /// Whether a request about calls has to wait.
    fn waits(&mut self, uri: &Value, navigates: bool) -> Result<bool, Failure> {
        let main = self.workspace.files.path_of(&parse(uri)?).and_then(|path| self.workspace.main_of(&path));
        Ok(main.is_some_and(|main| self.dry_run(&main, navigates)))
    }

    fn answer(&mut self, Request { method, params, .. }: &Request) -> Answer {
        let (nests_symbols, gives_hints) = match (&self.client, method == ask::Initialize::METHOD) {
            (None, true) => return self.initialize(params),
            (None, false) => return Err((ErrorCode::ServerNotInitialized, "`initialize` must come first".to_owned())),
            (Some(client), false) if !self.is_shut_down => (client.nests_symbols, client.settings.hints),
            (Some(_), _) => return Err((ErrorCode::InvalidRequest, format!("it is too late for `{method}`"))),
        };
        let uri = &params["textDocument"]["uri"];
        match method.as_str() {
            ask::Shutdown::METHOD => {
                self.unpark(|_| true, ErrorCode::RequestCanceled);
                self.is_shut_down = true;
                answer(())
            }
            ask::HoverRequest::METHOD => self.at(params, false, |it, file, at| it.hover(file, at)),
            ask::Completion::METHOD => self.at(params, false, |it, file, at| it.completions(file, at)),
            ask::GotoDefinition::METHOD => self.at(params, false, |it, file, at| it.definition(file, at)),
            ask::GotoDeclaration::METHOD => self.at(params, false, |it, file, at| it.declarations(file, at)),
            ask::DocumentHighlightRequest::METHOD => self.at(params, false, |it, file, at| it.highlights(file, at)),
            ask::References::METHOD => {
                let with_declarations = params["context"]["includeDeclaration"] != false;
                self.at(params, true, |it, file, at| it.references(file, at, with_declarations))
            }
            ask::DocumentSymbolRequest::METHOD => {
                self.about(&parse(uri)?, false, |it, file| it.symbols(file, nests_symbols))
            }
            ask::WorkspaceSymbolRequest::METHOD => self.workspace_symbols(&parse::<String>(&params["query"])?),
            ask::GotoImplementation::METHOD => {
                match self.at(params, true, |it, file, at| it.implementations(file, at))? {
                    Some(Value::Null) if self.waits(uri, true)? => Ok(None),
                    Some(Value::Null) => self.at(params, true, |it, file, at| it.targets(file, at)),
                    definitions => Ok(definitions),
                }
            }
            ask::CallHierarchyPrepare::METHOD if self.waits(uri, true)? => Ok(None),
            ask::CallHierarchyPrepare::METHOD => self.at(params, true, |it, file, at| it.prepare_hierarchy(file, at)),
            ask::CallHierarchyIncomingCalls::METHOD | ask::CallHierarchyOutgoingCalls::METHOD => {
                if self.waits(&params["item"]["uri"], true)? {
                    return Ok(None);
                }
                let item: CallHierarchyItem = parse(&params["item"])?;
                let are_incoming = method == ask::CallHierarchyIncomingCalls::METHOD;
                let edge = |(other, from_ranges)| match are_incoming {
                    true => json!(CallHierarchyIncomingCall { from: other, from_ranges }),
                    false => json!(CallHierarchyOutgoingCall { to: other, from_ranges }),
                };
                self.about(&item.uri, true, |it, file| {
                    it.edges(file, &item, are_incoming).into_iter().map(edge).collect::<Vec<_>>()
                })
            }
            // An editor asks after each key, and typing must not wait for the whole program.
            ask::InlayHintRequest::METHOD if self.has_idle_work => Ok(None),
            ask::InlayHintRequest::METHOD if !gives_hints => answer(()),
            ask::InlayHintRequest::METHOD if self.waits(uri, false)? => Ok(None),
            ask::InlayHintRequest::METHOD => {
                let shown = parse(&params["range"])?;
                self.about(&parse(uri)?, true, |it, file| it.inlay_hints(file, shown))
            }
            _ => Err((ErrorCode::MethodNotFound, format!("modc does not offer `{method}`"))),
        }
    }

    fn workspace_symbols(&mut self, query: &str) -> Answer {
        self.workspace.settle();
        let mut found = Vec::new();
        for main in self.workspace.programs.keys().cloned().collect::<Vec<_>>() {
            let _ = self.workspace.refresh(&main, None);
            let Workspace { files, programs, .. } = &mut self.workspace;
            let analysis = programs.get_mut(&main).and_then(|program| ProgramQuery::new(files, program));
            analysis.into_iter().for_each(|mut analysis| analysis.find_symbols(query, &mut found));
        }
        found.truncate(MOST_SYMBOLS);
        answer(found)
    }
}
