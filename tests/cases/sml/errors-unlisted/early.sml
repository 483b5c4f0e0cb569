structure Early = struct val one = Late.one end
