(* A primitive stays one behind a signature. The arguments of its abstract type are not its operand and its result. *)
structure Conversion :>
sig
  type ('to, 'from) t
  val toReal : (real, int) t
  val toString : (string, char) t
  val apply : ('to, 'from) t -> 'from -> 'to
end =
struct
  type ('to, 'from) t = 'from -> 'to
  val toReal : int -> real = real
  val toString : char -> string = str
  fun apply (convert : 'from -> 'to) (x : 'from) : 'to = convert x
end

structure Reader :> sig type ('a, 'unit) t val get : ('a, 'unit) t val read : ('a, 'unit) t * 'a ref -> 'a end =
struct
  type ('a, 'unit) t = 'a ref -> 'a
  val get : 'a ref -> 'a = !
  fun read (get : 'a ref -> 'a, cell : 'a ref) : 'a = get cell
end

fun say (text : string) : unit = print (text ^ "\n")
val () = say (Real.toString (Conversion.apply Conversion.toReal 3 + 0.5))
val () = say (Conversion.apply Conversion.toString #"c")
val () = say (Reader.read (Reader.get : (string, real) Reader.t, ref "phantom"))
