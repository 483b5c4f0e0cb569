(* In 1997 the functions with indices took a sequence, a start and a length, and counted from the sequence's start. *)

(*@ replaces VECTOR *)
signature VECTOR_1997 = sig
  eqtype 'a vector
  val maxLen : int
  val fromList : 'a list -> 'a vector
  val tabulate : int * (int -> 'a) -> 'a vector
  val length : 'a vector -> int
  val sub : 'a vector * int -> 'a
  val extract : 'a vector * int * int option -> 'a vector
  val concat : 'a vector list -> 'a vector
  val mapi : (int * 'a -> 'b) -> 'a vector * int * int option -> 'b vector
  val map : ('a -> 'b) -> 'a vector -> 'b vector
  val appi : (int * 'a -> unit) -> 'a vector * int * int option -> unit
  val app : ('a -> unit) -> 'a vector -> unit
  val foldli : (int * 'a * 'b -> 'b) -> 'b -> 'a vector * int * int option -> 'b
  val foldri : (int * 'a * 'b -> 'b) -> 'b -> 'a vector * int * int option -> 'b
  val foldl : ('a * 'b -> 'b) -> 'b -> 'a vector -> 'b
  val foldr : ('a * 'b -> 'b) -> 'b -> 'a vector -> 'b
end

(*@ replaces Vector *)
structure Vector_1997 = struct
  open Vector
  type 'a part = 'a vector * int * int option
  fun extract (part : 'a part) : 'a vector = VectorSlice.vector (VectorSlice.slice part)
  fun mapi f (part : 'a part) : 'b vector = VectorSlice.mapi (fn (i, x) => f (#2 part + i, x)) (VectorSlice.slice part)
  fun appi f (part : 'a part) : unit = VectorSlice.appi (fn (i, x) => f (#2 part + i, x)) (VectorSlice.slice part)
  fun foldli f (first : 'b) (part : 'a part) : 'b =
    VectorSlice.foldli (fn (i, x, b) => f (#2 part + i, x, b)) first (VectorSlice.slice part)
  fun foldri f (first : 'b) (part : 'a part) : 'b =
    VectorSlice.foldri (fn (i, x, b) => f (#2 part + i, x, b)) first (VectorSlice.slice part)
end

(*@ replaces ARRAY *)
signature ARRAY_1997 = sig
  eqtype 'a array
  type 'a vector
  val maxLen : int
  val array : int * 'a -> 'a array
  val fromList : 'a list -> 'a array
  val tabulate : int * (int -> 'a) -> 'a array
  val length : 'a array -> int
  val sub : 'a array * int -> 'a
  val update : 'a array * int * 'a -> unit
  val extract : 'a array * int * int option -> 'a vector
  val copy : {src : 'a array, si : int, len : int option, dst : 'a array, di : int} -> unit
  val copyVec : {src : 'a vector, si : int, len : int option, dst : 'a array, di : int} -> unit
  val appi : (int * 'a -> unit) -> 'a array * int * int option -> unit
  val app : ('a -> unit) -> 'a array -> unit
  val foldli : (int * 'a * 'b -> 'b) -> 'b -> 'a array * int * int option -> 'b
  val foldri : (int * 'a * 'b -> 'b) -> 'b -> 'a array * int * int option -> 'b
  val foldl : ('a * 'b -> 'b) -> 'b -> 'a array -> 'b
  val foldr : ('a * 'b -> 'b) -> 'b -> 'a array -> 'b
  val modifyi : (int * 'a -> 'a) -> 'a array * int * int option -> unit
  val modify : ('a -> 'a) -> 'a array -> unit
end

(*@ replaces Array *)
structure Array_1997 = struct
  open Array
  type 'a part = 'a array * int * int option
  fun extract (part : 'a part) : 'a vector = ArraySlice.vector (ArraySlice.slice part)
  fun copy {src : 'a array, si, len, dst, di} : unit =
    ArraySlice.copy {src = ArraySlice.slice (src, si, len), dst = dst, di = di}
  fun copyVec {src : 'a vector, si, len, dst, di} : unit =
    ArraySlice.copyVec {src = VectorSlice.slice (src, si, len), dst = dst, di = di}
  fun appi f (part : 'a part) : unit = ArraySlice.appi (fn (i, x) => f (#2 part + i, x)) (ArraySlice.slice part)
  fun modifyi f (part : 'a part) : unit = ArraySlice.modifyi (fn (i, x) => f (#2 part + i, x)) (ArraySlice.slice part)
  fun foldli f (first : 'b) (part : 'a part) : 'b =
    ArraySlice.foldli (fn (i, x, b) => f (#2 part + i, x, b)) first (ArraySlice.slice part)
  fun foldri f (first : 'b) (part : 'a part) : 'b =
    ArraySlice.foldri (fn (i, x, b) => f (#2 part + i, x, b)) first (ArraySlice.slice part)
end
