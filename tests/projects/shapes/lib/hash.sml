(* Too large for clients to copy. *)
structure Hash : HASH =
struct
  fun mix (n : int) : int =
    let
      val x = n + 17
      val x = (x * 3 + 0) mod 1009
      val x = (x * 4 + 1) mod 1009
      val x = (x * 5 + 2) mod 1009
      val x = (x * 6 + 3) mod 1009
      val x = (x * 7 + 4) mod 1009
      val x = (x * 8 + 5) mod 1009
      val x = (x * 9 + 6) mod 1009
      val x = (x * 10 + 7) mod 1009
      val x = (x * 11 + 8) mod 1009
      val x = (x * 12 + 9) mod 1009
      val x = (x * 13 + 10) mod 1009
      val x = (x * 14 + 11) mod 1009
      val x = (x * 15 + 12) mod 1009
      val x = (x * 16 + 13) mod 1009
      val x = (x * 17 + 14) mod 1009
      val x = (x * 18 + 15) mod 1009
      val x = (x * 19 + 16) mod 1009
      val x = (x * 20 + 17) mod 1009
      val x = (x * 21 + 18) mod 1009
      val x = (x * 22 + 19) mod 1009
      val x = (x * 23 + 20) mod 1009
      val x = (x * 24 + 21) mod 1009
      val x = (x * 25 + 22) mod 1009
      val x = (x * 26 + 23) mod 1009
    in
      if n = 0 then x else mix (n - 1) + x
    end
end

val unrelated = 1
