(* Array2, and the monomorphic arrays of two dimensions. *)
fun line name results = print (String.concatWith " " (name ^ ":" :: results) ^ "\n")
fun try show f x = show (f x) handle e => exnName e
fun list show xs = "[" ^ String.concatWith "," (map show xs) ^ "]"
fun pair showA showB (a, b) = "(" ^ showA a ^ "," ^ showB b ^ ")"
val int = Int.toString
val bool = Bool.toString
open Array2
val ints = list int o Vector.foldr op :: []
fun show a = pair int int (dimensions a) ^ list ints (List.tabulate (nRows a, fn i => row (a, i)))
fun grid () = tabulate RowMajor (3, 4, fn (i, j) => 10 * i + j)
fun after change = try show (fn a => (change a; a)) (grid ())
fun region (row, col, nrows, ncols) a = {base = a, row = row, col = col, nrows = nrows, ncols = ncols}
val count = ref 0
fun tick _ = !count before count := !count + 1

val () = line "make" (map (try show array) [(2, 1, 7), (~1, 1, 7), (1, ~1, 7)]
  @ map (try show fromList) [[[1, 2], [3, 4]], [[1], [2, 3]]])
val () = List.app (fn (i, j) => line "index" [try int sub (grid (), i, j), after (fn a => update (a, i, j, 99)),
  try ints row (grid (), i), try ints column (grid (), j)]) [(2, 3), (0, 4), (3, 0), (1, ~1), (~1, 1)]
val () = List.app (fn order =>
  ( line "whole" [show (tabulate order (2, 3, tick)), list int (fold order op :: [] (grid ())),
      after (modify order tick), after (app order (print o int)), int (nCols (grid ()))]
  ; List.app (fn r => line "region"
      [try (list int) (foldi order (fn (i, j, x, rest) => i :: j :: x :: rest) [] o region r) (grid ()),
       after (modifyi order tick o region r), after (appi order (print o int o #3) o region r)])
      [(1, 1, NONE, SOME 2), (3, 4, NONE, NONE), (1, 1, SOME 0, NONE), (1, 1, SOME 3, NONE), (0, 5, NONE, NONE)] ))
  [RowMajor, ColMajor]
val () = line "identity" [bool (grid () = grid ()), let val a = grid () in bool (a = a) end]
val () = let
  val chars = CharArray2.fromList [explode "ab", explode "cd"]
  val reals = RealArray2.tabulate ColMajor (2, 2, fn (i, j) => real (i - j))
in
  CharArray2.update (chars, 0, 1, #"x");
  line "mono" [CharArray2.row (chars, 0), CharArray2.column (chars, 1), int (trunc (RealArray2.sub (reals, 0, 1))),
    bool (reals = reals), Byte.bytesToString (Word8Array2.row (Word8Array2.array (1, 2, 0w65), 0))]
end
val () = List.app (fn (i, j) => line "copy"
  [after (fn a => copy {src = region (1, 1, SOME 1, SOME 2) (grid ()), dst = a, dst_row = i, dst_col = j})])
  [(0, 0), (2, 2), (2, 3), (3, 0), (~1, 0)]
