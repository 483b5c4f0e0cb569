local
  val made = ref 0
  datatype 'a slot = Slot of 'a
  exception Private
in
  structure Hidden = struct fun number () = (made := !made + 1; raise Private) handle Private => !made end
  fun wrap x = Slot x
  fun unwrap (Slot x) = x
end
functor Table (eqtype key val name : string) :> TABLE where type key = key = struct
  type key = key
  datatype 'a table = Empty | Entry of key * (unit -> 'a) * 'a table
  exception Missing
  val () = name ^ Int.toString (Hidden.number ()) |> Log.add
  val empty = Empty
  fun add (key, x) table = let val slot = wrap x in Entry (key, fn () => unwrap slot, table) end
  fun find _ Empty = raise Missing
    | find key (Entry (other, get, rest)) = if key = other then get () else rest |> find key
end
