(* Each evaluation of an exception's declaration makes a new one. *)
fun say ss = print (String.concatWith " " ss ^ "\n")
exception Plain and Carry of int * string and Wrap of exn
exception Alias = Carry
fun show Plain = "plain"
  | show (Carry (0, _)) = "zero"
  | show (Alias (n, s)) = s ^ Int.toString n
  | show (Wrap inner) = "<" ^ show inner ^ ">"
  | show other = exnName other
val () = say (map show (Plain :: Wrap (Wrap Div) :: Fail "x" :: map Alias [(0, ""), (1, "a")]))
val old = Plain
exception Plain
val () = say [show old, show Plain, (raise old) handle Plain => "new" | _ => "old"]

fun descend (0, e) = raise e
  | descend (n, e) = let exception Level in descend (n - 1, if n = 3 then Level else e) handle Level => n end
val () = say [Int.toString (descend (5, Div))]

fun 'a embed () = let exception Box of 'a in (Box, fn Box x => SOME x | _ => NONE) end
val ((fromInt, toInt), (fromText, toText), (_, toOther)) = (embed (), embed (), embed ())
val things = [fromInt 1, fromText "t", fromInt 2]
val () = say (map Int.toString (List.mapPartial toInt things @ List.mapPartial toOther things)
  @ List.mapPartial toText things)

functor Fresh (exception Given) = struct exception Own exception Same = Given fun fail () = raise Own end
structure A = Fresh (exception Given = Empty) and B = Fresh (exception Given = Empty)
structure C = A
structure AsValue : sig val Own : exn end = A
val () = say [A.fail () handle B.Own => "B" | C.Own => "C", (raise A.Same) handle B.Same => "same",
              hd [] handle A.Same => "empty", (raise AsValue.Own) handle A.Own => "value"]

fun nested f = ((f () handle Div => raise Size) handle Size => "size" | Chr => raise Span) handle Span => "span"
val () = say (map nested [fn () => "none", fn () => raise Div, fn () => str (chr 256)])
val escaped = (fn () => raise Domain) handle Domain => (fn () => "wrong")
fun retry n = (if n < 1000 then raise Subscript else n) handle Subscript => retry (n + 1)
val () = say [escaped () handle Domain => "late", Int.toString (retry 0), (raise raise Div) handle Div => "inner"]
val () = let exception Match in (fn 1 => ()) 2 handle Match => say ["local"] | General.Match => say ["built in"] end
