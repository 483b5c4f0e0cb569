# A shop whose departments talk only through the bus.
import Array
import Bus
export items, ordered, shipped, refused, install, balance

val items = 64

val ordered = 0
val shipped = 1
val refused = 2
val running_low = 3
val delivered = 4

val stock = Array.make items 20
val cash = ref 0

fun price item = 10 + item % 7

fun on topic handler = let _ = Bus.subscribe topic handler in ()

fun install () =
  (on ordered (fn event => Bus.publish (if Array.get stock event.item >= event.amount then shipped else refused) event);
   on shipped (fn { item, amount } =>
     let left = Array.get stock item - amount in
     (Array.set stock item left; if left < 5 then Bus.publish running_low { item, amount = left }));
   on shipped (fn { item, amount } => cash := !cash + amount * price item);
   on running_low (fn event => Bus.publish delivered { event with amount = 30 - event.amount });
   on delivered (fn { item, amount } => Array.set stock item (Array.get stock item + amount));
   on delivered (fn { item, amount } => cash := !cash - amount * (price item - 3)))

fun balance () = !cash
