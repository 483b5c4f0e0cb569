structure S = struct type t = int val value = 1 val show = Int.toString exception Stop end
structure S = Step (S)
exception Early = S.Stop
structure S = Step (S)
