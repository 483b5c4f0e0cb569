structure Stak = struct end
