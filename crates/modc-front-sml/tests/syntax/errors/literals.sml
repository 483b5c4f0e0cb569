val escapes = "\q \12 \256 \u00g0 \U00110000 \^a"
val gap = "a\  b"
val none = #""
val two = #"ab"
val wide = #"é"
val fine = "é \255 \u00ff \^@ \
           \"
val huge = 1e999
val point = 1.
val broken = "one
two"
val quoted = 'a'
val after = (* outer (* inner *)
val lost = 1
