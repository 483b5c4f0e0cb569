functor Seal (Box : BOX) :> BOX = Box
