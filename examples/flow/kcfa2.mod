# kCFA's worst case at depth 2: each level doubles the environments of the innermost closure.
val result =
  (fn f1 => (f1 1; f1 0)) (fn x1 =>
  (fn f2 => (f2 1; f2 0)) (fn x2 =>
  (fn z => z x1 x2) (fn y1 y2 => y1)))

do println result  # 0
