//! The text of functions: what Cranelift is given, and a disassembly of the bytes that go into the object.

use std::collections::BTreeSet;
use std::fmt::Write;

use capstone::arch::{BuildsCapstone, arm64, x86};
use capstone::{Capstone, Insn};
use cranelift_codegen::binemit::Reloc;
use modc_abi::fault::Fault;
use modc_low::{Function, Program};

use crate::code::{MachineCode, Relocation};
use crate::compile::{self, Compiler};
use crate::plan::Schedule;
use crate::translate::trap_for;
use crate::{Error, Target};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    Clif,
    Assembly,
}

/// The text of the functions whose symbols `wanted` accepts.
pub fn listing(
    program: &Program,
    target: Target,
    listing: Listing,
    wanted: &dyn Fn(&str) -> bool,
) -> Result<String, Error> {
    let isa = compile::isa_with(target, &["machine_code_cfg_info"])?;
    let schedule = Schedule::new(program);
    let mut compiler = Compiler::new(program, &schedule, &*isa);
    let decoder = match target {
        Target::X86_64 => Capstone::new().x86().mode(x86::ArchMode::Mode64).build(),
        Target::Aarch64 => Capstone::new().arm64().mode(arm64::ArchMode::Arm).build(),
    };
    let disassembler = Disassembler { decoder: decoder.map_err(Error::new)?, program, target };
    let list = |function: &Function| {
        let text = match listing {
            Listing::Clif => clif(&mut compiler, program, function),
            Listing::Assembly => {
                let (code, _) = compiler.compile(function, None)?;
                disassembler.list(&code, compiler.block_starts.iter().map(|&start| start as usize).collect())
            }
        };
        Ok(format!("; {}\n{}\n\n", function.symbol.name, text.trim_end()))
    };
    program.functions.values().filter(|it| !it.blocks.is_empty() && wanted(&it.symbol.name)).map(list).collect()
}

fn clif(compiler: &mut Compiler<'_>, program: &Program, function: &Function) -> String {
    let references = compiler.translate(function).references;
    let clif = &mut compiler.context.func;
    // These only mark instructions for the code generator, and would push the text to the right.
    clif.srclocs.clear();
    let mut text = clif.display().to_string();
    for (fault, end) in Fault::ALL.iter().flat_map(|&fault| [(fault, ' '), (fault, '\n')]) {
        text = text.replace(&format!(", {}{end}", trap_for(fault)), &format!(", {fault:?}{end}"));
    }
    // The latest first, so that no name is taken for the start of a longer one.
    for (id, name) in clif.params.user_named_funcs().iter().rev() {
        let symbol = references.resolve(name).name(program);
        for pattern in [format!("{id}"), format!("colocated {name}")] {
            text = text.replace(&pattern, &symbol);
        }
    }
    text
}

struct Disassembler<'a> {
    decoder: Capstone,
    program: &'a Program,
    target: Target,
}

/// An instruction's operands, with the one that is an address relative to the instruction taken out.
struct Addressed<'a> {
    before: &'a str,
    /// From the function's start.
    address: usize,
    after: &'a str,
    is_branch: bool,
}

impl Disassembler<'_> {
    /// Jump tables and constants lie among the instructions. They start where an instruction takes an address that is
    /// no block's, and end at the next block or the next target of a branch.
    fn list(&self, code: &MachineCode, mut entries: BTreeSet<usize>) -> String {
        let (mut text, mut at, mut data, mut is_data) = (String::new(), 0, BTreeSet::new(), false);
        while at < code.bytes.len() {
            is_data = !entries.contains(&at) && (is_data || data.contains(&at));
            let boundaries = [&entries, &data].into_iter().filter_map(|starts| starts.range(at + 1..).next());
            let bytes = &code.bytes[at..boundaries.fold(code.bytes.len(), |end, &start| end.min(start))];
            let decoded = self.decoder.disasm_count(bytes, at as u64, 1).ok().filter(|_| !is_data);
            let (length, line) = match decoded.as_ref().and_then(|decoded| decoded.first()) {
                None => {
                    let bytes: Vec<_> = bytes.iter().take(4).map(|byte| format!("{byte:#04x}")).collect();
                    (bytes.len(), format!("{:<7} {}", ".byte", bytes.join(", ")))
                }
                Some(instruction) => {
                    let end = at + instruction.len();
                    let relocation = code.relocations.iter().find(|it| (at..end).contains(&(it.offset as usize)));
                    let operands = instruction.op_str().unwrap_or_default();
                    let operands = match (relocation, self.addressed(instruction)) {
                        (Some(relocation), Some(Addressed { before, after, .. })) => {
                            format!("{before}{}{after}", self.symbol(relocation, end))
                        }
                        (Some(relocation), None) => format!("{operands}  ; {}", self.symbol(relocation, end)),
                        (None, Some(Addressed { before, address, after, is_branch })) => {
                            if is_branch { &mut entries } else { &mut data }.insert(address);
                            format!("{before}{address:#x}{after}")
                        }
                        (None, None) => operands.to_owned(),
                    };
                    (instruction.len(), format!("{:<7} {operands}", instruction.mnemonic().unwrap_or_default()))
                }
            };
            _ = writeln!(text, "{at:>#7x}  {}", line.trim_end());
            at += length;
        }
        text
    }

    /// What a relocation makes the instruction that ends at `end` refer to.
    fn symbol(&self, relocation: &Relocation, end: usize) -> String {
        let is_from_end = matches!(relocation.kind, Reloc::X86CallPCRel4 | Reloc::X86PCRel4);
        let name = relocation.target.name(self.program);
        match relocation.addend + if is_from_end { end as i64 - i64::from(relocation.offset) } else { 0 } {
            0 => name.into_owned(),
            offset => format!("{name}{offset:+}"),
        }
    }

    fn addressed<'a>(&self, instruction: &'a Insn<'_>) -> Option<Addressed<'a>> {
        let (mnemonic, operands) = (instruction.mnemonic()?, instruction.op_str()?);
        let number =
            |text: &str| text.strip_prefix("0x").map_or(text.parse(), |hex| isize::from_str_radix(hex, 16)).ok();
        let (before, address, after, is_branch) = match self.target {
            Target::X86_64 if mnemonic.starts_with('j') || mnemonic == "call" => ("", number(operands)?, "", true),
            Target::X86_64 => {
                let start = operands.find("[rip")? + 1;
                let end = start + operands[start..].find(']')?;
                let distance = match operands[start..end].split(' ').collect::<Vec<_>>()[..] {
                    [_, "+", distance] => number(distance)?,
                    [_, "-", distance] => -number(distance)?,
                    _ => 0,
                };
                let next = instruction.address() as isize + instruction.len() as isize;
                (&operands[..start], next + distance, &operands[end..], false)
            }
            Target::Aarch64 => {
                let is_branch = matches!(mnemonic.split('.').next()?, "b" | "bl" | "cbz" | "cbnz" | "tbz" | "tbnz");
                let loads = matches!(mnemonic, "adr" | "adrp" | "ldr") && !operands.contains('[');
                let (before, address) = operands.rsplit_once('#').filter(|_| is_branch || loads)?;
                (before, number(address)?, "", is_branch)
            }
        };
        Some(Addressed { before, address: address as usize, after, is_branch })
    }
}
