structure Loop =
struct
  fun for (first : int, below : int) (body : int -> unit) : unit =
    if first < below then (body first; for (first + 1, below) body) else ()
end
