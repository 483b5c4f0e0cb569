structure Events =
struct
  val handler : (int -> int) ref = ref (fn n => n)
  fun fire n = !handler n
  fun fold step (n, total) = if n = 0 then total else fold step (n - 1, step (n, total))
end
