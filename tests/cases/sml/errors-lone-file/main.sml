val () = print (Util.greeting ^ "\n")
