# Square matrices of floats, as arrays of rows.
import Array
import Loop

fun init n f = Array.init n (fn i => Array.init n (fn j => f i j))

fun get m i j = Array.get (Array.get m i) j

fun multiply a b =
  let n = Array.length a in
  init n (fn i j => Loop.fold 0 n 0.0 (fn sum k => sum + get a i k * get b k j))

fun trace m = Loop.fold 0 (Array.length m) 0.0 (fn sum i => sum + get m i i)
