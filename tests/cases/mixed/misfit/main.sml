structure Tools = _import "Tools" :
sig
  datatype tree = Leaf | Node of tree * int * tree | Twig
  val lenght : tree -> int
end
structure Nowhere = _import "Nowhere" : sig end
