# An event bus: one table of handlers for the whole program, to which any module may add.
import Array
import List
export subscribe, unsubscribe, publish

val table = Array.make 16 []
val next_id = ref 0

# Gives an id by which to unsubscribe.
fun subscribe topic handler =
  (next_id := !next_id + 1;
   Array.set table topic ((!next_id, handler) :: Array.get table topic);
   !next_id)

fun unsubscribe topic id = Array.set table topic (List.filter (fn (other, _) => other != id) (Array.get table topic))

fun publish topic event = List.iter (fn (_, handler) => handler event) (Array.get table topic)
