# Pull streams, which may be endless.
data Step = Done | Next value rest

fun empty () = Done
fun return x = fn () => Next x empty
fun of_list xs = fn () => case xs of [] => Done | x :: rest => Next x (of_list rest) end
fun iterate f x = fn () => Next x (iterate f (f x))
fun take n s = fn () => if n <= 0 then Done else case s () of Done => Done | Next x r => Next x (take (n - 1) r) end
fun map f s = fn () => case s () of Done => Done | Next x rest => Next (f x) (map f rest) end
fun filter p s () = case s () of Done => Done | Next x r => if p x then Next x (filter p r) else filter p r () end
fun zip s t = fn () => case (s (), t ()) of (Next x a, Next y b) => Next (x, y) (zip a b) | _ => Done end
fun flat_map f s = fn () => case s () of Done => Done | Next x rest => drain f (f x) rest () end
  and drain f inner outer = fn () => case inner () of Done => flat_map f outer () | Next y r => Next y (drain f r outer) end
fun fold f acc s = case s () of Done => acc | Next x rest => fold f (f acc x) rest end
fun results s = case s () of Done => [] | Next x rest => x :: results rest end
