# Disjoint sets, with union by size and path compression.
import Array

fun make n = { parent = Array.init n (fn i => i), size = Array.make n 1 }

fun find sets i =
  let parent = Array.get sets.parent i in
  if parent == i then i else let root = find sets parent in (Array.set sets.parent i root; root)

# Tells whether the two were apart.
fun union sets i j =
  let a = find sets i in
  let b = find sets j in
  let fun attach small large =
    (Array.set sets.parent small large;
     Array.set sets.size large (Array.get sets.size small + Array.get sets.size large)) in
  a != b && (if Array.get sets.size a < Array.get sets.size b then attach a b else attach b a; true)
