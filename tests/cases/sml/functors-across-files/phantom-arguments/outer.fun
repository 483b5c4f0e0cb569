functor Outer (C : CELL) = struct structure U = User (C) val cell = C.byte end
functor Erasing (C : CELL) =
  User (type 'a cell = unit C.cell
        fun new () : unit C.cell = C.new ()
        fun pass (_ : unit C.cell, x : 'a) : 'a = x
        val byte = new () and point = new ())
