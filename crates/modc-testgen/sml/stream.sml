structure Stream = struct
  datatype 'a t = Done | More of 'a * (unit -> 'a t)
  fun return (x : 'a) : 'a t = More (x, fn () => Done)
  fun iterate (0, _, _) : 'a t = Done
    | iterate (n, f : 'a -> 'a, x) = More (x, fn () => iterate (n - 1, f, f x))
  fun map (_ : 'a -> 'b) Done : 'b t = Done
    | map f (More (x, rest)) = More (f x, map f o rest)
  fun zip (More (x, xs), More (y, ys)) : ('a * 'b) t = More ((x, y), fn () => zip (xs (), ys ()))
    | zip _ = Done
  fun fold (_ : 'a * 'b -> 'b) sum Done : 'b = sum
    | fold f sum (More (x, rest)) = fold f (f (x, sum)) (rest ())
  fun results (stream : 'a t) : 'a list = rev (fold op:: [] stream)
  end
