//! Calls of C functions.
//!
//! Nothing collects while C runs, so it reads strings where they are. Its convention preserves the allocation pointer.

use cranelift_codegen::ir::{AbiParam, InstBuilder, Signature, Value};
use cranelift_codegen::isa::CallConv;
use modc_abi::layout::Routine;
use modc_abi::value::{self, POINTER_TAG};
use modc_ir::{CType, Foreign, Sign};
use modc_low::Stmt;

use super::machine::machine_type;
use super::{Mark, Translator, WORD};
use crate::reference::Reference;

/// The offset of a string's bytes from its tagged pointer.
const BYTES: i64 = 8 - POINTER_TAG;

fn signature(function: Foreign) -> Signature {
    let held_as = |ty: CType| match ty {
        // What Clang compiles relies on its callers to extend these.
        CType::Machine(ty, Sign::Signed) if ty.bits() < 32 => Some(AbiParam::new(machine_type(ty)).sext()),
        CType::Machine(ty, Sign::Unsigned) if ty.bits() < 32 => Some(AbiParam::new(machine_type(ty)).uext()),
        CType::Machine(ty, _) => Some(AbiParam::new(machine_type(ty))),
        CType::Buffer => Some(AbiParam::new(WORD)),
        CType::Void => None,
    };
    let params = function.params().iter().copied().filter_map(held_as).collect();
    // Nothing is assumed of the bits above a narrow result.
    let returns = Vec::from_iter(held_as(function.result()).map(|result| AbiParam::new(result.value_type)));
    Signature { params, returns, call_conv: CallConv::SystemV }
}

impl Translator<'_> {
    pub(super) fn call_foreign(&mut self, function: Foreign, stmt: &Stmt) {
        let args = self.values(&stmt.args);
        self.release(&stmt.args);
        let roots = self.save_for_call();
        let args: Vec<Value> = args.iter().zip(function.params()).map(|(&arg, &ty)| self.c_argument(arg, ty)).collect();
        let callee = self.import(Reference::Foreign(function), || signature(function));
        let call = self.builder.ins().call(callee, &args);
        let result = match (function.result(), self.builder.inst_results(call).first().copied()) {
            (_, None) => self.word(value::UNIT),
            (CType::Buffer, Some(pointer)) => {
                let copy = self.routine_ref(Routine::CopyCString);
                let call = self.builder.ins().call(copy, &[pointer]);
                if !roots.is_empty() {
                    self.mark(Mark::Call { roots, bytes: 0 });
                }
                self.builder.inst_results(call)[0]
            }
            (_, Some(result)) => result,
        };
        stmt.results.iter().for_each(|&var| self.define(var, result));
    }

    fn c_argument(&mut self, value: Value, ty: CType) -> Value {
        if ty == CType::Buffer { self.builder.ins().iadd_imm_s(value, BYTES) } else { value }
    }
}
