//! Calls and raises.
//!
//! Functions use Cranelift's `tail` convention. A call under a handler links a [`Handler`] into the runtime's chain
//! for as long as it lasts, so a raise takes constant time and code that does not call pays nothing for a `try`.

use std::mem::offset_of;

use cranelift_codegen::ir::{
    self, AbiParam, BlockArg, BlockCall, ExceptionTableData, ExceptionTableItem, FuncRef, Inst, InstBuilder, SigRef,
    Signature, StackSlotData, StackSlotKind, Type, Value, types,
};
use cranelift_codegen::isa::CallConv;
use modc_abi::layout::{Global, Handler, Routine};
use modc_abi::service::{self, Effect};
use modc_abi::value::Class;
use modc_low::{BlockId, Callee, Function, FunctionId, Op, Operand, Stmt};
use smallvec::SmallVec;

use super::output::InstMark;
use super::translator::Translator;
use super::types::{MEMORY, UNREACHABLE_TRAP, WORD, clif_type};
use crate::processor::Processor;
use crate::reference::Reference;

/// Integer results for which the processor has no register travel in those for floats, which are enough for all.
pub(super) fn function_signature(function: &Function, processor: &Processor) -> ir::Signature {
    let params = function.params.iter().map(|&param| clif_type(function.vars[param].ty));
    let mut integers = 0;
    let results = function.results.iter().map(|&ty| clif_type(ty)).map(|ty| {
        integers += usize::from(ty.is_int());
        if ty.is_int() && integers > processor.integer_results { types::F64 } else { ty }
    });
    signature(cranelift_codegen::isa::CallConv::Tail, params, results)
}

pub fn signature(
    call_conv: CallConv,
    params: impl IntoIterator<Item = Type>,
    results: impl IntoIterator<Item = Type>,
) -> Signature {
    let (params, returns) = (params.into_iter().map(AbiParam::new), results.into_iter().map(AbiParam::new));
    Signature { params: params.collect(), returns: returns.collect(), call_conv }
}

fn routine_signature(routine: Routine) -> Signature {
    match routine {
        Routine::Collect => signature(CallConv::PreserveAll, [], []),
        Routine::Remember | Routine::AddRoot | Routine::Pass => signature(CallConv::PreserveAll, [WORD], []),
        Routine::Raise | Routine::Fault => signature(CallConv::SystemV, [WORD, WORD], []),
        Routine::CopyCString => signature(CallConv::SystemV, [WORD], [WORD]),
        Routine::NewArray | Routine::NewVector => signature(CallConv::SystemV, [WORD, WORD], [WORD]),
        Routine::NewPacked => signature(CallConv::SystemV, [WORD; 3], [WORD]),
        Routine::Service(service) => {
            let held_as = |ty| if ty == service::Type::Float { types::F64 } else { WORD };
            let place = (service.effect() == Effect::Any).then_some(WORD);
            let params = place.into_iter().chain(service.params().iter().copied().map(held_as));
            signature(CallConv::SystemV, params, [held_as(service.result())])
        }
    }
}

#[derive(Clone, Copy)]
enum Destination {
    Direct(FuncRef),
    Indirect(SigRef, Value),
}

type Values = SmallVec<[Value; 8]>;

impl Translator<'_> {
    pub(super) fn import(&mut self, reference: Reference, signature: impl FnOnce() -> Signature) -> FuncRef {
        if let Some(&known) = self.callees.get(&reference) {
            return known;
        }
        let (name, signature) = (self.external_name(reference), self.builder.import_signature(signature()));
        // Cranelift calls what is not colocated through a register.
        let callee =
            self.builder.import_function(ir::ExtFuncData { name, signature, colocated: true, patchable: false });
        self.callees.insert(reference, callee);
        callee
    }

    pub(super) fn function_ref(&mut self, id: FunctionId) -> FuncRef {
        let (function, processor) = (&self.program.functions[id], self.processor);
        self.import(Reference::Function(id), || function_signature(function, processor))
    }

    pub(super) fn routine_ref(&mut self, routine: Routine) -> FuncRef {
        self.import(Reference::Routine(routine), || routine_signature(routine))
    }

    /// Calls a routine without saving any variable.
    pub(super) fn call_routine(&mut self, routine: Routine, args: &[Value]) {
        let callee = self.routine_ref(routine);
        self.builder.ins().call(callee, args);
    }

    /// Takes the code's address from the front of `args` if the call is indirect.
    fn destination(&mut self, callee: Callee, args: &mut Values) -> Destination {
        match callee {
            Callee::Direct(id) => Destination::Direct(self.function_ref(id)),
            Callee::Indirect => {
                let code = args.remove(0);
                let signature = signature(CallConv::Tail, args.iter().map(|_| WORD), [WORD]);
                Destination::Indirect(self.builder.import_signature(signature), code)
            }
        }
    }

    pub(super) fn call_stmt(&mut self, stmt: &Stmt) {
        if let Op::Foreign(function) = stmt.op {
            return self.call_foreign(function, stmt);
        }
        let mut args = match stmt.op {
            Op::NewArray(header) if header.class() == Class::Packed => {
                self.new_packed_arguments(header, &stmt.args)[..].into()
            }
            _ => self.values(&stmt.args),
        };
        self.release(&stmt.args);
        let roots = self.save_for_call();
        let (destination, may_collect) = match stmt.op {
            Op::Call(callee) => (self.destination(callee, &mut args), true),
            Op::Service(service) => {
                let may_collect = service.effect() == Effect::Any;
                if may_collect {
                    let place = self.place();
                    args.insert(0, self.word(place.0));
                }
                (Destination::Direct(self.routine_ref(Routine::Service(service))), may_collect)
            }
            _ => {
                let routine = match stmt.op {
                    Op::NewArray(header) if header.class() == Class::Packed => Routine::NewPacked,
                    Op::NewArray(header) if header.class() == Class::Vector => Routine::NewVector,
                    _ => Routine::NewArray,
                };
                (Destination::Direct(self.routine_ref(routine)), true)
            }
        };
        let mark = (may_collect && !roots.is_empty()).then_some(InstMark::Call { roots, bytes: 0 });
        let results = match self.landing().filter(|_| stmt.op.may_raise()) {
            Some(landing) => self.call_under(landing, destination, &args, mark),
            None => {
                let call = match destination {
                    Destination::Direct(callee) => self.builder.ins().call(callee, &args),
                    Destination::Indirect(signature, code) => self.builder.ins().call_indirect(signature, code, &args),
                };
                mark.into_iter().for_each(|mark| self.mark(mark));
                Values::from_slice(self.builder.inst_results(call))
            }
        };
        for (&var, value) in stmt.results.iter().zip(results) {
            let value = self.bits_as(value, self.held_as(var));
            self.define(var, value);
        }
    }

    pub(super) fn landing(&self) -> Option<BlockId> {
        self.function.blocks[self.block].handler
    }

    fn call_under(
        &mut self,
        landing: BlockId,
        destination: Destination,
        args: &[Value],
        mark: Option<InstMark>,
    ) -> Values {
        let record = self.link_handler();
        let (returned, raised) = (self.new_block(), self.new_cold_block());
        self.try_call(destination, args, returned, raised);
        mark.into_iter().for_each(|mark| self.mark(mark));

        self.builder.switch_to_block(raised);
        let exception = Values::from_slice(self.builder.block_params(raised));
        self.jump(landing, &exception, false);

        self.builder.switch_to_block(returned);
        let outer = self.builder.ins().stack_load(WORD, WORD, record, offset_of!(Handler, outer) as i32);
        let chain = self.address(Reference::Global(Global::Handler));
        self.builder.ins().store(MEMORY, outer, chain, 0);
        Values::from_slice(self.builder.block_params(returned))
    }

    /// Makes the `try_call` that will end the current Cranelift block the innermost handler.
    fn link_handler(&mut self) -> ir::StackSlot {
        let data = StackSlotData::new(StackSlotKind::ExplicitSlot, size_of::<Handler>() as u32, 3);
        let record = *self.handler_record.get_or_insert_with(|| self.builder.create_sized_stack_slot(data));
        let chain = self.address(Reference::Global(Global::Handler));
        let fields = [
            (offset_of!(Handler, outer), self.builder.ins().load(WORD, MEMORY, chain, 0)),
            (offset_of!(Handler, frame_pointer), self.builder.ins().get_frame_pointer(WORD)),
            (offset_of!(Handler, stack_pointer), self.builder.ins().get_stack_pointer(WORD)),
            (offset_of!(Handler, landing), self.landing_address()),
        ];
        for (offset, value) in fields {
            self.builder.ins().stack_store(WORD, value, record, offset as i32);
        }
        let address = self.builder.ins().stack_addr(WORD, record, 0);
        self.builder.ins().store(MEMORY, address, chain, 0);
        record
    }

    fn landing_address(&mut self) -> Value {
        if self.processor.names_landings {
            return self.address(Reference::Landing);
        }
        let block = self.builder.current_block().expect("a block is being filled");
        self.builder.ins().get_exception_handler_address(WORD, block, 0)
    }

    /// Gives `returned` the results as parameters, and `raised` the value and its place.
    fn try_call(&mut self, destination: Destination, args: &[Value], returned: ir::Block, raised: ir::Block) -> Inst {
        let dfg = &mut self.builder.func.dfg;
        let signature = match destination {
            Destination::Direct(callee) => dfg.ext_funcs[callee].signature,
            Destination::Indirect(signature, _) => signature,
        };
        let results = dfg.signatures[signature].returns.clone();
        for result in &results {
            dfg.append_block_param(returned, result.value_type);
        }
        let payload = [0, 1].map(|index| {
            dfg.append_block_param(raised, WORD);
            BlockArg::TryCallExn(index)
        });
        let normal =
            BlockCall::new(returned, (0..results.len() as u32).map(BlockArg::TryCallRet), &mut dfg.value_lists);
        let exceptional = ExceptionTableItem::Default(BlockCall::new(raised, payload, &mut dfg.value_lists));
        let table = dfg.exception_tables.push(ExceptionTableData::new(signature, normal, [exceptional]));
        match destination {
            Destination::Direct(callee) => self.builder.ins().try_call(callee, args, table),
            Destination::Indirect(_, code) => self.builder.ins().try_call_indirect(code, args, table),
        }
    }

    pub(super) fn tail_call(&mut self, callee: Callee, args: &[Operand]) {
        let mut args = self.values(args);
        match self.destination(callee, &mut args) {
            Destination::Direct(callee) => self.builder.ins().return_call(callee, &args),
            Destination::Indirect(signature, code) => self.builder.ins().return_call_indirect(signature, code, &args),
        };
    }

    /// Takes the value and its place.
    pub(super) fn raise(&mut self, exception: &[Value]) {
        match self.landing() {
            Some(landing) => self.jump(landing, exception, false),
            None => self.leave_by(Routine::Raise, exception),
        }
    }

    /// [`Op::Pass`]
    pub(super) fn pass_on(&mut self, place: Operand) -> Value {
        let (place, record, done) = (self.value(place), self.new_cold_block(), self.new_block());
        let traced = self.address(Reference::Global(Global::Traced));
        let traced = self.builder.ins().load(WORD, MEMORY, traced, 0);
        let bits = self.builder.ins().band(traced, place);
        let is_plain = self.compare(ir::condcodes::IntCC::Equal, bits, 0);
        self.builder.ins().brif(is_plain, done, &[place.into()], record, &[]);
        self.builder.switch_to_block(record);
        self.call_routine(Routine::Pass, &[place]);
        let passed = self.address(Reference::Global(Global::Passed));
        let passed = self.builder.ins().load(WORD, MEMORY, passed, 0);
        self.builder.ins().jump(done, &[passed.into()]);
        let place = self.builder.append_block_param(done, WORD);
        self.builder.switch_to_block(done);
        place
    }

    /// Calls a routine that does not return.
    pub(super) fn leave_by(&mut self, routine: Routine, args: &[Value]) {
        self.call_routine(routine, args);
        self.builder.ins().trap(UNREACHABLE_TRAP);
    }
}
