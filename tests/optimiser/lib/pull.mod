data Step = Done | Next value rest

fun range from below = fn () => if from < below then Next from (range (from + 1) below) else Done
fun map f s = fn () => case s () of Done => Done | Next x rest => Next (f x) (map f rest) end
fun filter keep s = fn () =>
  case s () of
  | Done => Done
  | Next x rest => if keep x then Next x (filter keep rest) else filter keep rest ()
  end
fun fold f acc s = case s () of Done => acc | Next x rest => fold f (f acc x) rest end
