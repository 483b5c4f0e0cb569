# Backtracking with two continuations: `yes` takes an answer and a way to retry, `no` gives up.

fun return value = fn yes no => yes value no
fun fail _ no = no ()
fun bind m f = fn yes no => m (fn value retry => f value yes retry) no
fun guard condition = if condition then return () else fail

fun between from below = fn yes no =>
  if from >= below then no () else yes from (fn () => between (from + 1) below yes no)

fun count m =
  let found = ref 0 in
  m (fn _ retry => (found := !found + 1; retry ())) (fn () => !found)
