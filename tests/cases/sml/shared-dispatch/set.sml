val () = hook := (fn _ => !level)
