(* A register machine whose instruction set is a table that its user fills in and may patch. *)

type t = { registers : int array; mutable pc : int; table : (int -> int -> unit) array }

let make () = { registers = Array.make 8 1; pc = 0; table = Array.make 16 (fun _ _ -> failwith "bad opcode") }

let define cpu opcode handler = cpu.table.(opcode) <- handler

(* Replaces a handler by what [wrapper] makes of it. *)
let patch cpu opcode wrapper = define cpu opcode (wrapper cpu.table.(opcode))

(* Runs (opcode, a, b) instructions, starting over at the end of the code. *)
let rec run cpu code steps =
  if steps > 0 then begin
    let opcode, a, b = code.(cpu.pc) in
    cpu.pc <- cpu.pc + 1;
    cpu.table.(opcode) a b;
    if cpu.pc >= Array.length code then cpu.pc <- 0;
    run cpu code (steps - 1)
  end
