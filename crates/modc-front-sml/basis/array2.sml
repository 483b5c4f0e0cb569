signature ARRAY2 =
sig
  eqtype 'a array
  type 'a region = {base : 'a array, row : int, col : int, nrows : int option, ncols : int option}
  datatype traversal = RowMajor | ColMajor

  val array : int * int * 'a -> 'a array
  val fromList : 'a list list -> 'a array
  val tabulate : traversal -> int * int * (int * int -> 'a) -> 'a array
  val sub : 'a array * int * int -> 'a
  val update : 'a array * int * int * 'a -> unit
  val dimensions : 'a array -> int * int
  val nCols : 'a array -> int
  val nRows : 'a array -> int
  val row : 'a array * int -> 'a vector
  val column : 'a array * int -> 'a vector
  val copy : {src : 'a region, dst : 'a array, dst_row : int, dst_col : int} -> unit
  val appi : traversal -> (int * int * 'a -> unit) -> 'a region -> unit
  val app : traversal -> ('a -> unit) -> 'a array -> unit
  val foldi : traversal -> (int * int * 'a * 'b -> 'b) -> 'b -> 'a region -> 'b
  val fold : traversal -> ('a * 'b -> 'b) -> 'b -> 'a array -> 'b
  val modifyi : traversal -> (int * int * 'a -> 'a) -> 'a region -> unit
  val modify : traversal -> ('a -> 'a) -> 'a array -> unit
end

structure Array2 :> ARRAY2 =
struct
  (* The cells go row by row. *)
  type 'a array = {rows : int, columns : int, cells : 'a Array.array}
  type 'a region = {base : 'a array, row : int, col : int, nrows : int option, ncols : int option}
  datatype traversal = RowMajor | ColMajor

  fun nRows (a : 'a array) = #rows a
  fun nCols (a : 'a array) = #columns a
  fun dimensions a = (nRows a, nCols a)

  (* For valid indices, which cannot overflow. *)
  val add = _prim "word_add" : int * int -> int
  val multiply = _prim "word_mul" : int * int -> int
  fun get (a : 'a array, i : int, j : int) : 'a = Array.sub (#cells a, add (multiply (i, nCols a), j))
  fun set (a : 'a array, i : int, j : int, x : 'a) : unit = Array.update (#cells a, add (multiply (i, nCols a), j), x)

  fun within (a : 'a array, i : int, j : int) : bool = Bounds.below (i, nRows a) andalso Bounds.below (j, nCols a)
  fun sub (a, i, j) = if within (a, i, j) then get (a, i, j) else raise Subscript
  fun update (a, i, j, x) = if within (a, i, j) then set (a, i, j, x) else raise Subscript

  fun area (rows : int, columns : int) : int =
    if rows < 0 orelse columns < 0 orelse (columns > 0 andalso rows > !Bounds.maxCells div columns) then raise Size
    else rows * columns

  fun array (rows, columns, x) = {rows = rows, columns = columns, cells = Array.array (area (rows, columns), x)}

  fun fromList lists =
    let
      val columns = case lists of [] => 0 | first :: _ => List.length first
    in
      if List.all (fn list => List.length list = columns) lists then
        {rows = List.length lists, columns = columns, cells = Array.fromList (List.concat lists)}
      else raise Size
    end

  structure Copy = Copying (PolymorphicArrays)

  fun row (a : 'a array, i) =
    if Bounds.below (i, nRows a) then Copy.toVector (#cells a, i * nCols a, nCols a) else raise Subscript

  fun column (a, j) =
    if Bounds.below (j, nCols a) then Vector.tabulate (nRows a, fn i => get (a, i, j)) else raise Subscript

  (* Folds over the indices of a rectangle, given by its first row and column and its height and width. *)
  fun walk (traversal : traversal, (top, left, height, width) : int * int * int * int, f : int * int * 'b -> 'b,
            init : 'b) : 'b =
    let
      val bottom = top + height
      val right = left + width
      fun across (i, j, result) =
        if j < right then across (i, j + 1, f (i, j, result))
        else if i + 1 < bottom then across (i + 1, left, result)
        else result
      fun down (i, j, result) =
        if i < bottom then down (i + 1, j, f (i, j, result))
        else if j + 1 < right then down (top, j + 1, result)
        else result
    in
      if height = 0 orelse width = 0 then init
      else
        case traversal of
          RowMajor => across (top, left, init)
        | ColMajor => down (top, left, init)
    end

  fun whole (a : 'a array) : int * int * int * int = (0, 0, nRows a, nCols a)

  fun rectangle ({base, row, col, nrows, ncols} : 'a region) : int * int * int * int =
    (row, col, Bounds.sliceLength (nRows base, row, nrows), Bounds.sliceLength (nCols base, col, ncols))

  fun tabulate traversal (rows, columns, f) =
    if area (rows, columns) = 0 then {rows = rows, columns = columns, cells = Array.fromList []}
    else
      let
        val a = array (rows, columns, f (0, 0))
        fun fill (i, j, ()) = if i = 0 andalso j = 0 then () else set (a, i, j, f (i, j))
      in
        walk (traversal, whole a, fill, ());
        a
      end

  fun foldi traversal f init (region as {base, ...} : 'a region) =
    walk (traversal, rectangle region, fn (i, j, result) => f (i, j, get (base, i, j), result), init)

  fun appi traversal f (region as {base, ...} : 'a region) =
    walk (traversal, rectangle region, fn (i, j, ()) => f (i, j, get (base, i, j)), ())

  fun modifyi traversal f (region as {base, ...} : 'a region) =
    walk (traversal, rectangle region, fn (i, j, ()) => set (base, i, j, f (i, j, get (base, i, j))), ())

  fun fold traversal f init a = walk (traversal, whole a, fn (i, j, result) => f (get (a, i, j), result), init)
  fun app traversal f a = walk (traversal, whole a, fn (i, j, ()) => f (get (a, i, j)), ())
  fun modify traversal f a = walk (traversal, whole a, fn (i, j, ()) => set (a, i, j, f (get (a, i, j))), ())

  fun copy {src as {base, ...} : 'a region, dst : 'a array, dst_row, dst_col} =
    let
      val (top, left, height, width) = rectangle src
      fun copyRow i =
        ArrayStorage.copy
          (#cells base, (top + i) * nCols base + left, #cells dst, (dst_row + i) * nCols dst + dst_col, width)
      (* Where the regions overlap, a row is read before it is written over. *)
      fun fromTop i = if i < height then (copyRow i; fromTop (i + 1)) else ()
      fun fromBottom i = if i >= 0 then (copyRow i; fromBottom (i - 1)) else ()
    in
      Bounds.checkRange (nRows dst, dst_row, height);
      Bounds.checkRange (nCols dst, dst_col, width);
      if width = 0 then () else if dst_row <= top then fromTop 0 else fromBottom (height - 1)
    end
end
