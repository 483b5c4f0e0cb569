structure Plus = Doubled (fun step (x : int) : int = x + 1)
val offset = 0
