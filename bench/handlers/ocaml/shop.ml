(* A shop whose departments talk only through the bus. *)

open Bus

let items = 64

let ordered = 0
let shipped = 1
let refused = 2
let running_low = 3
let delivered = 4

let stock = Array.make items 20
let cash = ref 0

let price item = 10 + (item mod 7)

let on topic handler = ignore (subscribe topic handler)

let install () =
  on ordered (fun event -> publish (if stock.(event.item) >= event.amount then shipped else refused) event);
  on shipped (fun { item; amount } ->
    let left = stock.(item) - amount in
    stock.(item) <- left;
    if left < 5 then publish running_low { item; amount = left });
  on shipped (fun { item; amount } -> cash := !cash + (amount * price item));
  on running_low (fun event -> publish delivered { event with amount = 30 - event.amount });
  on delivered (fun { item; amount } -> stock.(item) <- stock.(item) + amount);
  on delivered (fun { item; amount } -> cash := !cash - (amount * (price item - 3)))

let balance () = !cash
