val four = Util.id 4 + Nowhere.three
open Util
val five = id 5
