(* The signature has strings where the structure has vectors, and the reverse. *)
structure Letters :
sig
  datatype token = Word of string * int | Stop
  exception Bad of string
  val vowels : string
  val count : string -> int
  val shout : char vector -> char vector
  val weigh : token -> int
  val refuse : unit -> unit
end =
struct
  datatype token = Word of char vector * int | Stop
  exception Bad of char vector
  val vowels : char vector = Vector.fromList [#"a", #"e"]
  val count = Vector.length
  fun shout (s : string) : string = s ^ "!"
  fun weigh (Word (v, n)) : int = Vector.length v * n
    | weigh Stop = 0
  fun refuse () : unit = raise Bad vowels
end

functor Last (type elem val items : elem vector) =
struct
  val last : elem = Vector.sub (items, Vector.length items - 1)
end
