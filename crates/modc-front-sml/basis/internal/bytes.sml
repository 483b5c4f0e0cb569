(* The primitives on strings, and ways to build one in place. *)

structure Bytes =
struct
  val size = _prim "string_length" : string -> int
  val char = _prim "string_get" : string * int -> char
  (* The characters from the first index to below the second. *)
  val between = _prim "slice" : string * int * int -> string
  val join = _prim "join" : string * string list -> string
  (* Where a pattern first lies in a string, from an index to below another; or else that other. *)
  val search = _prim "search" : string * string * int * int -> int
  (* ~1, 0 or 1, for two strings that each have an index and one to stop short of. *)
  val compareRanges = _prim "compare_ranges" : string * int * int * string * int * int -> int

  (* A new string may be written to until it is handed out. *)
  val newString = _prim "string_make" : int -> string
  val setChar = _prim "bytes_set" : string * int * char -> unit
  val fill = _prim "bytes_fill" : string * char -> unit
  (* The source and its start, the target and its start, and the count. *)
  val copy = _prim "bytes_copy" : string * int * string * int * int -> unit

  (* For a string of unknown length: a buffer that begins with the `used` characters of this one and has room for
     `more`. `finish` cuts it to size. *)
  fun reserve (buffer : string, used : int, more : int) : string =
    if used + more <= size buffer then buffer
    else let val larger = newString (2 * used + more + 15) in copy (buffer, 0, larger, 0, used); larger end

  fun push (buffer : string, used : int, c : char) : string =
    let val buffer = reserve (buffer, used, 1) in setChar (buffer, used, c); buffer end

  fun finish (buffer : string, used : int) : string = if used = size buffer then buffer else between (buffer, 0, used)

  fun explode (s : string, start : int, stop : int) : char list =
    let fun loop (i, chars) = if i < start then chars else loop (i - 1, char (s, i) :: chars)
    in loop (stop - 1, []) end
end
