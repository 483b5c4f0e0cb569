structure Hidden = struct val two = 2 end
