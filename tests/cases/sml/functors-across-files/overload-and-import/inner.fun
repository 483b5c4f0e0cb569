functor Inner (type t val show : t -> string val toReal : t -> real) =
struct
  _overload text : 'a -> string as Int.toString and show and Bool.toString
  val calloc = _import "calloc" : Word64.word * Word64.word -> MLton.Pointer.t;
  val cell : MLton.Pointer.t = calloc (0w1, 0w8)
  fun describe (x : t) : string = String.concatWith " " [text x, text (size "abc"), text true]
  fun squared (x : t) : real =
    (MLton.Pointer.setReal64 (cell, 0, MLton.Pointer.getReal64 (cell, 0) + toReal x * toReal x);
     MLton.Pointer.getReal64 (cell, 0))
end
