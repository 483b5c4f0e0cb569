structure Lists = Outer (fun identity x = x)
structure Chains =
  Uses (datatype 'a bag = empty | add of 'a * 'a bag
        fun fold _ total empty = total | fold f total (add (x, rest)) = fold f (f (x, total)) rest
        fun pass (a, b) = (a, b) fun same (a, b) = a = b fun wrap pair = SOME pair)
structure Reals = Arithmetic (open Real type t = real val one = 0.75 val cell = ref)
structure Words = Arithmetic (open Word64 type t = word val one : t = 0w1 val cell = ref)
val () = app (fn words => print (String.concatWith " " words ^ "\n")) [Lists.shown, Chains.shown]
val () = print (Real.toString (Reals.upTo 1.0) ^ " " ^ Word64.toString (Words.upTo 0wx7000000000000000) ^ "\n")
