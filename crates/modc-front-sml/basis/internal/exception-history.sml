(* Where the latest exceptions were raised. Only a program that keeps this history tells of its raises. *)

structure ExceptionHistory =
struct
  val identical = _prim "identical" : exn * exn -> bool

  (* The latest comes first, and so does its latest place. *)
  val raised : (exn * string list) list ref = ref []

  fun latest (items : 'a list, count : int) : 'a list =
    case (items, count) of
      (_, 0) => []
    | ([], _) => []
    | (item :: rest, _) => item :: latest (rest, count - 1)

  fun placesOf (e : exn, entries : (exn * string list) list) : string list =
    case entries of
      [] => []
    | (other, places) :: rest => if identical (e, other) then places else placesOf (e, rest)

  fun add (e : exn, places : string list) : unit = raised := (e, places) :: latest (!raised, 7)

  fun note (e : exn) (place : string) : unit = add (e, [place])
  fun noteAgain (e : exn) (place : string) : unit = add (e, place :: latest (placesOf (e, !raised), 15))

  fun find (e : exn) : string list = List.rev (placesOf (e, !raised))
end
