(* The structure ends a run of declarations while the labels of `first` are still open. `again` must get them too. *)
fun first r = #a r
local structure Inner = struct fun again r = first r end in val again = Inner.again end
val one : int = first {a = 1, b = 2};
val five : int = again {A = "x", B = "y", a = 5}
