datatype shape = Circle of real | Square of real | Line | Point | Group of shape list
fun area (Circle r) = r | area Line = 0.0
fun nested (SOME (Circle _)) = 1 | nested (SOME (Group [])) = 2 | nested (SOME Line) = 3
fun both (true, SOME _) = 1 | both (false, NONE) = 2
fun curried [] NONE = 1 | curried (_ :: _) (SOME true) = 2
fun wide {a = SOME _, b : int, c : int, d : int, e = true} = 1
datatype month = Jan | Feb | Mar | Apr | May | Jun | Jul | Aug | Sep | Oct | Nov | Dec | Extra | Leap
fun days Jan = 31
fun pairs (Jan, Jan, Jan) = 0 | pairs (Feb, Feb, Feb) = 0 | pairs (Mar, Mar, Mar) = 0 | pairs (Apr, Apr, Apr) = 0
infix @@
datatype phrase = @@ of shape * int
fun kind ((_, _), Line @@ _) = 1 | kind (_, Point @@ _) = 2 | kind (_, Group _ @@ _) = 3
