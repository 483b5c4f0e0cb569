structure Shapes :>
sig
  datatype shape = Dot | Circle of real | Box of real * real | Group of {name : string, parts : shape list}
  datatype meters = Meters of real
  type 'a stack
  exception Negative of real * string
  val area : shape -> real
  val grow : real -> shape -> shape
  val length : meters -> meters
  val center : {x : real, y : real} list -> {x : real, y : real} option
  val only : {it : int} -> {it : int}
  val empty : 'a stack
  val push : 'a * 'a stack -> 'a stack
  val pop : 'a stack -> ('a * 'a stack) option
  val member : ''a -> ''a list -> bool
  val through : 'a * 'a -> 'a list
  val counter : int ref
  val names : string ref
  val bump : int ref -> int
  val each : ('a -> unit) -> 'a list -> unit
  val recover : (unit -> int) -> string
  val first : int list -> int
  val complain : string -> unit
  structure Sized : sig val next : Word8.word -> Word8.word val wide : Int64.int -> Int64.int val up : char -> char end
end =
struct
  datatype shape = Dot | Circle of real | Box of real * real | Group of {name : string, parts : shape list}
  datatype meters = Meters of real
  type 'a stack = 'a list
  exception Negative of real * string

  fun area Dot = 0.0
    | area (Circle r) = if r < 0.0 then raise Negative (r, "radius") else 3.0 * r * r
    | area (Box (w, h)) = w * h
    | area (Group {parts, ...}) = foldl (fn (part, total) => area part + total) 0.0 parts
  fun grow _ Dot = Dot
    | grow k (Circle r) = Circle (k * r)
    | grow k (Box (w, h)) = Box (k * w, k * h)
    | grow k (Group {name, parts}) = Group {name = name ^ "+", parts = map (grow k) parts}
  fun length (Meters m) = Meters (m + 0.5)
  fun center [] = NONE
    | center ({x, y} :: _) = SOME {x = y + 0.0, y = x + 0.0}
  fun only {it} = {it = it + 1}

  val empty = []
  val push = op ::
  val pop = List.getItem
  fun member x = List.exists (fn y => x = y)
  (* An array would be packed for its first element, if that were a bare float. *)
  fun through (a, b) = let val cells = Array.array (2, a) in Array.update (cells, 1, b); Array.foldr op :: [] cells end

  val counter = ref 0
  val names = ref ""
  fun bump cell = (cell := !cell + 1; !cell)
  val each = List.app
  fun recover f = Int.toString (f ()) handle Fail text => "Fail " ^ text | Negative (_, what) => what | e => exnMessage e
  val first = hd
  fun complain text = raise Fail text

  structure Sized =
  struct
    fun next w : Word8.word = w + 0w1
    fun wide n : Int64.int = n * 2
    val up = Char.toUpper
  end
end
