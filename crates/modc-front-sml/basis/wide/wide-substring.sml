structure WideSubstring : SUBSTRING =
struct
  open WideCharVectorSlice
  type substring = slice
  type char = widechar
  type string = widestring

  val size = length
  val extract = slice
  val slice = subslice
  val string = vector
  val getc = getItem

  fun substring (s : string, start : int, count : int) : substring = extract (s, start, SOME count)
  fun first (ss : substring) : char option = if isEmpty ss then NONE else SOME (sub (ss, 0))
  fun explode (ss : substring) : char list = foldr op :: [] ss
  fun compare (a : substring, b : substring) : order = collate WideChar.compare (a, b)

  fun front (ss : substring, i : int) : substring = slice (ss, 0, SOME i)
  fun back (ss : substring, i : int) : substring = slice (ss, i, NONE)
  fun splitAt (ss : substring, i : int) : substring * substring = (front (ss, i), back (ss, i))
  fun triml (n : int) = if n < 0 then raise Subscript else fn ss => back (ss, Int.min (n, size ss))
  fun trimr (n : int) = if n < 0 then raise Subscript else fn ss => front (ss, Int.max (size ss - n, 0))

  fun concatWith (_ : string) ([] : substring list) : string = ""
    | concatWith separator (ss :: rest) =
        concat (ss :: List.foldr (fn (next, later) => full separator :: next :: later) [] rest)

  fun translate (f : char -> string) (ss : substring) : string = WideCharVector.concat (List.map f (explode ss))

  fun occursAt (pattern : string, ss : substring, start : int) : bool =
    let
      val count = WideCharVector.length pattern
      fun from (i : int) : bool =
        i = count orelse WideCharVector.sub (pattern, i) = sub (ss, start + i) andalso from (i + 1)
    in
      start >= 0 andalso count <= size ss - start andalso from 0
    end

  (* The least index from this one on that passes, or the size. *)
  fun search (test : int -> bool, ss : substring, i : int) : int =
    if i = size ss orelse test i then i else search (test, ss, i + 1)

  fun isPrefix (pattern : string) (ss : substring) : bool = occursAt (pattern, ss, 0)
  fun isSuffix (pattern : string) (ss : substring) : bool =
    occursAt (pattern, ss, size ss - WideCharVector.length pattern)
  fun position (pattern : string) (ss : substring) : substring * substring =
    splitAt (ss, search (fn i => occursAt (pattern, ss, i), ss, 0))
  fun isSubstring (pattern : string) (ss : substring) : bool = isPrefix pattern (#2 (position pattern ss))

  fun splitl (test : char -> bool) (ss : substring) : substring * substring =
    splitAt (ss, search (fn i => not (test (sub (ss, i))), ss, 0))
  fun splitr (test : char -> bool) (ss : substring) : substring * substring =
    splitAt (ss, size ss - search (fn i => not (test (sub (ss, size ss - 1 - i))), ss, 0))
  fun takel (test : char -> bool) (ss : substring) : substring = #1 (splitl test ss)
  fun dropl (test : char -> bool) (ss : substring) : substring = #2 (splitl test ss)
  fun taker (test : char -> bool) (ss : substring) : substring = #2 (splitr test ss)
  fun dropr (test : char -> bool) (ss : substring) : substring = #1 (splitr test ss)

  fun span (left : substring, right : substring) : substring =
    let val ((s, start, _), (other, from, count)) = (base left, base right)
    in if start <= from + count andalso s = other then substring (s, start, from + count - start) else raise Span end

  fun fields (isDelimiter : char -> bool) (ss : substring) : substring list =
    let val (field, rest) = splitl (not o isDelimiter) ss
    in field :: (if isEmpty rest then [] else fields isDelimiter (back (rest, 1))) end

  fun tokens (isDelimiter : char -> bool) (ss : substring) : substring list =
    List.filter (not o isEmpty) (fields isDelimiter ss)
end
