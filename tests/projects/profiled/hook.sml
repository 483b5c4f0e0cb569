(* Any module may set it, so its call stays indirect. *)
structure Hook =
struct
  val current : (word -> word) ref = ref (fn state => state)
  fun set (f : word -> word) = current := f
  fun fire (state : word) = 0w1 + !current state
end
