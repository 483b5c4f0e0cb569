signature NET_SERV_DB =
sig
  type entry

  val name : entry -> string
  val aliases : entry -> string list
  val port : entry -> int
  val protocol : entry -> string
  val getByName : string * string option -> entry option
  val getByPort : int * string option -> entry option
end

structure NetServDB :> NET_SERV_DB =
struct
  (* A null pointer stands for any protocol. *)
  structure Lib =
  struct
    val byName = _import "getservbyname" : string * string -> pointer;
    val byNameAlone = _import "getservbyname" : string * pointer -> pointer;
    val byPort = _import "getservbyport" : C.int * string -> pointer;
    val byPortAlone = _import "getservbyport" : C.int * pointer -> pointer;
  end

  type entry = {name : string, aliases : string list, port : int, protocol : string}

  fun name (entry : entry) : string = #name entry
  fun aliases (entry : entry) : string list = #aliases entry
  fun port (entry : entry) : int = #port entry
  fun protocol (entry : entry) : string = #protocol entry

  fun read (record : bytes) : entry =
    { name = CStruct.getString (record, _field "struct servent.s_name")
    , aliases = CStruct.getStrings (record, _field "struct servent.s_aliases")
    , port = Network.swap (CStruct.get (record, _field "struct servent.s_port"))
    , protocol = CStruct.getString (record, _field "struct servent.s_proto") }

  fun found (address : pointer) : entry option = Option.map read (CStruct.at (address, _size "struct servent"))

  fun getByName (name : string, protocol : string option) : entry option =
    case protocol of
      SOME protocol => found (Lib.byName (SystemCall.text name, SystemCall.text protocol))
    | NONE => found (Lib.byNameAlone (SystemCall.text name, C.null ()))

  fun getByPort (port : int, protocol : string option) : entry option =
    if port < 0 orelse port > 0xFFFF then NONE
    else
      case protocol of
        SOME protocol => found (Lib.byPort (C.fromInt (Network.swap port), SystemCall.text protocol))
      | NONE => found (Lib.byPortAlone (C.fromInt (Network.swap port), C.null ()))
end
