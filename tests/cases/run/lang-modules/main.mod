import Geo as G

val name = "file"
mod Outer = {
  export name, Inner, Colour, Light
  data Colour = Red | Green
  data Secret = Dark | Light
  val before = name
  val name = before ++ ".outer"
  do println "Outer runs once"
  mod Inner = { fun describe c = case c of Red => name | Green => before | Dark => "dark" | _ => "light" end }
}
mod Again = Outer
do println (name, Again.name, Outer.Inner.describe Again.Red, with Outer in with Inner in describe Green)
do println (with Outer in (name, Inner.describe Light), name)

# Values, constructors, data types and modules do not share names.
data Same = Same same
mod Same = { val same = Same 1 }
do println Same.same

# One declaration gives the same constructors each time that it runs; another gives others.
fun make n = with { data Box = Box v do print "run " } in (Box n, fn b => case b of Box v => v | _ => "foreign" end)
do let (one, _) = make 1 in let (_, open) = make 2 in println (open one, with { data Box = Box v } in open (Box 3))

fun scaled k = with { export scale val square = k * k mod M = { fun times n = n * square } fun scale n = M.times n } in scale
do println (scaled 2 1, scaled 3 1)

do println (G.L.map G.area [G.Square 2], case G.origin of G.Square side => side end, G.Units.metre.symbol)
