import List
export L, Shape, area
export origin, Units

mod L = List
mod Units = { val metre = { symbol = "m" } }
data Shape = | Square side
val origin = Square 0
fun area (Square side) = side * side
