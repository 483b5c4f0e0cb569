structure Late = struct val one = 1 end
