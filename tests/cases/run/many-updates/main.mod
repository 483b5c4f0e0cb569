# Past 32 updates of one shape the analysis merges their copies, and the runtime copies a merged record that is wide.
import Store

fun wide n = { weight = 0.5, act = fn x => x + n, name = "wide", count = n,
  f0 = 0, f1 = 1, f2 = 2, f3 = 3, f4 = 4, f5 = 5, f6 = 6, f7 = 7, f8 = 8, f9 = 9, f10 = 10, f11 = 11, f12 = 12,
  f13 = 13, f14 = 14, f15 = 15, f16 = 16, f17 = 17, f18 = 18, f19 = 19, f20 = 20, f21 = 21, f22 = 22, f23 = 23,
  f24 = 24, f25 = 25, f26 = 26, f27 = 27, f28 = 28, last = None }
fun narrow n = { weight = 0.25, act = fn x => x * n, name = "narrow", count = n, last = None }

fun spend r =
  let r = { r with count = r.count + 1, weight = r.weight + 1.0, name = r.name, act = r.act } in
  let r = { r with count = r.count + 1, weight = r.weight + 1.0, name = r.name, act = r.act } in
  let r = { r with count = r.count + 1, weight = r.weight + 1.0, name = r.name, act = r.act } in
  let r = { r with count = r.count + 1, weight = r.weight + 1.0, name = r.name, act = r.act } in
  let r = { r with count = r.count + 1, weight = r.weight + 1.0, name = r.name, act = r.act } in
  let r = { r with count = r.count + 1, weight = r.weight + 1.0, name = r.name, act = r.act } in
  let r = { r with count = r.count + 1, weight = r.weight + 1.0, name = r.name, act = r.act } in
  let r = { r with count = r.count + 1, weight = r.weight + 1.0, name = r.name, act = r.act } in
  let r = { r with count = r.count + 1, weight = r.weight + 1.0, name = r.name, act = r.act } in
  r

fun show r = println (r.name, r.count, r.weight, r.act 10, r.last)

fun change st = (
  let before = !st in
  st := { !st with weight = (!st).weight * 2.0 };
  st := { !st with act = fn x => before.act x + 1000, last = Some before.count };
  show !st;
  st := { !st with weight = "heavy", count = 1.5 };
  show !st;
  show before)

do change (ref (spend (wide 1)))
do change (ref (spend (narrow 2)))

# The same statements also meet records that the analysis cannot see.
do Store.kept := wide 3
do change (ref (spend !Store.kept))
do println ({ spend (wide 4) with count = 4, weight = 0.5, f28 = 0 }).f27
do println (try { spend (narrow 5) with f28 = 0 } catch TypeError _ => "no field" end)
