# Counting loops that an exception leaves early.
export each, find

data Exit = Found index

fun each from below body = if from < below then (body from; each (from + 1) below body)

fun find from below wanted =
  try (each from below (fn i => if wanted i then raise Found i); None)
  catch Found i => Some i
  end
