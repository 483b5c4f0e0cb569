functor Vectors (val text : char vector val change : char vector -> char vector) =
struct
  val changed : char vector = change text
  val count : int = Vector.foldl (fn (c, n) => if Char.isUpper c then n + 1 else n) 0 changed
end

functor Strings (A : sig type t val parts : (t * string) list val join : string * string -> string end) =
struct
  val whole : string = foldl (fn ((_, part), all) => A.join (all, part)) "" A.parts
end
