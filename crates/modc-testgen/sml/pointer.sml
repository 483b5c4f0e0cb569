structure Pointer = struct
  open C_Pointer
  val malloc = _import "malloc" : Word64.word -> t;
  val calloc = _import "calloc" : Word64.word * Word64.word -> t;
  val free = _import "free" : t -> unit;
  fun toString (p : t) : string = Word64.toString (toWord p)
  (* Addresses differ from run to run, so no rule lets that of a block reach a hole.
     The block is never freed, since a continuation may enter the action again after it has returned. *)
  fun withBlock (action : t -> 'a) : 'a = action (calloc (0w16, 0w8))
  end
