structure Syntax : sig exception Bad val first : int * int -> int end =
struct
  exception Bad = Tree.Bad
  fun first pair = (Tree.check pair; #1 pair)
end
structure Terms = struct open Tree val empty = Match [] end
val unrelated = 1 + "one"
