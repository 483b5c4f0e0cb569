functor NeverApplied (type t val x : t) = struct val y = x + 1 end
functor Fresh () = struct datatype t = T end
structure A = Fresh () and B = Fresh ()
val generative = [A.T, B.T]
functor Needs (val size : int) = struct end
structure Missing = Needs (val length = 1)
structure Wrong = Needs (val size = "one")
functor Shares (type a type b sharing type a = b) = struct end
structure Unshared = Shares (type a = int type b = string)
functor Thin (X : sig end) = X
structure Thinned = Thin (val x = 1)
val gone = Thinned.x
