//! `modc lsp`, through headless Neovim and, for what no editor would send, through a pipe.

use std::io::BufReader;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use lsp_server::{Message, Notification, Request, ResponseError};
use serde_json::{Value, json};

use crate::support::{Project, files_under, repository, run};

const SCRIPTS: &str = "tests/editor";

fn with_neovim(project: &Project, program: impl AsRef<Path>) -> Command {
    let mut command = project.command(program);
    let own_folders =
        ["XDG_CACHE_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"].map(|name| (name, project.path("../neovim")));
    command.env("MODC", env!("CARGO_BIN_EXE_modc")).envs(own_folders);
    command
}

/// The README beside the sessions says what they hold.
fn play(name: &str) -> Project {
    let folder = repository().join(SCRIPTS).join(name);
    let project = Project::copy_of(&folder);
    let mut neovim = with_neovim(&project, "nvim");
    neovim.args(["--headless", "--clean", "-n", "-c", "lua require('play')", "-c", "cquit"]);
    let played = run(neovim.env("LUA_PATH", repository().join(SCRIPTS).join("?.lua"))).succeeds();
    if std::env::var_os("MODC_BLESS").is_some() {
        std::fs::write(folder.join("session"), &played).unwrap();
    }
    assert!(
        played == std::fs::read_to_string(folder.join("session")).unwrap(),
        "MODC_BLESS=1 would accept this:\n{played}"
    );
    project
}

#[test]
fn names_lead_to_types_definitions_and_references() {
    assert!(!play("names").path(".modc").exists());
}

#[test]
fn unsaved_and_half_typed_text_is_served() {
    play("typing");
}

#[test]
fn calls_lead_to_the_lambdas_that_arrive() {
    assert!(!play("flows").path(".modc").exists());
}

#[test]
fn the_mod_language_is_served_too() {
    play("modules");
}

#[test]
fn every_file_of_a_program_survives_a_sweep() {
    for (folder, main) in [("tests/projects/shapes", "main.mlb"), ("examples/series", "main.mod")] {
        let project = Project::copy_of(folder);
        let mut sweep = with_neovim(&project, repository().join(SCRIPTS).join("sweep"));
        let table = run(sweep.arg(main).env("MODC_SWEEP_EDITS", "1")).succeeds();
        assert!(table.contains("\nreferences "), "{table}");
    }
}

struct Server {
    process: Child,
    output: BufReader<ChildStdout>,
    /// What it has sent besides responses.
    sent: Vec<Value>,
}

impl Server {
    fn start(project: &Project) -> Server {
        let mut process = project.modc_command("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Server { output: BufReader::new(process.stdout.take().unwrap()), process, sent: Vec::new() }
    }

    fn initialized(project: &Project, capabilities: Value) -> Server {
        let mut server = Server::start(project);
        server.ask("initialize", json!({ "capabilities": capabilities })).unwrap();
        server.tell("initialized", json!({}));
        server
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.process.stdin.as_mut().unwrap()).unwrap();
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.to_owned(), params));
    }

    fn ask(&mut self, method: &str, params: Value) -> Result<Value, i32> {
        self.send(Request::new(0.into(), method.to_owned(), params));
        self.answer()
    }

    fn answer(&mut self) -> Result<Value, i32> {
        loop {
            match Message::read(&mut self.output).unwrap().expect("the server has stopped") {
                Message::Response(response) => {
                    return response.response_result.map_err(|ResponseError { code, .. }| code);
                }
                other => self.sent.push(json!(other)),
            }
        }
    }

    /// Gives the document's identifier.
    fn open(&mut self, project: &Project, name: &str, text: &str) -> Value {
        let uri = format!("file://{}", project.path(name).display());
        self.tell(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": uri, "languageId": "", "version": 0, "text": text } }),
        );
        json!({ "uri": uri })
    }

    fn status(mut self) -> Option<i32> {
        self.process.wait().unwrap().code()
    }
}

fn hints_of(document: &Value) -> Value {
    json!({ "textDocument": document, "range": { "start": { "line": 0, "character": 0 }, "end": { "line": 99, "character": 0 } } })
}

#[test]
fn a_faulty_message_gets_an_error_and_the_next_an_answer() {
    let project = Project::new(&[]);
    let mut server = Server::start(&project);
    assert_eq!(server.ask("textDocument/hover", json!({})), Err(-32002));
    assert_eq!(server.ask("initialize", json!({ "initializationOptions": { "hints": 1 } })), Err(-32602));
    assert_eq!(server.ask("initialize", json!({})).unwrap()["serverInfo"]["name"], "modc");
    std::io::Write::write_all(server.process.stdin.as_mut().unwrap(), b"Content-Length: 3\r\n\r\n{]}").unwrap();
    assert_eq!(server.ask("textDocument/rename", json!({})), Err(-32601));
    assert_eq!(server.ask("textDocument/hover", json!({ "position": 3 })), Err(-32602));

    let document = server.open(&project, "gone/new.sml", "val one = 1");
    let at =
        |document: &Value, line: u32| json!({ "textDocument": document, "position": { "line": line, "character": 4 } });
    for unknown in [document, json!({ "uri": "untitled:new" })] {
        assert_eq!(server.ask("textDocument/hover", at(&unknown, 0)), Ok(Value::Null));
    }
    let document = server.open(&project, "new.sml", "\u{feff}val one = 1\r\nval two = [one]\r\n");
    assert_eq!(
        server.ask("textDocument/hover", at(&document, 1)).unwrap()["contents"]["value"],
        "```sml\nval two : int list\n```"
    );
    assert_eq!(server.ask("textDocument/hover", at(&document, 7)), Ok(Value::Null));

    assert_eq!(server.ask("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!(server.ask("textDocument/hover", at(&document, 0)), Err(-32600));
    server.tell("exit", Value::Null);
    assert_eq!(server.status(), Some(0));
    assert_eq!(Server::initialized(&project, json!({})).status(), Some(1));
}

#[test]
fn an_editor_with_inlay_hints_gets_no_hints_as_diagnostics() {
    let project = Project::copy_of(Path::new(SCRIPTS).join("flows"));
    let workspace =
        json!({ "inlayHint": { "refreshSupport": true }, "didChangeWatchedFiles": { "dynamicRegistration": true } });
    let mut server =
        Server::initialized(&project, json!({ "textDocument": { "inlayHint": {} }, "workspace": workspace }));
    let document = server.open(&project, "events.sml", &String::from_utf8(project.read("events.sml")).unwrap());
    let hints = server.ask("textDocument/inlayHint", hints_of(&document)).unwrap();
    assert_eq!(hints[0]["position"], json!({ "line": 3, "character": 15 }));
    let methods: Vec<_> = server.sent.iter().map(|message| &message["method"]).collect();
    assert_eq!(
        methods,
        ["client/registerCapability", "textDocument/publishDiagnostics", "workspace/inlayHint/refresh"]
    );
    assert_eq!(server.sent[1]["params"]["diagnostics"], json!([]));

    project.edit("main.sml", "a + b", "a + true");
    server.tell("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    server.ask("textDocument/inlayHint", hints_of(&document)).unwrap();
    let last = &server.sent.last().unwrap()["params"];
    assert!(last["uri"].as_str().unwrap().ends_with("/main.sml") && last["diagnostics"][0]["severity"] == 1, "{last}");
}

#[test]
fn a_long_chain_of_ascriptions_leads_to_the_definition() {
    let project = Project::new(&[]);
    let mut server = Server::initialized(&project, json!({ "textDocument": { "inlayHint": {} } }));
    let chain = "structure A : S = A ".repeat(40_000);
    let text = format!("signature S = sig val x : int end\nstructure A = struct val x = 1 end\n{chain}\nval y = A.x");
    let at =
        json!({ "textDocument": server.open(&project, "main.sml", &text), "position": { "line": 3, "character": 10 } });
    assert_eq!(
        server.ask("textDocument/definition", at).unwrap()["range"]["start"],
        json!({ "line": 1, "character": 25 })
    );
}

/// Each text is a source of the cases that is cut off, or has a piece taken out or moved.
#[test]
fn no_damaged_text_stops_the_server() {
    let (project, mut random) = (Project::new(&[]), fastrand::Rng::with_seed(19));
    let mut server = Server::initialized(&project, json!({ "textDocument": { "inlayHint": {} } }));
    let sources = files_under(&repository().join("tests/cases"));
    for name in ["main.sml", "main.mod", "main.mlb"] {
        let texts =
            sources.iter().filter(|path| path.ends_with(name)).filter_map(|path| std::fs::read_to_string(path).ok());
        let texts: Vec<String> = texts.filter(|text| (1..5000).contains(&text.len())).collect();
        let document = server.open(&project, name, "");
        for version in 1..=150 {
            let text = random.choice(&texts).unwrap();
            let mut cuts = [0; 3].map(|_| text.floor_char_boundary(random.usize(..=text.len())));
            cuts.sort_unstable();
            let [before, middle, after] = [&text[..cuts[0]], &text[cuts[1]..cuts[2]], &text[cuts[2]..]];
            let text = [before, middle, after][..random.usize(1..=3)].concat();
            let versioned = json!({ "uri": document["uri"], "version": version });
            server.tell(
                "textDocument/didChange",
                json!({ "textDocument": versioned, "contentChanges": [{ "text": text }] }),
            );
            let column = before.rsplit('\n').next().unwrap().len().saturating_sub(random.usize(..3));
            let at = json!({ "textDocument": document, "position": { "line": before.matches('\n').count(), "character": column } });
            for method in ["completion", "hover", "definition", "documentSymbol", "references"] {
                let answer = server.ask(&format!("textDocument/{method}"), at.clone());
                assert!(answer.is_ok(), "{method} at {} fails on:\n{text}", at["position"]);
            }
        }
    }
    assert!(server.sent.iter().all(|message| message["method"] != "window/showMessage"), "{:?}", server.sent);
}
