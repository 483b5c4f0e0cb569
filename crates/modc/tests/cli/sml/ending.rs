//! How a program ends.

use std::process::Stdio;

use super::project;
use crate::support::run;

const MAIN: &str = r#"val log = TextIO.openOut "log"
val words = ref []
val () = OS.Process.atExit (fn () => TextIO.output (log, concat (!words)))
val () = OS.Process.atExit (fn () => words := "second " :: !words)
val () = words := ["first"]
fun deep 0 = raise Fail (Int.toString 42)
  | deep n = n :: List.concat [deep (n - 1)]
val _ = if null (CommandLine.arguments ()) then [] else deep 300
val () = TextIO.output (TextIO.stdOut, "done")
"#;

#[test]
fn exit_actions_run_and_streams_are_flushed_even_after_an_uncaught_exception() {
    let project = project(&[("main.sml", MAIN)]);
    for flags in ["", "--scope program --verify", "--interpret"] {
        let ended = |arguments| {
            let ended =
                run(project.modc_command(&format!("run main.sml {flags} {arguments}")).env("MODC_GC_STRESS", "1"));
            assert_eq!(project.read("log"), b"second first", "{flags}: {}", ended.stderr);
            project.write("log", "");
            ended
        };
        assert_eq!(ended("").succeeds(), "done");
        let failed = ended("fail");
        failed.ends(1, &[]);
        assert_eq!(failed.stderr, "uncaught exception Fail: 42\n  raised at main.sml:6:14\n", "{flags}");
    }
}

#[test]
fn an_uncaught_exception_has_its_standard_name() {
    let cases = [("val n = 1 div 0", "Div"), ("local exception Mine of int in val () = raise Mine 1 end", "Mine 1")];
    for (source, name) in cases {
        let project = project(&[("main.sml", source)]);
        for flags in ["", "--interpret"] {
            let start = format!("uncaught exception {name}\n  raised at main.sml:1:");
            project.modc(&format!("run main.sml {flags}")).ends(1, &[&start]);
        }
        assert!(!project.report("build main.sml").to_string().contains("Basis.Cleanup"));
    }
}

const FAILING: &str = r#"val (how, file) = (hd (CommandLine.arguments ()), List.last (CommandLine.arguments ()))
val log = TextIO.openOut file
val () = (TextIO.output (log, "kept"); print "said"; OS.Process.atExit (fn () => print " action"))
val held : string list ref = ref []
fun deep text = (held := [text]; deep text + length (!held))
fun grow text = (held := text ^ "." :: !held; grow text)
fun double text = (held := [text]; double (text ^ text))
fun chatter () = (print "more and more\n"; chatter ())
val () =
  case how of
    "stack" => print (Int.toString (deep how))
  | "heap" => grow (CharVector.tabulate (4000, fn _ => #"x"))
  | "large" => double how
  | "pipe" => chatter ()
  | "exit" => OS.Process.exit OS.Process.success
  | _ => ()
"#;

#[test]
fn streams_are_flushed_when_a_program_cannot_go_on() {
    let project = project(&[("main.sml", FAILING)]);
    project.modc("build main.sml").succeeds();
    for program in ["./a.out", "MODC_GC_STRESS=1 ./a.out", "\"$0\" run --interpret -j 1 main.sml"] {
        let command = |arguments: &str| {
            let limits = "ulimit -v 900000; export MODC_STACK_LIMIT=256K MODC_HEAP_LIMIT=1M";
            let mut command = project.command("sh");
            command.args(["-c", &format!("{limits}; {program} {arguments}"), env!("CARGO_BIN_EXE_modc")]);
            command
        };
        for (how, message) in [("stack", "stack overflow"), ("heap", "out of memory"), ("large", "out of memory")] {
            let ended = run(&mut command(&format!("{how} {how}")));
            ended.ends(1, &[message]);
            assert_eq!((&ended.stdout[..], &project.read(how)[..]), (&b"said"[..], &b"kept"[..]), "{program} {how}");
            project.write(how, "");
        }
        for how in ["pipe", "end"] {
            let (_, writer) = std::io::pipe().unwrap();
            let status = command(&format!("{how} log")).stdout(Stdio::from(writer)).status().unwrap();
            assert_eq!((status.code(), project.read("log")), (Some(141), b"kept".into()), "{program} {how}");
        }
        for how in ["end", "exit"] {
            run(&mut command(&format!("{how} /dev/full"))).ends(1, &["cannot write to /dev/full: No space left"]);
        }
    }
}

const WRITING: &str = r#"val log = TextIO.openOut "log"
val () = (TextIO.output (log, "kept"); print "said"; TextIO.output (TextIO.stdErr, "warned") handle IO.Io _ => ())
val () = TextIO.output (log, TextIO.inputAll TextIO.stdIn) handle IO.Io _ => ()
"#;

#[test]
fn a_file_never_takes_the_place_of_a_closed_standard_stream() {
    let project = project(&[("main.sml", WRITING)]);
    project.modc("build main.sml").succeeds();
    let cases = [(">&-", 1, "\"<stdout>\" failed with"), ("2>&-", 0, ""), ("<&- >&- 2>&-", 1, "")];
    for (closed, status, said) in cases {
        run(project.command("sh").args(["-c", &format!("./a.out {closed}")])).ends(status, &[said]);
        assert_eq!(project.read("log"), b"kept", "{closed}");
    }
}

const MISSING: &str = r#"val () = case CommandLine.arguments () of
  ["open"] => ignore (TextIO.openIn "absent")
| ["write"] => app (fn name => ignore (BinIO.openOut name)) ["absent/file"]
| ["read"] => print (TextIO.inputAll (TextIO.openIn "."))
| ["rename"] => OS.FileSys.rename {old = "absent", new = "too"}
| _ => let val full = TextIO.openOut "/dev/full" in TextIO.output (full, "x"); TextIO.closeOut full end
"#;

#[test]
fn a_failure_on_a_file_is_reported_at_the_users_call() {
    let project = project(&[("main.sml", MISSING)]);
    for (how, place) in [("open", "2:23"), ("write", "3:40"), ("read", "4:22"), ("rename", "5:17"), ("close", "6:80")] {
        for flags in ["", "--interpret"] {
            project.modc(&format!("run main.sml {flags} {how}")).ends(1, &[&format!("raised at main.sml:{place}\n")]);
        }
    }
}
