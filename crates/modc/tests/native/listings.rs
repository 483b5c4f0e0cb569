//! `emit asm` and `emit clif` show the code that is really compiled.

use crate::support::{Project, run};

/// Checks, a jump table, a handler, a constant, an allocation and calls.
const SOURCE: &str = r#"
fun pick n = case n of 0 => "a" | 1 => "b" | 2 => "c" | 3 => "d" | 4 => "e" | 5 => "f" | 6 => "g" | _ => show n end
fun work f n = (try f (n + 1) catch _ => n - 2 end, Some (n * n), -(f n + 1.25))
"#;

/// The offset and the mnemonic of each line of one function.
fn instructions(lines: &str) -> Vec<(u64, String)> {
    let line = |line: &str| {
        let mut words = line.split_whitespace();
        let offset = u64::from_str_radix(words.next()?.trim_start_matches("0x").trim_end_matches(':'), 16).ok()?;
        Some((offset, words.next()?.to_owned()))
    };
    lines.lines().filter_map(line).collect()
}

#[test]
fn the_assembly_is_that_of_the_object() {
    let project = Project::new(&[("lib.mod", SOURCE), ("main.mod", "import Lib\ndo println Lib.work")]);
    project.modc("compile lib.mod --target x86_64").succeeds();
    let listing = project.modc("emit asm main.mod --module Lib --target x86_64").succeeds();
    for wanted in ["jo ", "jmp     modc_rt_fault", "call    modc_rt_collect", "[modc_rt_context.handler]", ".byte"] {
        assert!(listing.contains(wanted), "{wanted}:\n{listing}");
    }
    let (mut compared, mut tables) = (0, 0);
    for function in listing.split_terminator("\n\n").filter_map(|text| text.strip_prefix("; ")) {
        let (name, lines) = function.split_once('\n').unwrap();
        let mut objdump =
            project.command(if cfg!(target_arch = "x86_64") { "objdump" } else { "x86_64-linux-gnu-objdump" });
        objdump.args(["-Mintel", "--no-show-raw-insn", &format!("--disassemble={name}"), "lib.o"]);
        let mut dumped = instructions(&run(&mut objdump).succeeds());
        dumped.retain(|(_, word)| !word.starts_with('<'));
        // It takes data for code, and loses its way there.
        let listed = instructions(lines);
        let length = listed.iter().take_while(|(_, mnemonic)| mnemonic != ".byte").count();
        assert_eq!(dumped[..length], listed[..length], "{function}");
        compared += length;
        if name == "Lib.pick" {
            tables += 1;
            assert_eq!(lines.matches(".byte").count(), 8, "{function}");
        }
    }
    assert!(compared > 100 && tables == 1, "{listing}");
}

#[test]
fn the_clif_says_what_a_check_tests_and_raises() {
    let project = Project::new(&[("main.mod", SOURCE)]);
    let listing = project.modc("emit clif main.mod --function work").succeeds();
    assert!(listing.contains("sadd_overflow") && listing.contains(", Overflow"), "{listing}");
}

#[test]
fn a_listing_for_aarch64_names_symbols_and_sets_data_apart() {
    let project = Project::new(&[("lib.mod", SOURCE), ("main.mod", "import Lib\ndo println Lib.work")]);
    let listing = project.modc("emit asm main.mod --module Lib --target aarch64-linux-gnu").succeeds();
    for wanted in ["bl      modc_rt_collect", ", modc_rt_context.handler", ".byte"] {
        assert!(listing.contains(wanted), "{wanted}:\n{listing}");
    }
}

/// The inner loop's test is also what leads back to the outer one.
#[test]
fn a_round_of_a_nested_loop_takes_one_jump() {
    let source = "
        val table = Vector.tabulate (1000, fn i => i)
        fun total (0, sum) = sum
          | total (n, sum) = total (n - 1, Vector.foldl op + (sum div 2) table)
        val () = print (Int.toString (total (length (CommandLine.arguments ()) + 100, 0)))";
    let project = Project::new(&[("main.sml", source)]);
    let listing = project.modc("emit asm main.sml --target x86_64 --module Main").succeeds();
    let adding = listing.lines().skip_while(|line| !(line.contains(" add ") && line.contains("*4 + 7]")));
    let next_jump = adding.map(|line| line.split_whitespace().nth(1)).find(|it| it.is_some_and(is_plain_jump));
    assert_eq!(next_jump.flatten(), Some("jl"), "{listing}");
}

fn is_plain_jump(mnemonic: &str) -> bool {
    mnemonic.starts_with('j') && mnemonic != "jo"
}
