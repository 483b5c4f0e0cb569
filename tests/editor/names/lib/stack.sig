signature STACK =
sig
  type 'a t
  exception Empty of string
  val empty : 'a t
  (* Puts an item on top.
   * It takes constant time. *)
  val push : 'a * 'a t -> 'a t
  val pop : 'a t -> 'a * 'a t
end
