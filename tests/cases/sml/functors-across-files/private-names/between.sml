val issued = "another"
structure Own = struct fun add (name : string) : string = "wrong" end
structure A = Names (val prefix = "a")
val () = print (A.fresh () ^ "\n")
