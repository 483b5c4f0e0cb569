val () = note "start"
local
  structure A = Outer (Number (val n = 10))
  val (first, second) = (A.toInt A.value, 20)
in
  structure B = Outer (Sum (structure A = A and B = Number (val n = first + second)))
end
structure C = let structure B = Same (B) open B in struct val total = toInt value structure D = Unused (B) end end
val () = print ("= " ^ Int.toString C.total ^ "\n")
