signature SUBSTRING =
sig
  type substring
  eqtype char
  eqtype string

  val sub : substring * int -> char
  val size : substring -> int
  val base : substring -> string * int * int
  val extract : string * int * int option -> substring
  val substring : string * int * int -> substring
  val full : string -> substring
  val string : substring -> string
  val isEmpty : substring -> bool
  val getc : substring -> (char * substring) option
  val first : substring -> char option
  val triml : int -> substring -> substring
  val trimr : int -> substring -> substring
  val slice : substring * int * int option -> substring
  val concat : substring list -> string
  val concatWith : string -> substring list -> string
  val explode : substring -> char list
  val isPrefix : string -> substring -> bool
  val isSubstring : string -> substring -> bool
  val isSuffix : string -> substring -> bool
  val compare : substring * substring -> order
  val collate : (char * char -> order) -> substring * substring -> order
  val splitl : (char -> bool) -> substring -> substring * substring
  val splitr : (char -> bool) -> substring -> substring * substring
  val splitAt : substring * int -> substring * substring
  val dropl : (char -> bool) -> substring -> substring
  val dropr : (char -> bool) -> substring -> substring
  val takel : (char -> bool) -> substring -> substring
  val taker : (char -> bool) -> substring -> substring
  val position : string -> substring -> substring * substring
  val span : substring * substring -> substring
  val translate : (char -> string) -> substring -> string
  val tokens : (char -> bool) -> substring -> substring list
  val fields : (char -> bool) -> substring -> substring list
  val app : (char -> unit) -> substring -> unit
  val foldl : (char * 'a -> 'a) -> 'a -> substring -> 'a
  val foldr : (char * 'a -> 'a) -> 'a -> substring -> 'a
end

structure Substring : SUBSTRING =
struct
  type substring = CharVectorSlice.slice
  type char = char
  type string = string

  val sub = CharVectorSlice.sub
  val size = CharVectorSlice.length
  val base = CharVectorSlice.base
  val extract = CharVectorSlice.slice
  val full = CharVectorSlice.full
  val isEmpty = CharVectorSlice.isEmpty
  val getc = CharVectorSlice.getItem
  val slice = CharVectorSlice.subslice
  val concat = CharVectorSlice.concat
  val collate = CharVectorSlice.collate
  val app = CharVectorSlice.app
  val foldl = CharVectorSlice.foldl
  val foldr = CharVectorSlice.foldr

  (* A slice is its `base` underneath. *)
  val unchecked = _prim "identity" : string * int * int -> substring

  (* To and from the ranges of StringRange. *)
  fun range (ss : substring) : string * int * int = let val (s, start, count) = base ss in (s, start, start + count) end
  fun cut (s : string, start : int, stop : int) : substring = unchecked (s, start, stop - start)

  (* The characters before a position, and those from it on. It must be from 0 to the size. *)
  fun front (ss : substring, i : int) : substring = let val (s, start, _) = range ss in cut (s, start, start + i) end
  fun back (ss : substring, i : int) : substring = let val (s, start, stop) = range ss in cut (s, start + i, stop) end
  fun halves (ss : substring, i : int) : substring * substring = (front (ss, i), back (ss, i))

  fun substring (s, start, count) = extract (s, start, SOME count)
  fun string ss = let val (s, start, stop) = range ss in Bytes.between (s, start, stop) end
  fun explode ss = let val (s, start, stop) = range ss in Bytes.explode (s, start, stop) end
  fun first ss = if isEmpty ss then NONE else SOME (sub (ss, 0))

  fun triml n = if n < 0 then raise Subscript else fn ss => back (ss, if n < size ss then n else size ss)
  fun trimr n = if n < 0 then raise Subscript else fn ss => front (ss, if n < size ss then size ss - n else 0)
  fun splitAt (ss, i) = if i < 0 orelse i > size ss then raise Subscript else halves (ss, i)

  fun concatWith _ [] = ""
    | concatWith separator (ss :: rest) =
        let
          val between = full separator
          fun separate [] = []
            | separate (ss :: rest) = between :: ss :: separate rest
        in
          concat (ss :: separate rest)
        end

  fun isPrefix pattern ss = let val (s, start, stop) = range ss in StringRange.isPrefix (pattern, s, start, stop) end
  fun isSuffix pattern ss = let val (s, start, stop) = range ss in StringRange.isSuffix (pattern, s, start, stop) end

  fun isSubstring pattern ss =
    let val (s, start, stop) = range ss in StringRange.isSubstring (pattern, s, start, stop) end

  fun position pattern ss =
    let val (s, start, stop) = range ss in halves (ss, Bytes.search (pattern, s, start, stop) - start) end

  fun compare (a, b) =
    let
      val ((s, start, stop), (other, from, below)) = (range a, range b)
      val sign = Bytes.compareRanges (s, start, stop, other, from, below)
    in
      if sign < 0 then LESS else if sign = 0 then EQUAL else GREATER
    end

  (* The position after the longest prefix, and before the longest suffix, whose characters all pass. *)
  fun prefixEnd (test : char -> bool, ss : substring) : int =
    let
      val (s, start, stop) = range ss
      fun loop i = if i < stop andalso test (Bytes.char (s, i)) then loop (i + 1) else i - start
    in
      loop start
    end

  fun suffixStart (test : char -> bool, ss : substring) : int =
    let
      val (s, start, stop) = range ss
      fun loop i = if i > start andalso test (Bytes.char (s, i - 1)) then loop (i - 1) else i - start
    in
      loop stop
    end

  fun splitl test ss = halves (ss, prefixEnd (test, ss))
  fun takel test ss = front (ss, prefixEnd (test, ss))
  fun dropl test ss = back (ss, prefixEnd (test, ss))
  fun splitr test ss = halves (ss, suffixStart (test, ss))
  fun taker test ss = back (ss, suffixStart (test, ss))
  fun dropr test ss = front (ss, suffixStart (test, ss))

  fun span (left, right) =
    let
      val (s, start, _) = range left
      val (other, _, stop) = range right
    in
      if start <= stop andalso s = other then cut (s, start, stop) else raise Span
    end

  fun translate f ss = let val (s, start, stop) = range ss in StringRange.translate (f, s, start, stop) end

  structure Split = Splitting (type piece = substring val cut = cut)
  fun tokens isDelimiter ss = let val (s, start, stop) = range ss in Split.tokens (isDelimiter, s, start, stop) end
  fun fields isDelimiter ss = let val (s, start, stop) = range ss in Split.fields (isDelimiter, s, start, stop) end
end

(*@ bare *)
type substring = Substring.substring
