structure Tools = _import "Tools" :
sig
  type 'a stack
  val push : 'a * 'a stack -> 'a stack
  val nothing : 'a list
end
functor F () = struct structure Inner = _import "Tools" : sig end end
