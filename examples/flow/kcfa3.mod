# kCFA's worst case at depth 3.
val result =
  (fn f1 => (f1 1; f1 0)) (fn x1 =>
  (fn f2 => (f2 1; f2 0)) (fn x2 =>
  (fn f3 => (f3 1; f3 0)) (fn x3 =>
  (fn z => z x1 x2 x3) (fn y1 y2 y3 => y1))))

do println result  # 0
