(* Of the time, 50% is in `own`, 30% in `Work.spin` and 20% in `hooked`: each round of the three is the same work. *)
val rounds = valOf (Int.fromString (List.last (CommandLine.arguments ())))

fun own (0, state : word) = state
  | own (n, state) = own (n - 1, Word.xorb (state * 0w7927, Word.>> (state, 0w9)))

fun hooked (0, state : word) = state
  | hooked (n, state) = hooked (n - 1, Word.xorb (state * 0w7933, Word.>> (state, 0w9)))

val () = Hook.set (fn state => hooked (2 * rounds, state))

fun time (0, state) = state
  | time (n, state) = time (n - 1, Hook.fire (Work.spin (3 * rounds, own (5 * rounds, state))))

(* Of the bytes, a pair from `Work.pair` takes 24, the cell of its list 24, and an array of five 48. *)
val arrays : string array array = Array.array (1, Array.fromList [])
fun allocate 0 = ()
  | allocate n =
      ( Work.kept := [Work.pair n]
      ; Array.update (arrays, 0, Array.array (5 + n div 1000000000, ""))
      ; allocate (n - 1) )

fun grow (0, list) = list
  | grow (n, list) = grow (n - 1, n :: list)

val () =
  case hd (CommandLine.arguments ()) of
    "time" => print (Word.toString (time (4, 0w1)) ^ "\n")
  | "allocate" => (allocate rounds; print (Int.toString (#2 (hd (!Work.kept)) + Array.length (Array.sub (arrays, 0)))))
  | "collect" => print (Int.toString (length (grow (rounds, []))))
  | _ => (print (Word.toString (time (4, 0w1))); raise Fail "late")
