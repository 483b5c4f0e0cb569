structure Lacks : sig type t val x : int structure Inner : sig end end = struct end
structure WrongType : sig val f : int -> string end = struct fun f x = x + 1 end
structure LessGeneral : sig val id : 'a -> 'a end = struct fun id (x : int) = x end
structure Weak : sig val cell : 'a list ref end = struct val cell = ref [] end
structure Arity : sig type 'a t end = struct type t = int end
structure NoEquality : sig eqtype t end = struct type t = real end
structure Defined : sig type t = int end = struct type t = string end
structure Constructors : sig datatype t = A | B end = struct datatype t = A | B | C end
structure NotDatatype : sig datatype t = A end = struct type t = int val A = 1 end
structure NotException : sig exception E end = struct val E = Div end
structure Sealed :> sig type t val x : t end = struct type t = int val x = 1 val hidden = 2 end
val opaque = Sealed.x + 1
val hidden = Sealed.hidden
signature TWICE = sig val x : int val x : string end
signature FIXED = sig type t = int end where type t = string
signature ABSENT = sig end where type t = int
signature SHARED = sig type t = int type u sharing type t = u end
structure Swapped : sig type ('a, 'b) t = 'a * 'b end = struct type ('a, 'b) t = 'b * 'a end
