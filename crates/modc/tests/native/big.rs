//! GMP in an executable: which programs have it, where they link and run, and how they run out of memory.

use crate::support::{Project, run};

const POWER: &str = "val () = print (IntInf.toString (IntInf.pow (3, 20000) div IntInf.pow (7, 5000) mod 1000000007))";
const EXPECTED: &str = "935385258";

fn built(source: &str) -> Project {
    let project = Project::new(&[("main.sml", source)]);
    project.modc("build main.sml").succeeds();
    project
}

#[test]
fn only_a_program_that_computes_with_big_integers_has_gmp() {
    let has_gmp = |source| run(built(source).command("nm").arg("a.out")).succeeds().contains("gmpn_");
    assert!(has_gmp(POWER));
    assert!(!has_gmp(
        r#"val line = getOpt (TextIO.inputLine TextIO.stdIn, "1")
           val (x, n) = (valOf (Real.fromString line), valOf (Int64.fromString line))
           val () = app print [Real.toString x, Int.toString (round x)]
           val () = app print [Word64.toString (Word64.fromLargeInt (Int64.toLarge n))]
           val () = OS.Process.exit OS.Process.success"#
    ));
}

#[test]
fn every_linker_links_it_beside_a_program_s_own_gmp() {
    let own = "void __gmpz_mul(void) { __builtin_trap(); }\nvoid __gmpn_mul_basecase(void) { __builtin_trap(); }\n";
    let project = Project::new(&[("main.sml", POWER), ("own.c", own)]);
    for linker in ["bfd", "gold", "lld", "mold"] {
        for kind in ["", "-no-pie", "-static"] {
            let compiler = format!("cc -fuse-ld={linker} -Wl,--fatal-warnings,-z,text {kind}");
            run(project.modc_command("build main.sml own.c").env("CC", &compiler)).succeeds();
            assert_eq!(project.output(), EXPECTED, "{compiler}");
        }
    }
}

/// Valgrind's processor lacks the newest instructions, and it stops at one of them.
#[test]
fn it_chooses_its_code_for_the_processor() {
    let project = built(POWER);
    assert_eq!(run(project.command("valgrind").args(["-q", "--tool=none", "./a.out"])).succeeds(), EXPECTED);
}

#[test]
fn running_out_of_memory_or_stack_is_reported() {
    let project = built(
        r#"fun square (n : IntInf.int) = square (n * n)
           fun deep (n : IntInf.int) = n * n div n + deep (n + 1)
           val () = TextIO.output (TextIO.stdOut, "before")
           val () = case CommandLine.arguments () of
                      ["square"] => square 3
                    | ["deep"] => print (IntInf.toString (deep (IntInf.pow (3, 20000))))
                    | _ => print (IntInf.toString (IntInf.<< (3, 0wxFFFFFFFFFF)))"#,
    );
    for (line, message) in [
        ("MODC_HEAP_LIMIT=1M ./a.out square", "the heap is exhausted"),
        ("ulimit -d 16000; MODC_HEAP_LIMIT=1G ./a.out square", "the system gives no more"),
        ("MODC_STACK_LIMIT=256K ./a.out deep", "stack overflow"),
        ("./a.out", "out of memory: an integer"),
    ] {
        let ended = run(project.command("sh").args(["-ec", line]));
        ended.ends(1, &[message]);
        assert_eq!(ended.stdout, b"before", "{line}");
    }
}
