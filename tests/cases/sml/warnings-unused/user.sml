datatype own = datatype replicated
val two = (Replicated, usedLater 1)
local open Table.Opened in val three = (Table.named, Table.Deep.reached, Table.Deep.Used, anything) end
