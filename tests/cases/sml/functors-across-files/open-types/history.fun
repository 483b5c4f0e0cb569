(* It decides the type of its own stack as that of its parameter. *)
functor History (type t val first : t val show : t -> string) =
struct
  structure Past = Stack ()
  val () = Past.push first
  fun shown () : string = String.concatWith " " (map show (!Past.items))
end

(* It leaves the type to whoever applies it. *)
functor Undecided () = struct structure Inner = Stack () end
