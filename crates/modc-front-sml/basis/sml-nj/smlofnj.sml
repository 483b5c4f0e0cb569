signature SML_OF_NJ =
sig
  structure Cont :
  sig
    type 'a cont
    val callcc : ('a cont -> 'a) -> 'a
    val isolate : ('a -> unit) -> 'a cont
    val throw : 'a cont -> 'a -> 'b
  end

  structure SysInfo :
  sig
    exception UNKNOWN
    datatype os_kind = BEOS | MACOS | OS2 | UNIX | WIN32
    val getHostArch : unit -> string
    val getOSKind : unit -> os_kind
    val getOSName : unit -> string
  end

  val exnHistory : exn -> string list
  val exportFn : string * (string * string list -> OSProcess.status) -> unit
  val exportML : string -> bool
  val getAllArgs : unit -> string list
  val getArgs : unit -> string list
  val getCmdName : unit -> string
end

(* Only the values. The front end finds the substructures, and the whole, in internal/mlton/. *)
(*@ in-parts *)
structure SMLofNJ =
struct
  val exnHistory = MLton'Exn.history
  val exportFn = _prim "unoffered SMLofNJ.exportFn" : string * (string * string list -> OSProcess.status) -> unit
  val exportML = _prim "unoffered SMLofNJ.exportML" : string -> bool
  val getArgs = CommandLine.arguments
  val getCmdName = CommandLine.name
  fun getAllArgs () : string list = getCmdName () :: getArgs ()
end
