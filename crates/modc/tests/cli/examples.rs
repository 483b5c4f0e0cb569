//! The programs in `examples/`. Each in `.mod` has a `session.txt` of commands, after `$ `, with what they print.

use crate::support::{Ended, Project, repository, run};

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

/// Compiles a Scheme program to `main.core`.
fn compile_scheme(project: &Project, source: &str) -> Ended {
    let compiler = repository().join("examples/scheme-to-core/compile.py");
    run(project.command("python3").arg("-B").arg(compiler).args([source, "main.core"]))
}

/// What each program must print is what Chez Scheme does.
#[test]
fn the_scheme_compiler() {
    let project = Project::copy_of("examples/scheme-to-core/tests");
    for name in ["syntax", "numbers", "data", "control"] {
        let compiled = compile_scheme(&project, &format!("{name}.scm"));
        assert_eq!((compiled.succeeds().as_str(), compiled.stderr.as_str()), ("", ""));
        let expected = String::from_utf8(project.read(&format!("{name}.expected"))).unwrap();
        for flags in ["--verify", "--verify --cfa auto:1", "--interpret"] {
            assert_eq!(project.modc(&format!("run main.core {flags}")).succeeds(), expected, "{name} with {flags}");
        }
    }
}

#[test]
fn mistakes_in_scheme_have_their_places() {
    let project = Project::new(&[
        ("fault.scm", "(define (f x)\n  (+ 1 (car x)))\n(f (read))"),
        ("count.scm", "(define (f x) x)\n  (f 1 2)"),
        ("error.scm", "(if #f (absent))\n(error \"too many:\" '(1 \"two\"))"),
        ("open.scm", "(display 1)\n (display \"a\""),
        ("form.scm", "\n(let ((x)) x)"),
        ("endless.scm", "(define-syntax loop (syntax-rules () ((_) (begin (loop)))))\n(loop)"),
    ]);
    for (name, warning, texts) in [
        ("fault.scm", "", ["expected Pair", "fault.scm:2:8"]),
        ("count.scm", "", ["wrong number of arguments", "count.scm:2:3"]),
        ("error.scm", "error.scm:1:8: warning: `absent` is not defined", ["error: too many:", "(1 \"two\")"]),
    ] {
        compile_scheme(&project, name).ends(0, &[warning]);
        project.modc("run main.core").ends(1, &texts);
    }
    compile_scheme(&project, "open.scm").ends(1, &["open.scm:2:2: error: this is never closed"]);
    compile_scheme(&project, "form.scm").ends(1, &["form.scm:2:1: error: this fits no rule of `let`"]);
    compile_scheme(&project, "endless.scm").ends(1, &["a macro never ends"]);
}
