# Backtracking in continuation-passing style.
fun return value yes no = yes value no
fun fail _ no = no ()
fun bind m f = fn yes no => m (fn value retry => f value yes retry) no
fun either a b = fn yes => fn no => a yes (fn () => b yes no)
fun choose xs = case xs of [] => fail | x :: rest => either (return x) (choose rest) end
fun callcc f = fn yes no => f (fn value _ retry => yes value retry) yes no
fun results m = m (fn value retry => value :: retry ()) (fn () => [])
