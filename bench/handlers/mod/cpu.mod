# A register machine whose instruction set is a table that its user fills in and may patch.
import Array

fun make () =
  { registers = Array.make 8 1, pc = ref 0, table = Array.make 16 (fn _ _ => raise Failure "bad opcode") }

fun define cpu opcode handler = Array.set cpu.table opcode handler

# Replaces a handler by what `wrapper` makes of it.
fun patch cpu opcode wrapper = define cpu opcode (wrapper (Array.get cpu.table opcode))

# Runs (opcode, a, b) instructions, starting over at the end of the code.
fun run cpu code steps =
  if steps > 0 then
    let (opcode, a, b) = Array.get code !cpu.pc in
    (cpu.pc := !cpu.pc + 1;
     Array.get cpu.table opcode a b;
     if !cpu.pc >= Array.length code then cpu.pc := 0;
     run cpu code (steps - 1))
