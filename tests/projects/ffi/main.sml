fun check (name, holds) = print (name ^ (if holds then " ok\n" else " WRONG\n"))
fun list a = Array.foldr op:: [] a
structure Negate = Negation (val by = 1.0)

val () = check ("variables", counter () = 5 andalso shared () = 0
                             andalso (setCounter 7; setShared 1; bump (); counter () = 8 andalso shared () = 3))
val () = check ("addresses", C_Pointer.getC_SInt (counterAddress, 0) = 8 andalso fileno (stdout ()) = 1)
val () = let val (get, set) = realAt ratio in set (get () * 3.0); check ("through", Real.== (get (), 1.5)) end
val () = check ("default", echoInt ~5 = ~5 andalso echoWord (Word.notb 0w0) = 0wx7FFFFFFFFFFFFFFF)
val () = check ("hidden", widen Hidden.small = ~3)

(* The analysis knows what these hold until C writes to them. *)
val () =
  let
    val (a, b, c) = (Array.array (3, 2.0), Int16Array.array (3, 0), Array.array (2, 1.0 : Real32.real))
    val first = Array.sub (a, 0)
    val sum = sumArray (c, 2)
  in
    scale (a, 2, 4.0); scaleHidden (Hidden.samples a, 1, 0.5); Negate.apply a; count16 (b, 3);
    scale (Array.fromList [], 0, 0.0); Array.update (c, 1, 2.0);
    check ("packed", map round (first :: list a) = [2, ~4, ~8, ~2] andalso Int16Array.sub (b, 2) = ~2);
    check ("pure", map Real32.round [sum, sumArray (c, 2), sum32 (Vector.fromList [1.5, 2.5], 2)] = [2, 3, 4])
  end

val () =
  let val (ints, bools, chars) = (Array.fromList [~1, 2, 3], Array.fromList [true, false], CharArray.array (3, #"."))
  in
    reverse ints; flip (bools, 2); copy (chars, Vector.fromList [#"a", #"b"], 0w2);
    check ("copied", list ints = [3, 2, ~1] andalso list bools = [false, true] andalso CharArray.vector chars = "ab.")
  end

val () =
  let val (i, d, c, b, p) = (ref 1, ref 1.5, ref #"a", ref false, ref C_Pointer.null)
  in fill (i, d, c, b, p); check ("refs", (!i, round (!d), !c, !b, !p) = (2, 3, #"b", true, counterAddress)) end

val () = check ("indirect", map (round o call pow) [(2.0, 3.0), (3.0, 2.0)] = [8, 9] andalso call pow (2.0, 1.0) > 1.9)
