//! What the Basis Library's streams cost a program, in allocation and in code.

use crate::support::Project;

/// Prints how many bytes each loop allocates for a byte of the file, rounded down. Reading takes one for the buffers.
const LOOPS: &str = r#"
val count = 1000000
fun allocated () = (MLton.GC.collect (); MLton.GC.Statistics.bytesAllocated ())
fun measure action =
  let val start = allocated () in action (); print (IntInf.toString ((allocated () - start) div 1000000) ^ " ") end
fun expect total = if total = count then () else raise Fail "miscounted"
fun one c = if c = #"a" then 1 else 0

fun write (file, 0) = TextIO.closeOut file
  | write (file, n) = (TextIO.output1 (file, #"a"); TextIO.output (file, "a"); write (file, n - 2))
fun text (file, n) = case TextIO.input1 file of SOME c => text (file, n + one c) | NONE => expect n
fun peek (file, n) =
  case TextIO.lookahead file of SOME c => (TextIO.input1 file; peek (file, n + one c)) | NONE => expect n
fun binary (file, n) = case BinIO.input1 file of SOME w => binary (file, n + Word8.toInt w - 96) | NONE => expect n
fun functional (file, n) =
  case TextIO.StreamIO.input1 file of SOME (c, rest) => functional (rest, n + one c) | NONE => expect n
fun scan getc source =
  let fun loop (source, n) = case getc source of SOME (c, rest) => loop (rest, n + one c) | NONE => SOME (n, source)
  in loop (source, 0) end

val () = measure (fn () => write (TextIO.openOut "data", count))
val () = measure (fn () => text (TextIO.openIn "data", 0))
val () = measure (fn () => peek (TextIO.openIn "data", 0))
val () = measure (fn () => binary (BinIO.openIn "data", 0))
val () = measure (fn () => functional (TextIO.getInstream (TextIO.openIn "data"), 0))
val () = measure (fn () => expect (valOf (TextIO.scanStream scan (TextIO.openIn "data"))))
"#;

#[test]
fn a_character_needs_no_allocation_and_the_slow_paths_are_not_cloned() {
    let files = "$(SML_LIB)/basis/basis.mlb\n$(SML_LIB)/basis/mlton.mlb\nmain.sml\n";
    let project = Project::new(&[("main.mlb", files), ("main.sml", LOOPS)]);
    for flags in ["", "--default-type int32"] {
        project.modc(&format!("build main.mlb {flags}")).succeeds();
        assert_eq!(project.output(), "1 1 1 1 1 1 ", "{flags}");
    }
    let code = project.modc("emit defun main.mlb").succeeds();
    assert!(code.contains("call Std.Basis.TextIo::TextIO.Functional.Output.output("), "{code}");
    assert!(!code.contains("PrimIO"), "{code}");
}
