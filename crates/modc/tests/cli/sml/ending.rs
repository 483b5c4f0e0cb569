//! How a program ends.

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
    let cases = [("val n = 1 div 0", "Div"), ("local exception Mine of int in val () = raise Mine 1 end", "Mine")];
    for (source, name) in cases {
        let project = project(&[("main.sml", source)]);
        for flags in ["", "--interpret"] {
            let start = format!("uncaught exception {name}\n  raised at main.sml:1:");
            project.modc(&format!("run main.sml {flags}")).ends(1, &[&start]);
        }
        assert!(!project.report("build main.sml").to_string().contains("Basis.Cleanup"));
    }
}
