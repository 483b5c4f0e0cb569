import List
fun outcome f = try show (f ()) catch TypeError why => why | e => show e end
fun attempt f = println (outcome f)
data Shape = Dot | Rect width height

fun describe v =
  case v of
  | 0 => "zero" | -1 => "minus one" | 'a' => "letter" | 1.5 => "float" | -0.0 => "float zero"
  | "s" => "string" | true => "true" | () => "unit" | [] => "empty"
  | [x] => "one " ++ show x
  | [_, y] :: _ => "nested " ++ show y
  | x :: y :: rest as all if x == y => "pair in " ++ show (all, rest)
  | _ :: _ => "longer"
  | Rect w h if w == h => "square"
  | Rect 0 _ | Rect _ 0 | Dot => "flat"
  | Some (Rect w _ as r) => show (w, r)
  | (a, (b, _)) => show (a + b)
  | { x = 0, y } => "axis " ++ show y
  | { x } as whole => show (x, whole)
  | _ => "other"
  end

do List.iter (fn v => println (describe v)) [
  0, -1, 97, 1.5, 0.0, "s", true, false, (), [], [7], [[1, 2], 3], [4, 4, 5], [4, 5], 1 :: 2,
  Rect 2 2, Rect 0 1, Rect 1 0, Dot, Rect 1 2, Some (Rect 3 4), Some Dot, (1, (2, 3)), (1, 2),
  { x = 0, y = 5, z = 6 }, { x = 0 }, { y = 0 }, describe, ref 0
]

val (first, [second, _], { third }) = (1, [2, 0], { third = 3, fourth = 4 })
fun add (a, b) { c } [d] = a + b + c + d
do println (first, second, third, add (1, 2) { c = 3 } [4])
do println (case (1, 2) of (0, n) | (n, 2) => n end, case (1, 2) of (0, _) => 0 | pair => pair end)
do attempt (fn _ => let [x] = [1, 2] in x)
do attempt (fn _ => (fn 0 => 1) 1)
do attempt (fn _ => case 1 of n if n => 1 end)

fun noisy label truth = (print label; truth)
do println (case Some 1 of None => 0 | v if noisy "a" false => v | Some n if noisy "b" (n > 1) => n | Some _ => 3 end)
