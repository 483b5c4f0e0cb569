import Char
import List
import String
fun outcome f = try show (f ()) catch TypeError why => why | e => show e end
fun attempt f = println (outcome f)

do with String in (
  println (length "", length "é", get "abc" 1, slice "hello" 1 3, slice "abc" 3 3, from_byte 65, from_byte 0);
  println (join ", " ["a", "", "b"], join "-" [], concat ["a", "b"], repeat 3 "ab", repeat 0 "ab");
  println (compare "a" "b", compare "b" "b", compare "ba" "b", to_bytes "ab", from_bytes [104, 105]);
  println (List.map to_int ["0", "-0", "007", "-12", "4611686018427387903", "-4611686018427387904"]);
  println (List.map to_int ["", "-", "+1", " 1", "1a", "1_0", "4611686018427387904", "-4611686018427387905"]);
  println (to_int "99999999999999999999", List.map to_float ["1.5", "-2", "1e3", "NaN", "", "1.5x"]);
  println (starts_with "ab" "abc", starts_with "abcd" "abc", ends_with "bc" "abc", ends_with "ab" "abc");
  println (find "b" "abcb", find "x" "abc", find "" "", contains "bc" "abc", contains "cd" "abc");
  println (split "," "a,b,,c,", split "ab" "", split "aa" "aaa", replace "l" "LL" "hello");
  println (trim " \t a b\r\n", trim "  ", to_upper "aZ é1", to_lower "aZ é1", map (fn c => c + 1) "HAL");
  println (iter print "ab", foldl (fn acc c => c :: acc) [] "ab");
  List.iter attempt [
    fn _ => get "a" 1, fn _ => get "a" (-1), fn _ => slice "abc" (-1) 2, fn _ => slice "abc" 0 4, fn _ => from_byte 256,
    fn _ => repeat (-1) "a", fn _ => join "" ["a", 1], fn _ => join "" "a", fn _ => length 1, fn _ => split "" "a"])

do with Char in (
  let fun kinds c =
    List.map (fn is => if is c then 1 else 0) [is_digit, is_lower, is_upper, is_letter, is_alphanumeric, is_space] in
  List.iter (fn c => println (to_string c, kinds c, to_lower c, to_upper c)) ['0', 'z', 'A', '\t', '_'])
