(* The options of a socket, each by its level and its name. *)

structure SocketOptions =
struct
  structure Lib =
  struct
    val getsockopt = _import "getsockopt" : C.int * C.int * C.int * bytes * C.socklen ref -> C.int;
    val setsockopt = _import "setsockopt" : C.int * C.int * C.int * bytes * C.socklen -> C.int;
  end

  type key = C.int * C.int

  fun file (socket : ('af, 'kind) Network.sock) : C.int = C.fromInt (Network.descriptor socket)

  fun get (socket : ('af, 'kind) Network.sock, (level, name) : key, size : int) : bytes =
    let val value = CStruct.new size
    in SystemCall.unit (fn () => Lib.getsockopt (file socket, level, name, value, ref (C.fromInt size))); value end

  fun set (socket : ('af, 'kind) Network.sock, (level, name) : key, size : int, fill : bytes -> unit) : unit =
    let val value = CStruct.new size
    in fill value; SystemCall.unit (fn () => Lib.setsockopt (file socket, level, name, value, C.fromInt size)) end

  fun getInt (socket, key : key) : int = CStruct.get (get (socket, key, _size "int"), _field "int")
  fun setInt (socket, key : key, number : int) : unit =
    set (socket, key, _size "int", fn value => CStruct.set (value, _field "int", number))
  fun getBool (socket, key : key) : bool = getInt (socket, key) <> 0
  fun setBool (socket, key : key, isOn : bool) : unit = setInt (socket, key, if isOn then 1 else 0)
end
