(* Reals in registers, in arrays and in a tree. *)
fun orbit (0, x, y, _, _) = x * x + y * y
  | orbit (n, x, y, u, v) = orbit (n - 1, x + 0.001 * u, y + 0.001 * v, u - 0.001 * x * 0.999, v - 0.001 * y * 0.999)

fun diffuse (from : real array, into : real array) : unit =
  let
    fun cell i =
      if i < Array.length from - 1 then
        ( Array.update (into, i, 0.5 * Array.sub (from, i) + 0.25 * (Array.sub (from, i - 1) + Array.sub (from, i + 1)))
        ; cell (i + 1) )
      else ()
  in
    cell 1
  end

fun heat (0, from, _) = Array.foldl op + 0.0 from
  | heat (n, from, into) = (diffuse (from, into); heat (n - 1, into, from))

fun field (tree : Shapes.tree) : real =
  let
    fun probe (0, sum) = sum
      | probe (n, sum) = probe (n - 1, sum + Shapes.pull (real n / 150000.0, 0.1) tree)
  in
    probe (150000, 0.0)
  end

fun main () : unit =
  let
    val rod = Array.tabulate (2000, fn i => real (i mod 17))
    val results =
      [orbit (40000000, 1.0, 0.0, 0.0, 1.0), heat (60000, rod, Array.array (2000, 0.0)), field (Shapes.make (12, 0.0, 1.0))]
  in
    app (fn x => print (Real.fmt (StringCvt.SCI (SOME 6)) x ^ "\n")) results
  end
