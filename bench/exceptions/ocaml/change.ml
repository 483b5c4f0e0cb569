(* Pays an amount in coins, largest first, and backs out of a dead end by raising. *)

exception Stuck

let rec pay coins amount =
  if amount = 0 then []
  else
    match coins with
    | [] -> raise Stuck
    | coin :: smaller ->
      if coin > amount then pay smaller amount
      else ( try coin :: pay coins (amount - coin) with Stuck -> pay smaller amount)
