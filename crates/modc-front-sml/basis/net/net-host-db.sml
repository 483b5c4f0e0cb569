signature NET_HOST_DB =
sig
  eqtype in_addr
  eqtype addr_family
  type entry

  val name : entry -> string
  val aliases : entry -> string list
  val addrType : entry -> addr_family
  val addr : entry -> in_addr
  val addrs : entry -> in_addr list
  val getByName : string -> entry option
  val getByAddr : in_addr -> entry option
  val getHostName : unit -> string

  val toString : in_addr -> string
  val scan : (char, 'a) StringCvt.reader -> (in_addr, 'a) StringCvt.reader
  val fromString : string -> in_addr option
end

structure NetHostDB :> NET_HOST_DB where type in_addr = Network.in_addr where type addr_family = Network.addr_family =
struct
  structure Lib =
  struct
    val gethostbyname = _import "gethostbyname" : string -> pointer;
    val gethostbyaddr = _import "gethostbyaddr" : string * C.socklen * C.int -> pointer;
    val gethostname = _import "gethostname" : bytes * C.size -> C.int;
  end

  type in_addr = Network.in_addr
  type addr_family = Network.addr_family
  type entry = {name : string, aliases : string list, family : addr_family, addrs : in_addr list}

  fun name (entry : entry) : string = #name entry
  fun aliases (entry : entry) : string list = #aliases entry
  fun addrType (entry : entry) : addr_family = #family entry
  fun addrs (entry : entry) : in_addr list = #addrs entry
  fun addr (entry : entry) : in_addr = List.hd (addrs entry)

  fun read (record : bytes) : entry =
    { name = CStruct.getString (record, _field "struct hostent.h_name")
    , aliases = CStruct.getStrings (record, _field "struct hostent.h_aliases")
    , family = Network.family (CStruct.get (record, _field "struct hostent.h_addrtype"))
    , addrs = C.items (CStruct.getPointer (record, _field "struct hostent.h_addr_list"), fn address =>
        Network.host (C.contents (address, CStruct.get (record, _field "struct hostent.h_length")))) }

  fun found (address : pointer) : entry option = Option.map read (CStruct.at (address, _size "struct hostent"))
  fun getByName (name : string) : entry option = found (Lib.gethostbyname (SystemCall.text name))
  fun getByAddr (host : in_addr) : entry option =
    found (Lib.gethostbyaddr (Network.hostBytes host, C.fromInt (_size "struct in_addr"), _const "AF_INET"))

  fun getHostName () : string =
    let
      val room : int = _const "HOST_NAME_MAX" + 1
      val name = CStruct.new room
    in
      SystemCall.unit (fn () => Lib.gethostname (name, C.fromInt room)); CStruct.string (name, 0)
    end

  fun toString (host : in_addr) : string =
    String.concatWith "." (List.map (Int.toString o ord) (explode (Network.hostBytes host)))

  (* A number as C writes it. One of more than 32 bits comes out as 2^32. *)
  fun number (next : (char, 'a) StringCvt.reader) (start : 'a) : (int * 'a) option =
    let
      fun value (c : char) : int =
        if Char.isDigit c then ord c - ord #"0"
        else if Char.isHexDigit c then ord (Char.toLower c) - ord #"a" + 10 else 16
      fun digits (radix : int, rest : 'a, read : (int * 'a) option) : (int * 'a) option =
        case next rest of
          NONE => read
        | SOME (c, rest) =>
            let
              val earlier = case read of SOME (n, _) => n | NONE => 0
            in
              if value c >= radix then read
              else digits (radix, rest, SOME (Int.min (earlier * radix + value c, 0x100000000), rest))
            end
    in
      case next start of
        SOME (#"0", rest) =>
          (case next rest of
             SOME ((#"x" | #"X"), after) => digits (16, after, SOME (0, rest))
           | _ => digits (8, rest, SOME (0, rest)))
      | _ => digits (10, start, NONE)
    end

  (* Up to three numbers of a byte each, and a last one that fills the rest. It takes the longest text that fits. *)
  fun scan (next : (char, 'a) StringCvt.reader) (start : 'a) : (in_addr * 'a) option =
    let
      fun bytes (0 : int, _ : int) : string = ""
        | bytes (count, n) = bytes (count - 1, n div 256) ^ str (chr (n mod 256))
      fun parts (leading : string, limit : int, rest : 'a) : (in_addr * 'a) option =
        Option.mapPartial (fn (n, rest) =>
          let
            val longer =
              case next rest of
                SOME (#".", after) =>
                  if n < 256 andalso limit > 256 then parts (leading ^ bytes (1, n), limit div 256, after) else NONE
              | _ => NONE
          in
            if Option.isSome longer orelse n >= limit then longer
            else SOME (Network.host (leading ^ bytes (4 - size leading, n)), rest)
          end) (number next rest)
    in
      parts ("", 0x100000000, StringCvt.skipWS next start)
    end

  fun fromString (text : string) : in_addr option = StringCvt.scanString scan text
end
