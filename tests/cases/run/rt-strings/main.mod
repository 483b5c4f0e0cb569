# Strings of every length around the sizes at which the runtime changes how it copies, compares and allocates them.
import List
import String

val alphabet = String.from_bytes (List.init 90 (fn i => (i * 89 + 7) % 256))
fun prefix n = String.slice alphabet 0 n
val lengths = List.range 0 90

fun is_sound n =
  let text = prefix n in
  String.to_bytes text == List.take n (String.to_bytes alphabet)
  && text ++ String.slice alphabet n 90 == alphabet
  && String.join text ["", "", ""] == text ++ text
  && text < text ++ "\x00"
  && text ++ "\x7f\xff" < text ++ "\x80"
  && text ++ "\x01\x00" > text ++ "\x00\x01"
  && compare text (prefix n) == 0

do println (List.filter (fn n => not (is_sound n)) lengths)

fun double n text = if n == 0 then text else double (n - 1) (text ++ text)
val long = List.map (fn n => double n alphabet) [9, 10, 14]
do println (List.map (fn text => (String.length text, String.slice text 9000 9090 == alphabet)) long)

fun attempt f = try f () catch problem => show problem end
do println (List.map attempt
  [fn () => String.slice "abc" 2 1, fn () => String.slice "abc" (-1) 1, fn () => String.slice "abc" 0 4,
   fn () => String.slice "abc" 3 3, fn () => String.from_byte 256, fn () => String.join "," ("a" :: "b")])
