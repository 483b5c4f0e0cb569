(* An opened structure of 32 components or more is searched in place. Names hide each other as they do otherwise. *)
structure Large = struct
  datatype t =
    C0 | C1 | C2 | C3 | C4 | C5 | C6 | C7 | C8 | C9 | C10 | C11 | C12 | C13 | C14 | C15 | C16 | C17 | C18 | C19 |
    C20 | C21 | C22 | C23 | C24 | C25 | C26 | C27 | C28 | C29 | C30 | C31 | C32 | C33 | C34 | C35 | C36 | C37 |
    C38 | C39 | C40 | C41 | C42 | C43 | C44 | C45 | C46 | C47 | C48 | C49 | C50 | C51 | C52 | C53 | C54 | C55 |
    C56 | C57 | C58 | C59 | C60 | C61 | C62 | C63 | C64 | C65 | C66 | C67 | C68 | C69
  val x = "large"
  structure Inner = struct val x = "inner" end
end
structure Other = struct open Large val x = "other" val y = "y" end
fun say text = print (text ^ "\n")

val x = "outer"
val () = let open Large in say x; say Inner.x end
val () = say x
val () = let open Large val x = "later" in say x end
val () = let open Other Large in say (x ^ y) end
val () = let open Large Other in say (x ^ y) end
val () = let open Large in (fn x => say x) "parameter"; say (case C3 of C2 => "variable" | _ => "constructor") end
val () = say (case 1 of C2 => "variable")

local open Large in val shown = x end
local val x = "hidden" in open Other end
val () = say (shown ^ x)

functor Captures () = struct val seen = x open Large val own = x end
val x = "after"
structure Applied = Captures ()
val () = say (Applied.seen ^ Applied.own ^ Applied.x)
