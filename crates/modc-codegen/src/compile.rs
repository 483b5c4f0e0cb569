//! Runs Cranelift on each function, and collects what the object file needs of the result.

use std::cmp::Reverse;
use std::ops::Range;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::ExternalName;
use cranelift_codegen::isa::{self, OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, FinalizedMachExceptionHandler, FinalizedRelocTarget};
use cranelift_frontend::FunctionBuilderContext;
use modc_abi::fault::Fault;
use modc_abi::layout::Routine;
use modc_abi::origins::Origins;
use modc_low::{Function, FunctionId, Program};
use rayon::iter::{ParallelBridge, ParallelIterator};

use crate::code::{MachineCode, Relocation};
use crate::plan::Schedule;
use crate::reference::Reference;
use crate::reuse::{self, Kept, KeptCode};
use crate::translate::{COLD, InstMark, Translation, translate, trap_for};
use crate::{Error, Target, aarch64, x64};

pub fn isa(target: Target, verify: bool) -> Result<OwnedTargetIsa, Error> {
    isa_with(target, if verify { &["enable_verifier"] } else { &[] })
}

/// `enabled` names further settings, which must change no code.
pub fn isa_with(target: Target, enabled: &[&str]) -> Result<OwnedTargetIsa, Error> {
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", "none"),
        ("enable_verifier", "false"),
        // Every symbol is colocated, and so is reached by its distance. This flag would add a table of addresses.
        ("is_pic", "false"),
        ("enable_pinned_reg", "true"),
        ("preserve_frame_pointers", "true"),
        ("unwind_info", "false"),
        // A huge frame must not step over the stack's guard.
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
        ("probestack_size_log2", "16"),
    ] {
        flags.set(name, value).map_err(Error::new)?;
    }
    enabled.iter().try_for_each(|name| flags.enable(name)).map_err(Error::new)?;
    isa::lookup(target.processor().triple.clone())
        .map_err(Error::new)?
        .finish(settings::Flags::new(flags))
        .map_err(Error::new)
}

/// The code of each function that the program defines, in order; and given `earlier`, what to keep in its place.
pub fn all_functions(
    program: &Program,
    schedule: &Schedule<'_>,
    isa: &dyn TargetIsa,
    earlier: Option<&KeptCode>,
) -> Result<(Vec<(FunctionId, MachineCode)>, KeptCode), Error> {
    let mut functions: Vec<_> = program.functions.iter().filter(|(_, function)| !function.blocks.is_empty()).collect();
    // The largest go first, so that no thread is left with one at the end.
    functions.sort_by_key(|(_, function)| Reverse(function.vars.len() + function.blocks.len()));
    let compile = |compiler: &mut Compiler<'_>, (id, function)| (id, compiler.compile(function, earlier));
    let mut codes: Vec<_> =
        functions.into_iter().par_bridge().map_init(|| Compiler::new(program, schedule, isa), compile).collect();
    codes.sort_unstable_by_key(|(id, _)| *id);
    let compiled = codes.into_iter().map(|(id, result)| result.map(|(code, kept)| ((id, code), kept)));
    let (codes, kept): (Vec<_>, Vec<_>) = compiled.collect::<Result<_, _>>()?;
    Ok((codes, KeptCode::new(kept.into_iter().flatten().collect())))
}

/// Holds the memory that one function after another reuses.
pub struct Compiler<'a> {
    program: &'a Program,
    schedule: &'a Schedule<'a>,
    isa: &'a dyn TargetIsa,
    target: Target,
    pub context: Context,
    builder_context: FunctionBuilderContext,
    assembler: x64::Assembler,
    /// Where the blocks of the last function start. For aarch64 it takes the setting `machine_code_cfg_info`.
    pub block_starts: Vec<u32>,
}

impl<'a> Compiler<'a> {
    pub fn new(program: &'a Program, schedule: &'a Schedule<'a>, isa: &'a dyn TargetIsa) -> Compiler<'a> {
        Compiler {
            program,
            schedule,
            isa,
            target: Target::of(isa),
            context: Context::new(),
            builder_context: FunctionBuilderContext::new(),
            assembler: x64::Assembler::default(),
            block_starts: Vec::new(),
        }
    }

    pub fn translate(&mut self, function: &Function) -> Translation {
        let processor = self.target.processor();
        self.context.clear();
        // Cranelift leaves these, and the hash of a function would then depend on the one before it.
        self.context.func.dfg.exception_tables.clear();
        let stages = self.schedule.of(function);
        translate(
            self.program,
            function,
            stages,
            processor,
            self.isa,
            &mut self.context.func,
            &mut self.builder_context,
        )
    }

    fn run_cranelift(&mut self, function: &Function) -> Result<(), Error> {
        let result = self.context.compile(self.isa, &mut ControlPlane::default());
        result.map(drop).map_err(|error| Error::new(format!("{}: {:?}", function.symbol.name, error.inner)))
    }

    pub fn compile(
        &mut self,
        function: &Function,
        earlier: Option<&KeptCode>,
    ) -> Result<(MachineCode, Option<Kept>), Error> {
        let mut translation = self.translate(function);
        // The stubs of checks will refer to it.
        translation.references.name(Reference::Routine(Routine::Fault));
        let key = earlier.map(|_| reuse::key(&self.context.func, &translation));
        let mut code = earlier.zip(key).and_then(|(earlier, key)| earlier.find(key, &translation));
        if code.is_none() {
            self.run_cranelift(function)?;
            code = self.finish(&translation);
        }
        let mut code =
            code.ok_or_else(|| Error::new(format!("{}: Cranelift's code is not as expected", function.symbol.name)))?;
        let kept = key.and_then(|key| Kept::new(key, &code, &translation));
        (code.origins, code.placed) = (Origins { rows: code.origins.rows, ..translation.origins }, translation.placed);
        Ok((code, kept))
    }

    /// Gives `None` if the machine code is not as the translation expects.
    fn finish(&mut self, translation: &Translation) -> Option<MachineCode> {
        let (clif, compiled) = (&self.context.func, self.context.compiled_code()?);
        let buffer = &compiled.buffer;
        let reference = |name| translation.references.resolve(&clif.params.user_named_funcs()[name]);
        let mut code = MachineCode {
            bytes: buffer.data().to_vec(),
            alignment: buffer.alignment.max(self.target.processor().function_alignment),
            relocations: Vec::new(),
            calls: 0,
            frames: Vec::new(),
            origins: Origins::default(),
            placed: Vec::new(),
        };
        for reloc in buffer.relocs() {
            let FinalizedRelocTarget::ExternalName(ExternalName::User(name)) = reloc.target else { return None };
            let target = reference(name);
            code.relocations.push(Relocation { offset: reloc.offset, kind: reloc.kind, target, addend: reloc.addend });
        }

        let (mut marked, mut cold) = (Vec::<(Range<u32>, &InstMark)>::new(), u32::MAX);
        for range in buffer.get_srclocs_sorted().iter().filter(|range| !range.loc.is_default()) {
            let (node, mark) = &translation.locations[(range.loc.bits() & !COLD) as usize];
            cold = if range.loc.bits() & COLD == 0 { u32::MAX } else { cold.min(range.start) };
            marked.extend(mark.as_ref().map(|mark| (range.start..range.end, mark)));
            if code.origins.rows.last().is_none_or(|(_, last)| last != node) {
                code.origins.rows.push((range.start, *node));
            }
        }
        let layout = buffer.frame_layout()?;
        for site in buffer.call_sites() {
            let covering = marked.get(marked.partition_point(|(range, _)| range.end < site.ret_addr));
            if let Some((range, InstMark::Call { roots, bytes })) = covering
                && range.start < site.ret_addr
            {
                code.calls += 1;
                code.frames.extend([site.ret_addr, *bytes, roots.len() as u32]);
                for run in roots {
                    let from_stack_pointer = layout.stackslots[run.area].offset + 8 * run.start;
                    code.frames.extend([from_stack_pointer.wrapping_sub(layout.frame_to_fp_offset), run.length]);
                }
            }
        }
        let calls =
            translation.locations.iter().filter(|(_, mark)| matches!(mark, Some(InstMark::Call { .. }))).count();
        (code.calls as usize == calls).then_some(())?;
        let handled = buffer.call_sites().filter_map(|site| match site.exception_handlers {
            [FinalizedMachExceptionHandler::Default(at)] => Some((site.ret_addr, *at)),
            _ => None,
        });
        if self.target == Target::Aarch64 {
            self.block_starts.clone_from(&compiled.bb_starts);
            return aarch64::finish(code, &handled.collect::<Vec<_>>());
        }

        let is_check = |code| Fault::ALL.iter().any(|&fault| trap_for(fault) == code);
        let traps = buffer.traps().iter().filter(|it| is_check(it.code)).map(|it| it.offset).collect();
        let callees = clif.dfg.ext_funcs.values().filter_map(|callee| {
            let ExternalName::User(name) = callee.name else { return None };
            Some((reference(name), &clif.dfg.signatures[callee.signature]))
        });
        let mut landings: Vec<u32> = handled.map(|(_, landing)| landing).collect();
        landings.sort_unstable();
        let hints = x64::Hints { function: clif, callees: callees.collect(), marks: marked, traps, landings, cold };
        (code, self.block_starts) = x64::finish(&code, &hints, &mut self.assembler)?;
        Some(code)
    }
}
