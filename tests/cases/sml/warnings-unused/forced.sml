val forced = let val spare = 1 in 2 end
