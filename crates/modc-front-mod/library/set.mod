# Persistent ordered sets, as maps to `()`. Callbacks run from the least element to the greatest.
import Map

val empty = Map.empty
fun empty_by order = Map.empty_by order
fun singleton x = Map.singleton x ()

fun size set = Map.size set
fun is_empty set = Map.is_empty set
fun member x set = Map.member x set
fun first set = case Map.first set of Some (x, _) => Some x | None => None end
fun last set = case Map.last set of Some (x, _) => Some x | None => None end

fun insert x set = Map.insert x () set
fun remove x set = Map.remove x set
fun filter p set = Map.filter (fn x _ => p x) set

fun iter f set = Map.iter (fn x _ => f x) set
fun foldl f acc set = Map.foldl (fn acc x _ => f acc x) acc set

fun union a b = foldl (fn set x => insert x set) a b
fun intersection a b = filter (fn x => member x b) a
fun difference a b = filter (fn x => not (member x b)) a
fun is_subset a b = foldl (fn so_far x => so_far && member x b) true a

fun from_list xs =
  let fun add set xs = case xs of [] => set | x :: rest => add (insert x set) rest end in
  add empty xs

fun to_list set = Map.keys set
