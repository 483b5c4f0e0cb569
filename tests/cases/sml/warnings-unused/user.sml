datatype own = datatype replicated
val two = (Replicated, usedLater 1)
