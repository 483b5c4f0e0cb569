# Two shapes of result hold pairs with the same header, one of integers and one of lists. The collector must still
# see the lists.
# has: function Main.pick
import Lib.Input
data Either = Numbers pair | Lists pair
fun pick n =
  if n > 30 then (case pick (n - 7) of Numbers (a, b) => Lists ([a], [b]) | Lists _ => Numbers (n, n) end)
  else if n % 2 == 0 then Numbers (n, 1) else Lists ([n], [n, n])
fun go i = if i < 3 * Input.size then (case pick i of Numbers (a, _) => print a | Lists p => print (ref 0; p) end; go (i + 1))
do go 0
