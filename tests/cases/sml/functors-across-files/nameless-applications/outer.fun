functor Outer (N : NUMBER) =
  let
    val () = note "["
    local structure One = Number (val n = 1) in val one = One.toInt One.value end
    infix 6 plus
    fun a plus b = a + b : int
    structure Dropped = Unused (Number (val n = one plus one))
  in
    Same (Sum (val () = note "<"
               structure A = Same (N)
               val () = note "|"
               structure B = let val n = one plus 2 in Number (val n = n) end
               val () = note ">"))
  end
