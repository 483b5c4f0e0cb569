functor Catch (type t exception E of t val show : t -> string) =
struct
  exception Same = E
  fun run (action : unit -> unit) : string = (action (); "nothing") handle E x => show x
  fun throw (x : t) : unit = raise E x
end

functor Plain (exception E) = struct fun holds (action : unit -> int) : bool = (action (); false) handle E => true end

(* The library's constructors hold its own `int`, which is not the program's. *)
functor Formats (datatype realfmt = EXACT | FIX of int option | GEN of int option | SCI of int option
                 val format : realfmt -> real -> string) =
struct
  fun wider (FIX (SOME digits)) = FIX (SOME (digits + 1)) | wider other = other
  fun show (style : realfmt) (x : real) : string = format (wider style) x
  val makers = [FIX, SCI]
end

functor Sum (I : INTEGER) =
struct
  fun total (items : int list) : string = I.toString (foldl I.+ (I.fromInt 0) (map I.fromInt items)) handle Overflow => "overflow"
  val bits : int = valOf I.precision
end

functor Sorted (datatype order = GREATER | EQUAL | LESS type t val compare : t * t -> order) =
struct
  fun least (a : t, b : t) : t = case compare (a, b) of GREATER => b | EQUAL => a | LESS => a
end
