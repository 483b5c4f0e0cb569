//! The programs in `examples/`. Each has a `session.txt` of commands, after `$ `, with what they print.

use crate::support::{Project, run};

fn replay(name: &str) {
    let project = Project::copy_of(format!("examples/{name}"));
    let built = project.modc(&format!("build main.mod --verify -o {name}"));
    assert_eq!((built.succeeds().as_str(), built.stderr.as_str()), ("", ""));
    let session = format!("\n{}", String::from_utf8(project.read("session.txt")).unwrap());
    let exchanges: Vec<_> = session.trim_end().split("\n$ ").skip(1).collect();
    assert!(!exchanges.is_empty());
    for exchange in exchanges {
        let (command, expected) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let printed = run(project.command("sh").args(["-c", &format!("exec 2>&1; {command}")])).succeeds();
        assert_eq!(printed.trim_end(), expected.trim_end(), "{command}");
    }
}

#[test]
fn the_json_query_tool() {
    replay("query");
}

#[test]
fn the_interpreter() {
    replay("scheme");
}

#[test]
fn the_ray_tracer() {
    replay("rays");
}
