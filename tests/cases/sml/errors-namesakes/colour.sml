datatype t = Red | Green
fun name Red = "red" | name Green = "green"
val before' = Int.compare (1, 2)
