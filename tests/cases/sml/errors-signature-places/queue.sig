signature SIZED =
sig
  type 'a t
  val size : 'a t -> int
end

signature QUEUE =
sig
  include SIZED
  datatype end' = Front | Back
  val empty : 'a t
  val push : 'a t * 'a -> 'a t
  val isEmpty : 'a t -> bool
  val toList : 'a t -> 'a list
  structure Limits : sig val most : int end
end
