(* Runs the files that the command line names. Unlike `use`, it keeps the compiler's messages out of the output.
   The status is 1 after an uncaught exception, 2 if Poly/ML refuses a file, and 3 if its compiler breaks. *)
fun load (path : string) : unit =
  let
    val input = TextIO.openIn path
    fun say (text : string) : unit = TextIO.output (TextIO.stdErr, text)
    fun report {message, hard, location = _, context = _} = if hard then PolyML.prettyPrint (say, 100) message else ()
    val options = [PolyML.Compiler.CPErrorMessageProc report, PolyML.Compiler.CPOutStream ignore]
    fun compile () : unit -> unit = PolyML.compiler (fn () => TextIO.input1 input, options)
  in
    (compile () handle Fail "Static Errors" => Posix.Process.exit 0w2 | _ => Posix.Process.exit 0w3) ()
  end;

fun isSource (name : string) : bool = List.exists (fn ending => String.isSuffix ending name) [".sml", ".sig", ".fun"];

(* `OS.Process.exit` would wait for a moment. *)
val () =
  OS.Process.terminate
    ((app load (List.filter isSource (CommandLine.arguments ())); OS.Process.success)
     handle _ => OS.Process.failure);
