val separator = "-"
val issued = ref 0
datatype style = Short | Long of string
structure Shared = Counter (val start = 100)
functor Suffix (val text : string) = struct fun add (name : string) : string = name ^ separator ^ text end
structure Own = Suffix (val text = "own")

functor Names (val prefix : string) =
struct
  structure Mine = Counter (val start = !issued)
  structure Tail = Suffix (val text = prefix)
  fun styled Short = prefix | styled (Long more) = Tail.add more
  fun fresh () : string =
    (issued := !issued + 1;
     case Shared.Mark (Shared.next ()) of
       Shared.Mark n => Own.add (styled (Long (Int.toString n))) ^ separator ^ Int.toString (Mine.next ())
     | Shared.Blank => styled Short)
  fun spend () : int = raise Shared.Spent (!issued)
  fun guard (action : unit -> int) : int = action () handle Mine.Spent _ => ~1 | Shared.Spent n => n
end

(* The functor must go on seeing what these hide. *)
val separator = 0
structure Shared = struct end
functor Suffix () = struct end
