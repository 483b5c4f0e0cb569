(* Joins and reverses vectors and strings, and folds over the results. *)

fun reverse (v : 'a vector) : 'a vector =
  let val last = Vector.length v - 1
  in Vector.tabulate (last + 1, fn i => Vector.sub (v, last - i)) end

(* A prefix whose length changes with the round. *)
fun prefix (v : 'a vector, round : int) : 'a vector =
  VectorSlice.vector (VectorSlice.slice (v, 0, SOME (round mod Vector.length v)))

val narrow = Vector.tabulate (6000, fn i => Int32.fromInt (i * 7 mod 1000))
val wide = Vector.tabulate (6000, fn i => Int64.fromInt i * 1000003)
val plain = Vector.tabulate (50000, fn i => i mod 977)
val line = CharVector.tabulate (1500, fn i => chr (32 + i * i mod 95))

fun total (rounds : int, measure : int -> Int64.int) : string =
  let fun loop (round, sum) = if round = rounds then sum else loop (round + 1, sum + measure round)
  in Int64.toString (loop (0, 0)) ^ "\n" end

fun ofNarrow round =
  Int64.fromInt (Int32.toInt (Vector.foldl op + 0 (Vector.concat [narrow, prefix (narrow, round), narrow])))
fun ofWide round = Vector.foldl op + 0 (Vector.concat [wide, prefix (wide, round), wide])
fun ofPlain round = Int64.fromInt (Vector.sub (reverse (reverse (reverse plain)), round))
fun ofText round =
  Int64.fromInt (CharVector.foldl (fn (c, sum) => sum + ord c) 0
    (String.concat [line, String.extract (line, round mod 1500, NONE), line]))

fun main () : unit = app (print o total) [(10000, ofNarrow), (8000, ofWide), (1000, ofPlain), (40000, ofText)]
