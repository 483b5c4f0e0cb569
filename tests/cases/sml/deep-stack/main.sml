(* Thousands of minor collections under millions of frames. If each read every frame, this would not end in time. *)
val latest : int list ref = ref []
fun churn (0, _) = 0
  | churn (n, k) = (latest := [n, k, n, k, n, k, n, k]; churn (n - 1, k))
fun descend (n : int) : int =
  if n = 0 then churn (20000000, n)
  else let val below = descend (n - 1) in latest := n :: [below]; below + hd (!latest) end
val () = print (Int.toString (descend 5000000) ^ "\n")
