datatype t = Circle | Square
val shape = name Circle
val size = Small.size Large.Empty
val ids = [Id.first, Small.Empty]
datatype order = Before | After
val order : order = before'
functor Count (Item : sig type t val one : t end) = struct val size = Small.size Item.one end
