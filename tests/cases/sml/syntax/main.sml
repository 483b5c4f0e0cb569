(* Literals, fixity and the derived forms. (* Comments nest. *) *)
fun say s = print (s ^ "\n")
fun ints ns = say (String.concatWith " " (map Int.toString ns))
val () = ints [0, ~0, 007, 0x1F, ~0xff, Word.toInt 0w12, Word.toInt 0wxA0, 4611686018427387903]
val () = say (String.concatWith " " (map Real.toString [1.5, ~2.55e1, 25E~2, 1.25e~1]))
val () = ints (map ord (explode "\a\b\t\n\v\f\r\"\\\^@\^_\065\u00ff\
                                \x"))
val () = ints [ord #"a", ord #"\"", ord #"\ \b", size "(* text *)"]

fun join middle (a, b) = "(" ^ a ^ middle ^ b ^ ")"
val (l, r, t) = (join "l", join "r", join "t")
infix 3 l  infixr 4 r  infix 5 t
val () = say ("a" l "b" l "c" r "d" r "e" t "f" t "g" l "h")
val () = let infixr 9 l in say ("a" l "b" l "c" t "d") end
val () = say ("a" l "b" l "c" t "d")
local infixr 3 l in val inner = "a" l "b" l "c" infixr 5 t end
val () = say (inner ^ ("a" l "b" l "c") ^ ("a" t "b" t "c"))
structure Scoped = struct nonfix l val x = l ("in", "side") end
functor Scoped () = struct val x = "a" r "b" r "c" infix 4 r val y = "a" r "b" r "c" end
nonfix r
structure Later = Scoped ()
val () = say (Scoped.x l Later.x l Later.y l r ("1", "2") l op t ("3", "4"))

infix 6 ++ --  infixr 5 :::  infix 1 >>
datatype 'a chain = Stop | op ::: of 'a * 'a chain
fun a ++ b = a + b
fun op -- (a, 0) = a | a -- b = a - b
fun (f >> g) x = g (f x)
fun total Stop = 0 | total (x ::: rest) = x ++ total rest
infix 7 **
fun (x ::: _) ** (SOME n) : int = x * n | _ ** _ = ~1
val () = ints [total (1 ::: 2 ++ 3 -- 1 ::: Stop), (~ >> abs >> (fn x => x * 2)) 4,
  (3 ::: Stop) ** SOME 5, Stop ** NONE]
val () = ints [foldl op * 1 [2, 3, 4], if op = (1, 1) then 1 else 0, Int.+ (1, 2), ~ 3 - ~3]
val (x', x_1, !%&$#) = (1, 2, 3)
val {1 = first, 2 = second : int} = {2 = x', 1 = x_1}
val {a, b : int, c as (d, _), e : int list as f :: _, ...} = {a = 1, b = 2, c = (3, 4), e = [5], z = ()}
val () = ints [first, second, !%&$#, a, b, #2 c, d, length e, f, # 10 (1, 2, 3, 4, 5, 6, 7, 8, 9, 10), # + {+ = 6}]
val () = say (Bool.toString (false andalso raise Div) ^ Bool.toString (true orelse if true then false else false))
val () = say (Bool.toString (true orelse false andalso false : bool)
  ^ Bool.toString (true andalso case 1 of _ => false))
val () = say (if true then raise Div else "else" handle Div => "inner") handle Div => say "outer"
val count = ref 0
val () = while !count < 3 do (print (Int.toString (!count)); count := !count + 1);;
let val x = 1; val y = 2; in print " "; ints [x, y]; x + y end;
ints [it];
val outer = 1
val outer = 2 and rec get = fn () => outer and again : unit -> int = (fn () => get ()) : unit -> int
val 'a rec last = fn [x : 'a] => x | _ :: rest => last rest | [] => raise Empty
val () = ints [outer, again (), last [1, 2, 3]]
