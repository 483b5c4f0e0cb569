structure A = struct fun double x = x + x end
val three = A.double 1.5
