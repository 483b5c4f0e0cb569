structure A = Fresh () and B = Fresh ()
structure Mixed = Both (structure A = A structure B = B)
