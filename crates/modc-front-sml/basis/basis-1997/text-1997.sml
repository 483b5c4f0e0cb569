(*@ replaces String *)
structure String_1997 = struct open String structure Char = Char end

(*@ replaces Substring *)
structure Substring_1997 = struct
  open Substring
  structure String = String_1997
  val all : string -> substring = full
end
