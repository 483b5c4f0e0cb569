(* Sends SIZE orders through an event bus, and runs ten times as many instructions of a table-driven machine. *)

let default_size = 3000000

let problem_size () =
  match List.map int_of_string_opt (List.tl (Array.to_list Sys.argv)) with
  | [] -> default_size
  | [ Some n ] -> n
  | _ -> failwith "usage: main [SIZE]"

let report label numbers =
  print_endline (String.concat " " (label :: List.map string_of_int numbers))

let mix hash n = ((hash * 31) + n) mod 1000000007

(* Listens for the next shipment of one item only. *)
let watch item notify =
  let id = ref 0 in
  id := Bus.subscribe Shop.shipped (fun event ->
    if event.item = item then (Bus.unsubscribe Shop.shipped !id; notify event.amount))

let shop rng orders =
  let refusals = ref 0 in
  let watched = ref 0 in
  ignore (Bus.subscribe Shop.refused (fun _ -> incr refusals));
  Shop.install ();
  for i = 0 to orders - 1 do
    let item = Rng.below rng Shop.items in
    let amount = 1 + Rng.below rng 8 in
    if i mod 50 = 0 then watch (Rng.below rng Shop.items) (fun n -> watched := mix !watched n);
    Bus.publish Shop.ordered { item; amount }
  done;
  [ Shop.balance (); !refusals; !watched ]

let machine rng steps =
  let cpu = Cpu.make () in
  let get r = cpu.registers.(r) in
  let set r n = cpu.registers.(r) <- n land 0xffffff in
  let binary opcode f = Cpu.define cpu opcode (fun a b -> set a (f (get a) (get b))) in
  let code =
    Array.init 97 (fun _ ->
      let opcode = Rng.below rng 8 in
      let a = Rng.below rng 8 in
      (opcode, a, Rng.below rng 8))
  in
  let products = ref 0 in
  binary 0 (fun x y -> x + y + 1);
  binary 1 (fun x y -> x - y);
  binary 2 (fun x y -> (x * y) + 7);
  binary 3 ( lxor );
  Cpu.define cpu 4 (fun a b -> set a (get a + b));
  Cpu.define cpu 5 (fun a b -> set a (get a asr b));
  Cpu.define cpu 6 (fun a b -> let x = get a in set a (get b); set b x);
  Cpu.define cpu 7 (fun a b -> if get a mod 4 = 0 then cpu.pc <- cpu.pc + b);
  Cpu.run cpu code (steps / 2);
  Cpu.patch cpu 2 (fun plain a b -> incr products; plain a b);
  Cpu.run cpu code (steps / 2);
  [ List.fold_left (fun hash r -> mix hash (get r)) 0 (List.init 8 Fun.id); !products ]

let () =
  let n = problem_size () in
  let rng = Rng.make 577 in
  report "shop" (shop rng n);
  report "machine" (machine rng (n * 10))
