datatype colour = Red | Green | Blue
fun g Red = 1 | g Green = 2 | g Bleu = 3
fun first (a, b) = a
fun field {x, y} = x + 1
val hidden = 1
val hidden = 2
local
  datatype shape = Circle | Square | Line
  datatype again = datatype shape
  type count = int
  type name = string
  exception Unraised and Raised
  fun loop () : unit = loop ()
  structure Inner = struct val opened = 1 val named = 2 val neither = 3 end
  structure Sealed : sig type t val shown : t val idle : t end = struct type t = int val shown = 1 val idle = 2 end
  open Inner
in
  fun area Circle = opened + Inner.named + Sealed.shown | area _ = raise Raised
  val start : shape * count = (Square, 0)
end
structure Public : sig val shown : int end = struct val shown = 1 fun secret () = 2 end
functor Make (Ignored : sig val wanted : int end) = struct val result = let val lost = 1 in 2 end end
structure Made = Make (val wanted = 1 val extra = 2);
1 + 1;
2 + 2;
