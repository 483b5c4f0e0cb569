(* The SplitMix64 generator, whose state other modules can reach, and the round of xxHash64. *)
structure Mix =
struct
  val state : Word64.word ref = ref 0w42

  fun fold (w : Word64.word, by : word) : Word64.word = Word64.xorb (w, Word64.>> (w, by))

  fun next () : Word64.word =
    ( state := !state + 0wx9E3779B97F4A7C15
    ; fold (fold (fold (!state, 0w30) * 0wxBF58476D1CE4E5B9, 0w27) * 0wx94D049BB133111EB, 0w31) )

  fun round (input : Word64.word, hash : Word64.word) : Word64.word =
    let val sum = hash + input * 0wxC2B2AE3D27D4EB4F
    in Word64.orb (Word64.<< (sum, 0w31), Word64.>> (sum, 0w33)) * 0wx9E3779B185EBCA87 end
end
