(* Short loops, six deep, around a counter. The bounds of some are constants, and those of others are not. *)
fun count (width : int) : int =
  let
    val counter = ref 0
  in
    Loop.for (0, width) (fn a =>
      Loop.for (0, 9) (fn b =>
        Loop.for (a, width) (fn c =>
          Loop.for (0, 7) (fn _ =>
            Loop.for (0, width) (fn d =>
              Loop.for (0, 6) (fn e => counter := !counter + b + c + d - e))))));
    !counter
  end

fun main () : unit =
  let
    val total = ref 0
  in
    Loop.for (0, 3000) (fn round => total := (!total + count (8 + round mod 5)) mod 1000003);
    print (Int.toString (!total) ^ "\n")
  end
