local
  fun quoted text = "'" ^ text ^ "'"
  fun items list = Int.toString (length list) ^ " items"
in
  _overload show : 'a -> string as Int.toString and Real.toString and quoted
  _overload show : 'a -> string as show and items and Word8.toString
end

fun addPairs ((a, b), (c, d)) : int * int = (a + c, b + d)
_overload 2 + : 'a * 'a -> 'a as + and addPairs and ^

val inner =
  let
    val base = 10
    fun small (a, b) = base * a + b
    fun large (a, b) : IntInf.int = a * b
    _overload join : 'a * 'a -> 'a as large and small
  in
    IntInf.toString (join (3, 4)) ^ " " ^ show (join (3 : int, 4))
  end

functor Twice (val n : int) = struct val text = show n + show (real n / 4.0) end
