structure Inner = struct val two = Shown.two val text = Int.toString (length []) val () = print text end
