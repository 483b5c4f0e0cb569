(* Vectors, arrays and their slices: polymorphic, over strings and bytes, and of reals. *)
fun line name results = print (String.concatWith " " (name ^ ":" :: results) ^ "\n")
fun try show f x = show (f x) handle e => exnName e
fun list show xs = "[" ^ String.concatWith "," (map show xs) ^ "]"
fun option show = fn NONE => "NONE" | SOME x => "SOME " ^ show x
fun pair showA showB (a, b) = "(" ^ showA a ^ "," ^ showB b ^ ")"
val order = fn LESS => "LESS" | EQUAL => "EQUAL" | GREATER => "GREATER"
val int = Int.toString
val bool = Bool.toString
val huge = valOf Int.maxInt
val ranges = [(0, SOME 0), (1, SOME 2), (3, SOME 0), (2, SOME 2), (~1, SOME 1), (1, SOME ~1), (0, NONE),
  (3, NONE), (4, NONE), (~1, NONE)]

(* The loops that all four kinds of structure have, with elements turned to ints. *)
functor Loops
  (type t type elem val toInt : elem -> int
   val length : t -> int val sub : t * int -> elem
   val app : (elem -> unit) -> t -> unit val appi : (int * elem -> unit) -> t -> unit
   val foldl : (elem * 'a -> 'a) -> 'a -> t -> 'a val foldli : (int * elem * 'a -> 'a) -> 'a -> t -> 'a
   val foldr : (elem * 'a -> 'a) -> 'a -> t -> 'a val foldri : (int * elem * 'a -> 'a) -> 'a -> t -> 'a
   val find : (elem -> bool) -> t -> elem option val findi : (int * elem -> bool) -> t -> (int * elem) option
   val exists : (elem -> bool) -> t -> bool val all : (elem -> bool) -> t -> bool
   val collate : (elem * elem -> order) -> t * t -> order) =
struct
  val elem = int o toInt
  fun show s = list elem (foldr op :: [] s)
  fun big x = toInt x > 1
  fun cons (i, x, rest) = (i, x) :: rest
  fun check samples = List.app (fn s =>
    ( app (print o elem) s
    ; appi (print o pair int elem) s
    ; line " loops" [int (length s), list (fn i => try elem sub (s, i)) [~1, 0, length s, huge],
        list elem (foldl op :: [] s), list (pair int elem) (foldli cons [] s @ foldri cons [] s),
        option elem (find big s), option (pair int elem) (findi (big o #2) s), bool (exists big s), bool (all big s),
        list (fn t => order (collate (fn (x, y) => Int.compare (toInt x, toInt y)) (s, t))) samples] )) samples
end

functor Check
  (structure V : MONO_VECTOR
   structure VS : MONO_VECTOR_SLICE where type elem = V.elem where type vector = V.vector
   structure A : MONO_ARRAY where type elem = V.elem where type vector = V.vector
   structure AS : MONO_ARRAY_SLICE where type elem = V.elem where type vector = V.vector where type array = A.array
     where type vector_slice = VS.slice
   val toInt : V.elem -> int
   val fromInt : int -> V.elem) =
struct
  structure LV = Loops (open V type t = vector val toInt = toInt)
  structure LVS = Loops (open VS type t = slice val toInt = toInt)
  structure LA = Loops (open A type t = array val toInt = toInt)
  structure LAS = Loops (open AS type t = slice val toInt = toInt)
  val samples = map (map fromInt) [[], [1], [1, 2, 3]]
  val padded = map (fn xs => fromInt 9 :: xs) samples
  fun next x = fromInt (toInt x + 1)
  fun plus (i, x) = fromInt (10 * i + toInt x)
  fun loud i = (print (int i); fromInt i)
  val v = V.tabulate (3, loud)
  val vs = VS.slice (V.tabulate (5, loud), 1, SOME 3)
  (* What an array of 0 to 4 holds after a change. *)
  fun after change = try LA.show (fn a => (change a; a)) (A.tabulate (5, fromInt))
  fun middle a = AS.slice (a, 1, SOME 3)

  val () = LV.check (map V.fromList samples)
  val () = LA.check (map A.fromList samples)
  val () = LVS.check (map (fn xs => VS.slice (V.fromList xs, 1, NONE)) padded)
  val () = LAS.check (map (fn xs => AS.slice (A.fromList xs, 1, NONE)) padded)
  val () = line "sizes" (map (fn n => try LV.show V.tabulate (n, loud)) [~1, 0, V.maxLen + 1]
    @ map (fn n => try LA.show A.array (n, fromInt 7)) [~1, 0, 1, 7, A.maxLen + 1])
  val () = line "vector" (map LV.show [V.map next v, V.mapi plus v, V.concat [], V.concat [V.fromList [], v, v],
    VS.map next vs, VS.mapi plus vs, VS.vector vs, VS.concat [vs, VS.full v], A.vector (A.tabulate (2, fromInt)),
    AS.vector (middle (A.tabulate (5, fromInt)))])
  val () = line "slice" (map (fn (i, n) => try LVS.show VS.slice (v, i, n) ^ try LVS.show VS.subslice (vs, i, n)
    ^ try LAS.show AS.subslice (middle (A.tabulate (5, fromInt)), i, n)) ranges)
  val () = line "parts" [int (#2 (VS.base vs)), int (#3 (AS.base (AS.full (A.array (2, fromInt 0))))),
    bool (VS.isEmpty vs), bool (AS.isEmpty (AS.full (A.fromList []))),
    option (pair LV.elem LVS.show) (VS.getItem vs),
    option (pair LV.elem LAS.show) (AS.getItem (AS.full (A.fromList [])))]
  val () = line "modify" (map after [A.modify next, A.modifyi plus, AS.modify next o middle, AS.modifyi plus o middle])
  val () = app (fn i => line "write" (try LV.show V.update (v, i, fromInt 9) :: map after
    [fn a => A.update (a, i, fromInt 9), fn a => AS.update (middle a, i, fromInt 9),
     fn a => A.copy {src = A.array (2, fromInt 9), dst = a, di = i}, fn a => A.copyVec {src = v, dst = a, di = i},
     fn a => AS.copy {src = middle a, dst = a, di = i}, fn a => AS.copyVec {src = vs, dst = a, di = i}]))
    [~1, 0, 2, 3, 5]
  val () = line "identity" [bool (A.array (1, fromInt 0) = A.array (1, fromInt 0)),
    let val a = A.array (1, fromInt 0) in bool (a = a) end]
end

structure Polymorphic = Check
  (structure V = struct open Vector type elem = int type vector = int vector end
   structure VS = struct open VectorSlice type elem = int type vector = V.vector type slice = int slice end
   structure A = struct open Array type elem = int type vector = V.vector type array = int array end
   structure AS =
   struct
     open ArraySlice
     type elem = int type vector = V.vector type array = A.array type vector_slice = VS.slice type slice = int slice
   end
   fun toInt n = n fun fromInt n = n)
structure Chars = Check
  (structure V = CharVector structure VS = CharVectorSlice structure A = CharArray structure AS = CharArraySlice
   val toInt = ord val fromInt = chr)
structure Reals = Check
  (structure V = RealVector structure VS = RealVectorSlice structure A = RealArray structure AS = RealArraySlice
   val toInt = trunc val fromInt = real)

val () = line "vectors" [bool (vector [1, 2] = Vector.tabulate (2, fn i => i + 1)), bool (vector [1] = vector [2]),
  bool (Vector.map int (vector []) = vector []), Vector.sub (Vector.mapi (pair int bool) (vector [true]), 0)]
val () = let
  val bytes = Word8Array.array (4, 0wxFF)
  val pair = Word8Vector.fromList [0w1, 0w2]
in
  Word8Array.copyVec {src = pair, dst = bytes, di = 1};
  Word8ArraySlice.modify Word8.notb (Word8ArraySlice.slice (bytes, 2, NONE));
  line "bytes" [list Word8.toString (Word8Vector.foldr op :: [] (Word8Vector.concat [Word8Array.vector bytes, pair]))]
end
