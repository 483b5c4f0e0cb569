# Lines end in LF or CRLF or not at all, and a failure names the path and the cause.
import IO

fun lines () = case IO.read_line () of None => [] | Some line => line :: lines () end
fun attempt f = println (try f () catch problem => problem end)

do println (lines ())
do attempt (fn () => IO.read_file "missing/file")
do attempt (fn () => IO.write_file "." "text")
do attempt (fn () => (IO.write_file "note" "a\x00b"; IO.append_file "note" "c"; show (IO.read_file "note")))
