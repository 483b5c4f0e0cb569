# Pays an amount in coins, largest first, and backs out of a dead end by raising.

data Stuck = Stuck

fun pay coins amount =
  if amount == 0 then []
  else
    case coins of
    | [] => raise Stuck
    | coin :: smaller =>
      if coin > amount then pay smaller amount
      else try coin :: pay coins (amount - coin) catch Stuck => pay smaller amount end
    end
