structure Shown = struct val two = Hidden.two end
