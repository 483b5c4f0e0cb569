import IO
import Sys
fun outcome f = try show (f ()) catch TypeError why => why | e => show e end
fun attempt f = println (outcome f)

do println (IO.read_line (), IO.read_line (), IO.read_line ())
do println (IO.read_lines (), IO.read_line (), IO.read_all ())

do IO.write_file "note.txt" "a longer text"
do IO.write_file "note.txt" "one\n"
do IO.append_file "note.txt" "two\x00"
do println (IO.read_file "note.txt", IO.file_exists "note.txt", IO.file_exists "missing.txt", IO.flush ())
do (attempt (fn _ => IO.read_file "missing.txt"); attempt (fn _ => IO.write_file "missing/note.txt" ""))
do (attempt (fn _ => IO.read_file "."); attempt (fn _ => IO.write_file "note.txt" 1))

do println (Sys.args (), Sys.getenv "NO SUCH VARIABLE", Sys.getenv "PATH" != None, Sys.time () > 1e9)
do (IO.eprint "warning: "; IO.eprintln [1])
do (print "not lost\n"; Sys.exit 3; println "never")
