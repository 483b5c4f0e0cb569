structure Number : BOX = struct type t = int val item = 1 end
structure Sealed = Seal (Number)
val sum = Sealed.item + Number.item
