//! Calls of C functions.
//!
//! Nothing collects while C runs, so it reads strings and arrays where they are. Its convention preserves the allocation pointer.

use cranelift_codegen::ir::{AbiParam, InstBuilder, MemFlagsData, Signature, Value};
use cranelift_codegen::isa::CallConv;
use modc_abi::layout::Routine;
use modc_abi::value::{self, POINTER_TAG};
use modc_ir::{CType, Foreign, ForeignAccess};
use modc_low::Stmt;

use super::output::InstMark;
use super::translator::Translator;
use super::types::{WORD, machine_type};
use crate::reference::Reference;

/// The offset of a string's bytes, or a packed array's elements, from its tagged pointer.
const BYTES: i64 = 8 - POINTER_TAG;

fn signature(function: Foreign) -> Signature {
    let held_as = |ty: CType| match ty {
        CType::Machine(ty, _) => Some(machine_type(ty)),
        CType::Buffer | CType::Elements => Some(WORD),
        CType::Void => None,
    };
    let params = function.params().iter().skip(usize::from(function.reach() == ForeignAccess::Indirect));
    let params = params.copied().filter_map(held_as).map(|ty| AbiParam::new(if ty.bits() < 32 { WORD } else { ty }));
    // Nothing is assumed of the bits above a narrow result.
    let (params, returns) = (params.collect(), Vec::from_iter(held_as(function.result()).map(AbiParam::new)));
    Signature { params, returns, call_conv: CallConv::SystemV }
}

impl Translator<'_> {
    pub(super) fn call_foreign(&mut self, function: Foreign, stmt: &Stmt) {
        let args = self.values(&stmt.args);
        self.release(&stmt.args);
        let roots = self.save_for_call();
        let args: Vec<Value> = args.iter().zip(function.params()).map(|(&arg, &ty)| self.c_argument(arg, ty)).collect();
        let call = match function.reach() {
            ForeignAccess::Call => {
                let callee = self.import(Reference::Foreign(function), || signature(function));
                self.builder.ins().call(callee, &args)
            }
            ForeignAccess::Indirect => {
                let signature = self.builder.import_signature(signature(function));
                self.builder.ins().call_indirect(signature, args[0], &args[1..])
            }
            ForeignAccess::Address | ForeignAccess::Define => {
                let holder = self.address(Reference::ForeignAddress(function));
                let address = self.builder.ins().load(WORD, MemFlagsData::trusted(), holder, 0);
                return stmt.results.iter().for_each(|&var| self.define(var, address));
            }
        };
        let result = match (function.result(), self.builder.inst_results(call).first().copied()) {
            (_, None) => self.word(value::UNIT),
            (CType::Buffer, Some(pointer)) => {
                let copy = self.routine_ref(Routine::CopyCString);
                let call = self.builder.ins().call(copy, &[pointer]);
                if !roots.is_empty() {
                    self.mark(InstMark::Call { roots, bytes: 0 });
                }
                self.builder.inst_results(call)[0]
            }
            (_, Some(result)) => result,
        };
        stmt.results.iter().for_each(|&var| self.define(var, result));
    }

    fn c_argument(&mut self, value: Value, ty: CType) -> Value {
        match ty {
            // What Clang compiles for x86-64 relies on its callers to extend these. On aarch64 Cranelift would not.
            CType::Machine(ty, sign) if ty.bits() < 32 => self.resize(value, WORD, sign),
            _ if ty.is_lent() => self.builder.ins().iadd_imm_s(value, BYTES),
            _ => value,
        }
    }
}
