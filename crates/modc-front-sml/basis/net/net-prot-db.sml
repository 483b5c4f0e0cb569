signature NET_PROT_DB =
sig
  type entry

  val name : entry -> string
  val aliases : entry -> string list
  val protocol : entry -> int
  val getByName : string -> entry option
  val getByNumber : int -> entry option
end

structure NetProtDB :> NET_PROT_DB =
struct
  structure Lib =
  struct
    val getprotobyname = _import "getprotobyname" : string -> pointer;
    val getprotobynumber = _import "getprotobynumber" : C.int -> pointer;
  end

  type entry = {name : string, aliases : string list, protocol : int}

  fun name (entry : entry) : string = #name entry
  fun aliases (entry : entry) : string list = #aliases entry
  fun protocol (entry : entry) : int = #protocol entry

  fun read (record : bytes) : entry =
    { name = CStruct.getString (record, _field "struct protoent.p_name")
    , aliases = CStruct.getStrings (record, _field "struct protoent.p_aliases")
    , protocol = CStruct.get (record, _field "struct protoent.p_proto") }

  fun found (address : pointer) : entry option = Option.map read (CStruct.at (address, _size "struct protoent"))
  fun getByName (name : string) : entry option = found (Lib.getprotobyname (SystemCall.text name))
  fun getByNumber (number : int) : entry option = found (Lib.getprotobynumber (C.fromInt number))
end
