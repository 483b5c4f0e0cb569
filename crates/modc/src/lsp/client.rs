//! The editor: what it can do, what it is told that the server can do, and how messages get to it.

use std::io;
use std::path::PathBuf;

use lsp_server::{ErrorCode, Message, RequestId, Response};
use lsp_types::notification::Notification;
use lsp_types::request::Request;
use lsp_types::*;
use serde::Deserialize;
use serde_json::Value;

use super::text::path_of;

/// A request that could not be answered.
pub type Failure = (ErrorCode, String);

/// The `initializationOptions`.
#[derive(Deserialize)]
#[serde(default)]
pub struct Settings {
    /// The main file of the program, from the first folder of the workspace.
    pub main: Option<PathBuf>,
    /// Whether the calls that stay indirect get hints.
    pub hints: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { main: None, hints: true }
    }
}

#[derive(Default)]
pub struct Client {
    pub settings: Settings,
    pub folders: Vec<PathBuf>,
    /// Without these, hints are sent as diagnostics.
    pub shows_inlay_hints: bool,
    pub refreshes_inlay_hints: bool,
    pub watches_files: bool,
    pub nests_symbols: bool,
    requests: i32,
}

impl Client {
    /// It reads only what it needs, since editors differ in the rest.
    pub fn new(params: &Value) -> Result<Client, Failure> {
        let has = |path: &str| {
            params.pointer(&format!("/capabilities/{path}")).is_some_and(|it| !it.is_null() && it != false)
        };
        let listed = params["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        let folders = listed.chain([&params["rootUri"]]).filter_map(|uri| path_of(&uri.as_str()?.parse().ok()?));
        let settings = match &params["initializationOptions"] {
            options @ Value::Object(_) => Settings::deserialize(options)
                .map_err(|error| (ErrorCode::InvalidParams, format!("in `initializationOptions`: {error}")))?,
            _ => Settings::default(),
        };
        Ok(Client {
            settings,
            folders: folders.filter_map(|folder| folder.canonicalize().ok()).collect(),
            shows_inlay_hints: has("textDocument/inlayHint"),
            refreshes_inlay_hints: has("workspace/inlayHint/refreshSupport"),
            watches_files: has("workspace/didChangeWatchedFiles/dynamicRegistration"),
            nests_symbols: has("textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            requests: 0,
        })
    }

    /// Its answer does not matter.
    pub fn ask<R: Request>(&mut self, params: R::Params) {
        self.requests += 1;
        send(lsp_server::Request::new(self.requests.into(), R::METHOD.to_owned(), params).into());
    }

    pub fn watch_sources(&mut self) {
        let glob_pattern = GlobPattern::String("**/*.{sml,sig,fun,ML,ml,mlb,mod,core}".to_owned());
        let options =
            DidChangeWatchedFilesRegistrationOptions { watchers: vec![FileSystemWatcher { glob_pattern, kind: None }] };
        let method = notification::DidChangeWatchedFiles::METHOD.to_owned();
        let registration =
            Registration { id: method.clone(), method, register_options: serde_json::to_value(options).ok() };
        self.ask::<request::RegisterCapability>(RegistrationParams { registrations: vec![registration] });
    }
}

pub fn initialized() -> InitializeResult {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let trigger_characters = Some([".", "#", "/"].map(str::to_owned).into());
    let capabilities = ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions { trigger_characters, ..Default::default() }),
        definition_provider: Some(OneOf::Left(true)),
        declaration_provider: Some(DeclarationCapability::Simple(true)),
        implementation_provider: Some(true.into()),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        call_hierarchy_provider: Some(true.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        ..Default::default()
    };
    let version = Some(env!("CARGO_PKG_VERSION").to_owned());
    InitializeResult { capabilities, server_info: Some(ServerInfo { name: "modc".to_owned(), version }) }
}

pub fn notify<N: Notification>(params: N::Params) {
    send(lsp_server::Notification::new(N::METHOD.to_owned(), params).into());
}

pub fn show(typ: MessageType, message: String) {
    notify::<notification::ShowMessage>(ShowMessageParams { typ, message });
}

pub fn respond(id: RequestId, result: Result<Value, Failure>) {
    send(Message::Response(match result {
        Ok(result) => Response::new_ok(id, result),
        Err((code, message)) => Response::new_err(id, code as i32, message),
    }));
}

/// If the editor has gone, the end of the input says so too.
fn send(message: Message) {
    let _ = message.write(&mut io::stdout().lock());
}
