# A backtracking matcher. The continuation receives the position after a match.
import List
import String
export Regex, word, count_matches

data Regex = Empty | Range low high | Seq first second | Alt left right | Star body

fun word text =
  List.range 0 (String.length text)
  |> List.foldr (fn i rest => let c = String.get text i in Seq (Range c c) rest) Empty

fun accept regex text i k =
  case regex of
  | Empty => k i
  | Range low high => i < String.length text && (let c = String.get text i in low <= c && c <= high) && k (i + 1)
  | Seq first second => accept first text i (fn j => accept second text j k)
  | Alt left right => accept left text i k || accept right text i k
  | Star body => accept body text i (fn j => j > i && accept regex text j k) || k i
  end

# How many positions of the text start a match.
fun count_matches regex text =
  let fun scan i found =
    if i == String.length text then found
    else scan (i + 1) (if accept regex text i (fn _ => true) then found + 1 else found)
  in scan 0 0
