signature BOX = sig type t val item : t end
