(*@ replaces MONO_VECTOR *)
signature MONO_VECTOR_1997 = sig
  type vector
  type elem
  val maxLen : int
  val fromList : elem list -> vector
  val tabulate : int * (int -> elem) -> vector
  val length : vector -> int
  val sub : vector * int -> elem
  val extract : vector * int * int option -> vector
  val concat : vector list -> vector
  val mapi : (int * elem -> elem) -> vector * int * int option -> vector
  val map : (elem -> elem) -> vector -> vector
  val appi : (int * elem -> unit) -> vector * int * int option -> unit
  val app : (elem -> unit) -> vector -> unit
  val foldli : (int * elem * 'a -> 'a) -> 'a -> vector * int * int option -> 'a
  val foldri : (int * elem * 'a -> 'a) -> 'a -> vector * int * int option -> 'a
  val foldl : (elem * 'a -> 'a) -> 'a -> vector -> 'a
  val foldr : (elem * 'a -> 'a) -> 'a -> vector -> 'a
end

(*@ replaces MONO_ARRAY *)
signature MONO_ARRAY_1997 = sig
  eqtype array
  type elem
  structure Vector : MONO_VECTOR_1997
  val maxLen : int
  val array : int * elem -> array
  val fromList : elem list -> array
  val tabulate : int * (int -> elem) -> array
  val length : array -> int
  val sub : array * int -> elem
  val update : array * int * elem -> unit
  val extract : array * int * int option -> Vector.vector
  val copy : {src : array, si : int, len : int option, dst : array, di : int} -> unit
  val copyVec : {src : Vector.vector, si : int, len : int option, dst : array, di : int} -> unit
  val appi : (int * elem -> unit) -> array * int * int option -> unit
  val app : (elem -> unit) -> array -> unit
  val foldli : (int * elem * 'a -> 'a) -> 'a -> array * int * int option -> 'a
  val foldri : (int * elem * 'a -> 'a) -> 'a -> array * int * int option -> 'a
  val foldl : (elem * 'a -> 'a) -> 'a -> array -> 'a
  val foldr : (elem * 'a -> 'a) -> 'a -> array -> 'a
  val modifyi : (int * elem -> elem) -> array * int * int option -> unit
  val modify : (elem -> elem) -> array -> unit
end
