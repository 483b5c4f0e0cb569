import Store
fun squares n = if n == 0 then [] else n * n :: squares (n - 1)
fun fill _ = (
  Store.ints := { a = 3, b = 4 };
  Store.text := { a = "text", b = 4 };
  Store.doubler := { f = fn n => n * 2, n = 0 };
  Store.list := { a = squares 3, b = 0 })
val filled = fill ()
