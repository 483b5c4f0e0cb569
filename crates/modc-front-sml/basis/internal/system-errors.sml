(* OS.SysErr and IO.Io, apart from their structures so that exnMessage can describe them without linking those. *)

structure SystemErrors =
struct
  datatype syserror = Errno of int
  exception SysErr of string * syserror option
  exception Io of {name : string, function : string, cause : exn}

  (* What MLton.Exn.addExnMessager has added, the newest first. *)
  val messagers : (exn -> string option) list ref = ref []
end
