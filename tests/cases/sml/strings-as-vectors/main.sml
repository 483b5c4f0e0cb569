fun line (parts : string list) : unit = print (String.concatWith " " parts ^ "\n")
val int : int -> string = Int.toString
val bool : bool -> string = Bool.toString

val text : string = "abc"
val letters : char vector = Vector.tabulate (3, fn i => chr (97 + i))

val () = line [int (Vector.length text), str (Vector.sub (text, 1)), int (size letters), str (String.sub (letters, 2))]
val () = line [str (CharVector.sub (letters, 0)), str (Vector.sub (text, 3)) handle Subscript => "Subscript"]
val () = line [Vector.map Char.toUpper "xyz", letters ^ text, Array.vector (Array.array (2, #"q")), Vector.fromList []]
val () = line [bool (text = letters), bool (letters = "abd"), bool (letters < Vector.fromList [#"b"])]
val () = line [int (Vector.foldl (fn (c, n) => ord c + n) 0 text), Vector.concat [text, "", "d"]]

(* Inside other values. *)
val nested : {all : string list, one : string option} = (fn x => x) {all = [letters, letters], one = SOME letters}
val rows : char vector vector = Vector.fromList (#all nested)
val () = line [concat (#all nested), valOf (#one nested), Vector.sub (rows, 1)]
val () = (print o Vector.fromList) [#"o", #"k", #"\n"]
val pair : string * int = (text, 2)
val cell : string ref = ref ""
val () = (cell := letters; line [!cell, str (Vector.sub pair)])

fun kind (v : char vector) : string = case v of "abc" => "literal" | #[c] => str c | (s : string) => s ^ "?"
fun first (s : string) : char = case s of #[c, _, _] => c | _ => #"-"
val () = line [kind letters, kind "z", kind "zz", str (first text), str (first "")]

structure L = Last (type elem = char val items = text)
val () = line [Letters.vowels, int (Letters.count "four"), Letters.shout letters, str L.last]
val () =
  case Letters.Word ("two", 2) of
    word as Letters.Word (s, _) => line [s, int (Letters.weigh word), (Letters.refuse (); "") handle Letters.Bad s => s]
  | Letters.Stop => ()

val wide : WideString.string = Vector.map WideChar.succ (Vector.fromList [WideChar.chr 1000, WideChar.chr 65])
val () = line [int (WideString.size wide), int (WideChar.ord (Vector.sub (wide, 0)))]

(* These read the string where it is. *)
val long : string = CharVector.tabulate (20000, fn i => chr (i mod 2))
fun sum (i : int, n : int) : int = if i < Vector.length long then sum (i + 1, n + ord (Vector.sub (long, i))) else n
val () = line [int (sum (0, 0))]
