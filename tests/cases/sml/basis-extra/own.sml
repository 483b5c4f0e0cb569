structure List = struct val origin = "own" end
