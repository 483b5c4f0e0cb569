(* A frame for each of these calls, or an array for each of these closures, would exceed the limit on memory. *)
val many = if CommandLine.name () = "" then 0 else 10000000
fun int (n : int) : unit = print (Int.toString n ^ "\n")
fun real (x : real) : unit = int (floor x)

(* Results that one function returns unboxed and another boxed. *)
val () = realStep := (fn (n, x) => viaReal (n, x + 1.0))
val () = real (viaReal (many, 0.0))
val () = pairStep := (fn n => fn x => viaPair n (x + 2.0))
val () = real (#2 (viaPair many 0.0))
fun throughReal (n, x : real) = if n = 0 then x else apply (throughReal, (n - 1, x + 1.0))
fun throughWord (n, w : Word64.word) = repeat (n, w + 0w3, throughWord)
fun throughPair (n, (a, x : real)) = repeat (n, (a + 1, x + 0.5), throughPair)
fun throughText (n, text : string) = repeat (n, text, throughText)
val () = (real (throughReal (many, 0.0)); int (Word64.toInt (throughWord (many, 0w0))))
val () = (real (#2 (throughPair (many, (0, 0.0)))); print (throughText (many, "text\n")))
fun continued (n, x : real, k : real -> 'a) : 'a = if n = 0 then k x else k (x + 1.0)
fun counted (n, x) = if n = 0 then x else continued (n, x, fn y => counted (n - 1, y))
val () = real (counted (many, 0.0))

(* More arguments than registers, from a function with few and back, and more results than registers. *)
fun wide (n, a, b, c, d, e, f, g, h, i, j, p, q, r, s, t, u, v, w, x, y : real) =
  if n = 0 then (a, b, c, d, e, f, g, h, i + j, p + q + r + s + t, u + v + w + x + y)
  else if n mod 5 = 3 then narrow (n - 1, a + j, p + y)
  else turned (n - 1, j, a, b, c, d, e, f, g, h, i, y, p, q, r, s, t, u, v, w, x)
and turned (n, a, b, c, d, e, f, g, h, i, j, p, q, r, s, t, u, v, w, x, y) =
  if n mod 7 = 6 then turned (n - 1, b, a, c, d, e, f, g, h, j, i, q, p, r, s, t, u, v, w, y, x)
  else wide (n, a + 1, b, c, d, e, f, g, h, i, j, p + 1.0, q, r, s, t, u, v, w, x, y)
and narrow (n, a, p) =
  if n = 1 then narrow (0, a, p)
  else wide (n, a, 1, 2, 3, 4, 5, 6, 7, 8, 9, p, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0)
val (a, b, c, d, e, f, g, h, i, x, y) = narrow (many, 0, 0.0)
val () = (int (a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h + 9 * i); real (x + 2.0 * y))

(* A frame that holds many values across calls, and a tail call from a handler. *)
val next : (int -> int) ref = ref (fn n => n + 1)
val () = if many = 0 then next := (fn n => n) else ()
fun large n =
  let
    val f = !next
    val (a, b, c, d, e, g, h, i, j, k) = (f n, f 1, f 2, f 3, f 4, f 5, f 6, f 7, f 8, f 9)
  in
    if n = 0 then (a + b + c + d + e, g + h + i + j + k) else handled (a + b + c + d + e + g + h + i + j + k - 56)
  end
and handled n = (if n mod 2 = 0 then raise Div else raise Overflow) handle Div => large n | Overflow => large n
val () = int (op + (large (many div 2)))

(* A closure that is still running has no more use for what it captured. *)
fun descend (n : int) : int =
  if n = 0 then 0
  else
    let val big = Array.array (500000, n)
    in action := (fn i => let val first = Array.sub (big, i) in descend (n - 1) + first end); runAction 0 end
val () = int (descend 100)

(* Nor has a loop for the head of the stream that it walks. *)
datatype stream = More of int * stream option ref
fun rest (More (n, cell)) = case !cell of SOME s => s | NONE => (cell := SOME (More (n + 1, ref NONE)); valOf (!cell))
fun walk (s as More (n, _), last) = if n = last then n else walk (rest s, last)
val () = action := (let val start = More (0, ref NONE) in fn last => 1 + walk (start, last) end)
val () = int (runAction many)
