(* A tree of a quarter of a million leaves lives throughout. Each step changes one leaf, and builds and drops a small tree. *)
val depth = 18
val leaves = 262144

fun add (n, sum) = (31 * sum + n) mod 1000003

fun step (n, path, tree) =
  let
    val items = [Tree.fold add n (Tree.make (4, path)), n]
  in
    if n mod 4 = 0 then Tree.replace (tree, path, items) else (Tree.leaf (tree, path) := items; tree)
  end

fun main () : unit =
  let
    fun loop (0, _, tree) = tree
      | loop (n, path, tree) = loop (n - 1, (1229 * path + 351) mod leaves, step (n, path, tree))
  in
    print (Int.toString (Tree.fold add 0 (loop (250000, 1, Tree.make (depth, 0)))) ^ "\n")
  end
