val reals = ref []
val (left, right) = (ref NONE, ref NONE)
structure Hooks = struct val all = ref [] fun count () : int = length (!all) end
val same = (fn f => f) (fn (a, b) => a = b)
val cells = Array.fromList []
functor Push (val item : int) = struct val () = left := SOME [item] end
