structure MLton'World : MLTON_WORLD =
struct
  datatype status = Clone | Original
  val load = _prim "unoffered MLton.World.load" : string -> 'a
  val save = _prim "unoffered MLton.World.save" : string -> status
  val saveThread = _prim "unoffered MLton.World.saveThread" : string * MLton'Thread.Runnable.t -> unit
end
