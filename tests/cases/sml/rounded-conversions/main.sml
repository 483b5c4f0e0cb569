(* An integer of more than 53 bits rounds as it becomes a real, so each conversion follows the mode of its moment. *)
val hidden : int = size (CommandLine.name ()) div 1000
fun say (x : real) : unit = print (Int.toString (floor (x / 256.0)) ^ "\n")

fun bounds (n : int) : real list =
  let
    val () = IEEEReal.setRoundingMode IEEEReal.TO_NEGINF
    val (low, constant) : real * real = (real n, real 2305843009213693951)
    val () = IEEEReal.setRoundingMode IEEEReal.TO_POSINF
    val high : real = real n
  in IEEEReal.setRoundingMode IEEEReal.TO_NEAREST; [low, constant, high] end
val () = List.app say (bounds (2305843009213693951 - hidden))
