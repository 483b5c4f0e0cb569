# Two recursive functions tied through cells. Clients can only read the first cell, but can write the second.
export sealed, open, replace

val sealed =
  let self = ref (fn _ => 0) in
  (self := (fn n => if n == 0 then 0 else n + !self (n - 1)); !self)

val (open, replace) =
  let self = ref (fn _ => 0) in
  (self := (fn n => if n == 0 then 0 else n + !self (n - 1)); (!self, fn f => self := f))
