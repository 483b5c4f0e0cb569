(* Each argument is more general than its specification, and each use is at another type again. *)
functor Uses (type 'a bag
              val empty : 'a bag
              val add : 'a * 'a bag -> 'a bag
              val fold : ('a * 'b -> 'b) -> 'b -> 'a bag -> 'b
              val pass : real * Word8.word -> real * Word8.word
              val same : ''a list * ''a list -> bool
              val wrap : int * int -> (int * int) option) =
struct
  val (x, byte) = pass (1.5, 0w255)
  val total : real = fold op + 0.0 (add (x, add (0.25, empty)))
  val bytes : Word8.word = fold op + 0w0 (add (byte, add (0w2, empty)))
  val agrees : bool = same (["a" ^ "b"], ["ab"]) andalso not (same ([(1, 0w2)], [(1, 0w3)]))
  val wrapped : int = case wrap (3, 4) of SOME (a, b) => a * b | NONE => 0
  val shown = [Real.toString total, Word8.toString bytes, Bool.toString agrees, Int.toString wrapped]
end

functor Arithmetic (type t val + : t * t -> t val < : t * t -> bool val one : t val cell : t -> t ref) =
struct
  fun upTo (limit : t) : t = let val at = cell one in while !at < limit do at := !at + !at; !at end
end
