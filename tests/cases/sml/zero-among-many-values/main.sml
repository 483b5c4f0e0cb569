(* A loop starts with several zeros and with more variables than there are registers, so a zero is spilled as it is made. *)
fun deep (n : int) = if n < 2 then n else deep (n - 1) + deep (n - 2)
fun run (n : int) =
  let
    val n = deep n
    fun loop i l3 l2 i4 i2 l1 i5 l0 i6 l4 i3 i0 i1 l5 l6 =
      if i > n then i0 + i1 + i2 + i3 + i4 + i5 + i6 + length l0 + length l1 + length l2 + length l3 + length l4 + length l5 + length l6
      else if deep i < i0 then loop (i + 1) l3 l2 i4 i2 l1 (i5 + 1) (i3 :: l0) i6 l4 i0 (deep i2) i1 (i5 :: l5) (i4 :: l6)
      else if i0 < i2 then loop (i + 1) l3 l2 i4 i2 (i2 :: l1) i5 l0 i6 l4 i3 i1 i1 (i6 :: l5) (i5 :: l6)
      else loop (i + 1) l3 (i6 :: l2) (deep i2) i1 (i6 :: l1) (deep i0) l0 i6 l4 (deep i3) i0 i1 l5 l6
  in loop 0 [] [] n n [n] 0 [] 0 [] n 0 0 [] [] end
val () = print (Int.toString (run (length (CommandLine.arguments ()) + 4)) ^ "\n")
