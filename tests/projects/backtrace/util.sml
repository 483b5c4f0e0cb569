structure Util =
struct
  fun first list = hd list
  fun walk f [] = 0
    | walk f (x :: xs) =
        f x + walk f xs
end
