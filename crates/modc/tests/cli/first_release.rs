//! What worked with the first release, commit 7091456, still works.
//!
//! To add a command to the transcript, build that commit and run this test with `MODC_RECORD` set to its `modc`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

use crate::support::{Project, repository, run};

const FOLDER: &str = "tests/first-release";

/// The cases themselves are run by `cases.rs`.
#[test]
fn its_cases_are_unchanged() {
    let mut command = Command::new("sha256sum");
    let ended = run(command.args(["--check", "--quiet", &format!("{FOLDER}/files.sha256")]).current_dir(repository()));
    assert_eq!(ended.status, Some(0), "add a new case instead:\n{}", String::from_utf8_lossy(&ended.stdout));
}

#[test]
fn its_commands_flags_and_fields_work_as_they_did() {
    let path = repository().join(FOLDER).join("transcript");
    let (transcript, project) = (fs::read_to_string(&path).unwrap(), Project::copy_of("tests/projects"));
    if let Some(modc) = env::var_os("MODC_RECORD") {
        return fs::write(path, record(&transcript, &project, Path::new(&modc))).unwrap();
    }
    let mut today = Vec::new().into_iter();
    let (mut command, mut faults) = ("", Vec::new());
    for line in transcript.lines() {
        if let Some(next) = line.strip_prefix("$ ") {
            (command, today) = (next, printed(&project, Path::new(env!("CARGO_BIN_EXE_modc")), next).into_iter());
        } else if let Some(wanted) = line.strip_prefix("> ") {
            match today.as_slice().iter().position(|line| line == wanted) {
                Some(at) => _ = today.nth(at),
                None => faults.push(format!("$ {command}\nlacks {wanted:?} in {:?}", today.as_slice())),
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn record(transcript: &str, project: &Project, modc: &Path) -> String {
    let mut recorded = String::new();
    for line in transcript.lines().filter(|line| !line.starts_with("> ")) {
        recorded += &format!("{line}\n");
        let lines = line.strip_prefix("$ ").into_iter().flat_map(|command| printed(project, modc, command));
        recorded.extend(lines.map(|line| format!("> {line}\n")));
    }
    recorded
}

/// The lines that a command prints on either stream, and then its exit status.
fn printed(project: &Project, modc: &Path, command: &str) -> Vec<String> {
    let inherited = env::var_os("PATH").unwrap();
    let folders = modc.parent().map(PathBuf::from).into_iter().chain(env::split_paths(&inherited));
    let mut shell = project.command("bash");
    let ended =
        run(shell.args(["-c", &format!("exec 2>&1; {command}")]).env("PATH", env::join_paths(folders).unwrap()));
    let text = String::from_utf8(ended.stdout).unwrap();
    let mut lines: Vec<_> = text.lines().filter(|line| !line.is_empty()).map(str::to_owned).collect();
    if command.ends_with("# fields") {
        let mut found = BTreeSet::new();
        for value in serde_json::Deserializer::from_str(&text).into_iter() {
            fields(&value.unwrap_or_else(|error| panic!("$ {command}\n{error} in {text}")), "", &mut found);
        }
        lines = found.into_iter().collect();
    }
    lines.push(format!("status {}", ended.status.unwrap()));
    lines
}

fn fields(value: &Value, path: &str, found: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Object(members) => {
            // The keys of `bindings` are the program's names.
            let name = |key| if path == ".bindings" { "*" } else { key };
            return members.iter().for_each(|(key, it)| fields(it, &format!("{path}.{}", name(key.as_str())), found));
        }
        Value::Array(items) => {
            items.iter().for_each(|item| fields(item, &format!("{path}[]"), found));
            "list"
        }
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
    };
    found.insert(format!("{path}: {kind}"));
}
