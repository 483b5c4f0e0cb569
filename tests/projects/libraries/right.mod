import List
import String

foreign reentrant "hidden" relay : long -> string -> long

val calls = ref 0
val limit = 3
do println "right opens"

fun bounce n =
  let kept = List.map (fn _ => show n) (List.range 0 limit) in
  (calls := !calls + 1;
   if n == 0 then 0 else relay (n - 1) (List.head kept) + String.length (List.last kept))
foreign export "right_bounce" bounce : long -> long

fun greet name title =
  case title of
  | Some title => "hello, " ++ title ++ " " ++ name
  | None => "hello, " ++ name
  end
foreign export "right_greet" greet : string -> string option -> string

fun right_scale x n = if n == 0 then x else right_scale (x * 2.0) (n - 1)
foreign export right_scale : float -> int -> float

fun right_report _ = println ("right was called", !calls)
foreign export right_report : void -> void
