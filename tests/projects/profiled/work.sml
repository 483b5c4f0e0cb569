structure Work =
struct
  (* Small enough that its clients inline it. *)
  fun spin (0, state : word) = state
    | spin (n, state) = spin (n - 1, Word.xorb (state * 0w7919, Word.>> (state, 0w9)))

  (* Other modules may read it, so what is stored there is allocated in full. *)
  val kept : (int * int) list ref = ref []
  fun pair (x : int) = (x, x + 1)
end
