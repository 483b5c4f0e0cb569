type server = {host : string, port : int, secure : bool}
type config = {server : server, retries : int, timeout : real, name : string, verbose : bool}
fun connect (config : config) = #name config
val server = {host = "example", port = 80, secure = false}

val misspelt = connect {server = server, retires = 3, timeout = 1.0, name = "a", verbose = true}
val lacking = connect {server = server, retries = 3, name = "a", verbose = true}
val extra = connect {server = server, retries = 3, timeout = 1.0, name = "a", verbose = true, colour = "red"}
val nested =
  connect
    {server = {host = "example", port = "80", secure = false},
     retries = 3, timeout = 1.0, name = "a", verbose = true}
fun selected (config : config) = #retires config
fun matched ({server, retries, timeout, name} : config) = name

val rows = [(1, "one", 1.0, true, #"1", [1], SOME 1), (2, "two", 2.0, false, #"2", ["2"], SOME 2)]
val short = [(1, "one", 1.0, true, #"1", [1], SOME 1), (2, "two", 2.0, false, #"2", [2])]

fun fold (step : string * int list -> int list) (start : int list) (words : string list) : int list = start
val folded : (string * int list -> int list) -> int list -> string vector -> int list = fold

structure Client : sig val open' : {host : string, port : int, secure : bool, retries : int} -> unit end =
struct
  fun open' {host : string, port : word, secure : bool, retries : int} = ()
end

structure Point = struct type t = {x : int, y : int} val origin : t = {x = 0, y = 0} end
type t = {x : int, y : real}
val small : t = Point.origin
