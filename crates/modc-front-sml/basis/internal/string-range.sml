(* What String and Substring share. A range is a string, an index, and a later or equal index that it stops short of. *)

structure StringRange =
struct
  (* Whether `pattern` occurs in `s` at `start`, where there must be room for it. Most that do not differ at once. *)
  fun occursAt (pattern : string, s : string, start : int) : bool =
    size pattern = 0
    orelse Bytes.char (pattern, 0) = Bytes.char (s, start)
    andalso (size pattern = 1 orelse Bytes.compareRanges (pattern, 0, size pattern, s, start, start + size pattern) = 0)

  fun isPrefix (pattern : string, s : string, start : int, stop : int) : bool =
    size pattern <= stop - start andalso occursAt (pattern, s, start)

  fun isSuffix (pattern : string, s : string, start : int, stop : int) : bool =
    size pattern <= stop - start andalso occursAt (pattern, s, stop - size pattern)

  fun isSubstring (pattern : string, s : string, start : int, stop : int) : bool =
    size pattern = 0 orelse Bytes.search (pattern, s, start, stop) < stop

  fun translate (f : char -> string, s : string, start : int, stop : int) : string =
    let
      fun loop (i, buffer, used) =
        if i >= stop then Bytes.finish (buffer, used)
        else
          let
            val piece = f (Bytes.char (s, i))
            val buffer = Bytes.reserve (buffer, used, size piece)
          in
            if size piece = 1 then Bytes.setChar (buffer, used, Bytes.char (piece, 0))
            else Bytes.copy (piece, 0, buffer, used, size piece);
            loop (i + 1, buffer, used + size piece)
          end
    in
      loop (start, Bytes.newString (stop - start), 0)
    end
end

(* `fields` and `tokens`, whose results `cut` makes from ranges. *)
functor Splitting (type piece val cut : string * int * int -> piece) =
struct
  fun fields (isDelimiter : char -> bool, s : string, start : int, stop : int) : piece list =
    let
      fun loop (from, i) =
        if i >= stop then [cut (s, from, i)]
        else if isDelimiter (Bytes.char (s, i)) then cut (s, from, i) :: loop (i + 1, i + 1)
        else loop (from, i + 1)
    in
      loop (start, start)
    end

  fun tokens (isDelimiter : char -> bool, s : string, start : int, stop : int) : piece list =
    let
      fun loop (from, i) =
        if i >= stop then (if from = i then [] else [cut (s, from, i)])
        else if not (isDelimiter (Bytes.char (s, i))) then loop (from, i + 1)
        else if from = i then loop (i + 1, i + 1)
        else cut (s, from, i) :: loop (i + 1, i + 1)
    in
      loop (start, start)
    end
end
