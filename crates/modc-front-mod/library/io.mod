# Standard streams and files. A failure raises `Failure` with the path and the cause.

val read_all = @read_all
val flush = @flush
val read_file = @read_file
val write_file = @write_file
val append_file = @append_file
val file_exists = @file_exists

fun read_line _ = let line = @read_line () in if @is_string line then Some (@string line) else None
fun read_lines _ = case read_line () of Some line => line :: read_lines () | None => [] end

fun eprint v = @print_error (if @is_string v then v else show v)
fun eprintln v = (eprint v; @print_error "\n")
