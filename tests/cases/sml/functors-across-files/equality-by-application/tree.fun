(* Nothing here promises equality, so each application decides it. *)
functor Tree (type item) =
struct
  datatype tree = Leaf | Node of tree * item * forest
  and forest = Trees of tree list
  datatype 'a tagged = Tagged of 'a * item
  fun single (x : item) : tree = Node (Leaf, x, Trees [Leaf])
end
