fun show (numbers : int list) : unit = print (String.concatWith " " (map Int.toString numbers) ^ "\n")

(* Each passes on its function unchanged at one call, and changes it at another: a nested one, a partial one, one
   under a `fn`, and one that swaps two. *)
fun nested (f : int -> int) (n : int) : int =
  if n = 0 then f 1 else nested f (nested (fn x => f x + 1) (n - 1) mod n)
fun partial (f : int -> int) (n : int) : int list =
  if n = 0 then [] else if n mod 2 = 0 then f n :: partial f (n - 1)
  else let val again = partial (fn x => 2 * f x) in f n :: again (n - 1) end
fun delayed (f : int -> int, n : int) : int =
  if n = 0 then f 0 else delayed (f, n - 1) + hd (map (fn k => delayed (fn x => f x + k, n - 1)) [n])
fun swapped (f : int -> int, g : int -> int, n : int) : int =
  if n = 0 then f 10 else if n mod 3 = 0 then swapped (f, g, n - 1) else swapped (g, f, n - 1)

fun churn (n : int) : int = length (List.tabulate (n, fn i => [i]))
fun touch (a : int list ref, b : int list ref) : int list = (a := [1]; ignore (churn 20); b := 2 :: !b; !a)
