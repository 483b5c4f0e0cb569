structure Weak = MLton.Weak
structure Finalizable = MLton.Finalizable
fun line text = print (text ^ "\n")
val collect = MLton.GC.collect

(* Young and old pointers to young and old targets, of which every third is kept. *)
fun survivors count =
  let
    val targets = Array.tabulate (count, fn i => SOME (ref i))
    fun point i = Weak.new (valOf (Array.sub (targets, i)))
    val early = Vector.tabulate (count, point)
    val late = (collect (); Vector.tabulate (count, point))
    fun isRight (i, pointer) =
      case (Weak.get pointer, Array.sub (targets, i)) of
        (SOME found, SOME kept) => found = kept andalso !found = i
      | (found, kept) => not (isSome found orelse isSome kept)
  in
    Array.modifyi (fn (i, it) => if i mod 3 = 0 then it else NONE) targets;
    collect ();
    List.all (Vector.foldli (fn (i, pointer, all) => all andalso isRight (i, pointer)) true) [early, late]
  end
val () = line (Bool.toString (survivors 300))
val () = line (Bool.toString (isSome (Weak.get (Weak.new 1))))
val () = line (IntInf.toString (valOf (Weak.get (Weak.new (2 : IntInf.int)))))

fun announced name = let val it = Finalizable.new name in Finalizable.addFinalizer (it, fn name => line name); it end
fun ordered () = Finalizable.finalizeBefore (announced "first", announced "second")
val () = (ordered (); collect (); collect (); line "collected")
val () = (Finalizable.withValue (announced "used", fn _ => (collect (); line "in use")); collect ())

(* Finalizers also run after the collections that nobody asked for. *)
val finalized = ref 0
val () = while !finalized = 0 do Finalizable.addFinalizer (Finalizable.new (), fn () => finalized := 1)

val () = let val last = announced "at exit" in line "end"; Finalizable.touch last end
