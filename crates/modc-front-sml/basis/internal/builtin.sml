(* Names for the built-in types, for use where a signature or structure declares its own `int`, `word` or `string`. *)

structure Builtin =
struct
  type int = int
  type word = word
  type char = char
  type real = real
  type string = string
end
