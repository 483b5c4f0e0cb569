# Values in the frame survive a collection on the way to a handler, whether a call or a check raises.
import Array
import List

data Stop = Stop value

fun risky n = if n % 3 == 0 then raise Stop (List.range 0 n) else [n]

fun mixed table n =
  let before = (n, [n]) in
  try
    let inner = try risky n catch Stop [] => [0] end in
    (before, inner, Array.get table n * 2305843009213693952, 6 / (n - 1))
  catch
  | Stop items => (before, List.length items)
  | problem => (before, problem, List.range 0 2)
  end

do List.iter (fn n => println (mixed (Array.from_list [1, 1, 2, 0, -2]) n)) (List.range 0 7)

# Every level has a handler that passes the value on, above and below the collector's watermark.
fun descend n = if n == 0 then raise Stop [] else (n, try descend (n - 1) catch Stop xs => raise Stop (n :: xs) end)
do println (try descend 30000 catch Stop xs => List.sum xs end)
