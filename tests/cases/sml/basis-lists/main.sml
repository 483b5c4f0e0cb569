(* General, Bool, Option, List and ListPair. *)
fun line name results = print (String.concatWith " " (name ^ ":" :: results) ^ "\n")
fun try show f x = show (f x) handle e => exnName e
fun list show xs = "[" ^ String.concatWith "," (map show xs) ^ "]"
fun option show = fn NONE => "NONE" | SOME x => "SOME " ^ show x
fun pair showA showB (a, b) = "(" ^ showA a ^ "," ^ showB b ^ ")"
val order = fn LESS => "LESS" | EQUAL => "EQUAL" | GREATER => "GREATER"
val int = Int.toString
val bool = Bool.toString
val ints = list int
val huge = valOf Int.maxInt

(* The arguments that a function was given, in order. *)
val seen : int list ref = ref []
fun note x = (seen := x :: !seen; x)
fun visits () = ints (rev (!seen)) before seen := []

exception Mine
val () = line "exnName" (map exnName [Bind, Match, Chr, Div, Domain, Fail "x", Overflow, Size, Span, Subscript, Mine])
val () = line "shared" [bool ((raise General.Fail "x") handle Fail _ => true),
  bool (hd [] handle List.Empty => true), bool (valOf NONE handle Option.Option => true), order General.LESS]
val () = line "o, before" [(int o note o ~) 1, int (note 2 before ignore (note 3)), visits ()]

val () = line "Bool"
  (bool (Bool.not true) :: map (option bool o Bool.fromString) ["true", " \nfalsey", "TRUE", "fAlse", "tru", "", "1"])

fun half n = if n mod 2 = 0 then SOME (n div 2) else NONE
fun odd n = n mod 2 = 1
val () = app (fn x => line "Option"
  [int (getOpt (x, 9)), bool (isSome x), try int valOf x, option int (Option.map ~ x),
   option int (Option.mapPartial half x), option int (Option.join (SOME x)),
   (Option.app (ignore o note) x; visits ())]) [NONE, SOME 3, SOME 4]
val () = line "compose" (List.concat (map (fn n => map (option int)
  [Option.filter odd n, Option.compose (~, half) n, Option.composePartial (half, half) n]) [3, 4, 6]))

val () = app (fn xs =>
  ( line "ends" [bool (null xs), int (length xs), try int hd xs, try ints tl xs, try int List.last xs,
      option (pair int ints) (List.getItem xs)]
  ; line "build" (map ints [rev xs, xs @ [9], [9] @ xs, List.revAppend (xs, [9]), List.concat [xs, [], [9], xs]])
  ; line "select" [ints (map note xs), ints (List.mapPartial (half o note) xs), ints (List.filter (odd o note) xs),
      pair ints ints (List.partition (odd o note) xs), visits ()]
  ; line "search" [option int (List.find (not o odd o note) xs), bool (List.exists (not o odd o note) xs),
      bool (List.all (odd o note) xs), visits ()]
  ; line "fold" [int (foldl (fn (x, y) => note x - y) 0 xs), int (foldr (fn (x, y) => note x - y) 0 xs),
      (app (ignore o note) xs; visits ())]
  ; line "collate" (map (fn ys => order (List.collate Int.compare (xs, ys))) [[], [1], [1, 2, 4], [2]]) ))
  [[], [1], [1, 2, 3, 4]]
val () = app (fn n => line "index" (map (fn f => f ([1, 2, 3], n))
  [try int List.nth, try ints List.take, try ints List.drop])) [~1, 0, 2, 3, 4, huge]
val () = line "tabulate" (map (fn n => try ints List.tabulate (n, note)) [~1, 0, 3] @ [visits ()])

fun add (x, y) = note (x + y)
fun step (x, y, z) = x * y - z
val () = app (fn lists =>
  let open ListPair in
    line "zip" [list (pair int int) (zip lists), try (list (pair int int)) zipEq lists,
      pair ints ints (unzip (zip lists))];
    line "map" [ints (map add lists), (app (ignore o add) lists; visits ()), try ints (mapEq op+) lists,
      try (fn () => "()") (appEq ignore) lists];
    line "fold" (List.map (fn fold => try int (fold step 1) lists) [foldl, foldr, foldlEq, foldrEq]);
    line "test" (List.map bool [all op< lists, allEq op< lists, exists op< lists, exists op> lists])
  end) [([], []), ([1, 2], [3, 5]), ([1, 2, 3], [3, 5]), ([4], [3, 5])]
