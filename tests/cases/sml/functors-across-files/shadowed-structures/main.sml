structure Old = S
(* Each right side sees the names from before the declaration. *)
structure S = Twice (S) and T = Step (S)
structure Step = Step (S.First)
val () = print (String.concatWith " " [S.given, S.show S.value, T.show T.value, S.Inner.S.show S.Inner.S.value] ^ "\n")
fun which (e : exn) : string =
  (raise e) handle Early => "early" | Old.Stop => "old" | S.First.Stop => "first" | S.Stop => "second" | _ => "other"
val () = print (String.concatWith " " (map which [S.S.Stop, S.First.Stop, Old.Stop, Early, T.Stop, Step.Stop]) ^ "\n")
