structure A = Outer ()
structure B = Outer ()
val mixed = [A.Inner.Name 1, B.Inner.Name 2]
