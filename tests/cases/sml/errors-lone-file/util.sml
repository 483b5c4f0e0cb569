structure Util = struct val greeting = "hello" end
