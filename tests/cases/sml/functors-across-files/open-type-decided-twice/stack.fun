functor Stack () = struct val items = ref [] end
