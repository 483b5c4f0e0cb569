# Sends SIZE orders through an event bus, and runs ten times as many instructions of a table-driven machine.
import Array
import Int
import List
import String
import Sys
import Rng
import Bus
import Shop
import Cpu

val default_size = 3000000

fun problem_size () =
  case List.map String.to_int (Sys.args ()) of
  | [] => default_size
  | [Some n] => n
  | _ => raise Failure "usage: main [SIZE]"
  end

fun report label numbers = println (String.join " " (label :: List.map show numbers))

fun mix hash n = (hash * 31 + n) % 1000000007

# Listens for the next shipment of one item only.
fun watch item notify =
  let id = ref 0 in
  id := Bus.subscribe Shop.shipped (fn event =>
    if event.item == item then (Bus.unsubscribe Shop.shipped !id; notify event.amount))

fun shop rng orders =
  let refusals = ref 0 in
  let watched = ref 0 in
  let _ = Bus.subscribe Shop.refused (fn _ => refusals := !refusals + 1) in
  let fun loop i =
    if i < orders then
      let item = Rng.below rng Shop.items in
      let amount = 1 + Rng.below rng 8 in
      (if i % 50 == 0 then watch (Rng.below rng Shop.items) (fn n => watched := mix !watched n);
       Bus.publish Shop.ordered { item, amount };
       loop (i + 1))
  in (Shop.install (); loop 0; [Shop.balance (), !refusals, !watched])

fun machine rng steps =
  let cpu = Cpu.make () in
  let fun get r = Array.get cpu.registers r in
  let fun set r n = Array.set cpu.registers r (Int.bit_and n 0xffffff) in
  let fun binary opcode f = Cpu.define cpu opcode (fn a b => set a (f (get a) (get b))) in
  let code = Array.init 97 (fn _ =>
    let opcode = Rng.below rng 8 in
    let a = Rng.below rng 8 in
    (opcode, a, Rng.below rng 8)) in
  let products = ref 0 in
  (binary 0 (fn x y => x + y + 1);
   binary 1 (fn x y => x - y);
   binary 2 (fn x y => x * y + 7);
   binary 3 Int.bit_xor;
   Cpu.define cpu 4 (fn a b => set a (get a + b));
   Cpu.define cpu 5 (fn a b => set a (Int.shr (get a) b));
   Cpu.define cpu 6 (fn a b => let x = get a in (set a (get b); set b x));
   Cpu.define cpu 7 (fn a b => if get a % 4 == 0 then cpu.pc := !cpu.pc + b);
   Cpu.run cpu code (steps / 2);
   Cpu.patch cpu 2 (fn plain => fn a b => (products := !products + 1; plain a b));
   Cpu.run cpu code (steps / 2);
   [List.foldl (fn hash r => mix hash (get r)) 0 (List.range 0 8), !products])

fun main () =
  let n = problem_size () in
  let rng = Rng.make 577 in
  (report "shop" (shop rng n); report "machine" (machine rng (n * 10)))

do main ()
