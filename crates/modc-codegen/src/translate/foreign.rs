//! Calls of C functions.
//!
//! Nothing collects while C runs, so it reads strings where they are. Its convention preserves the allocation pointer.

use cranelift_codegen::ir::{AbiParam, InstBuilder, Signature, Value, types};
use cranelift_codegen::isa::CallConv;
use modc_abi::fault::Fault;
use modc_abi::layout::Routine;
use modc_abi::value::{self, POINTER_TAG};
use modc_ir::{CType, Foreign};
use modc_low::Stmt;

use super::{Mark, Translator, WORD};
use crate::reference::Reference;

/// The offset of a string's bytes from its tagged pointer.
const BYTES: i64 = 8 - POINTER_TAG;

fn signature(function: Foreign) -> Signature {
    let held_as = |ty: CType| match ty {
        CType::Int => Some(AbiParam::new(types::I32)),
        CType::Long | CType::String => Some(AbiParam::new(WORD)),
        CType::Double => Some(AbiParam::new(types::F64)),
        CType::Void => None,
    };
    let params = function.params().iter().copied().filter_map(held_as).collect();
    Signature { params, returns: Vec::from_iter(held_as(function.result())), call_conv: CallConv::SystemV }
}

impl Translator<'_> {
    pub(super) fn call_foreign(&mut self, function: Foreign, stmt: &Stmt) {
        let args = self.values(&stmt.args);
        self.release(&stmt.args);
        let roots = self.save_for_call();
        self.call_routine(Routine::BeforeC, &[]);
        let args: Vec<Value> = args.iter().zip(function.params()).map(|(&arg, &ty)| self.c_argument(arg, ty)).collect();
        let callee = self.import(Reference::Foreign(function), || signature(function));
        let call = self.builder.ins().call(callee, &args);
        let result = match (function.result(), self.builder.inst_results(call).first().copied()) {
            (_, None) => self.word(value::UNIT),
            (CType::Int, Some(narrow)) => {
                let wide = self.builder.ins().sextend(WORD, narrow);
                self.tagged(wide)
            }
            (CType::Long, Some(wide)) => {
                let (tagged, overflow) = self.builder.ins().sadd_overflow(wide, wide);
                self.check_by_branch(Fault::Overflow, stmt.place, |this, pass, fail| this.fork(overflow, fail, pass));
                tagged
            }
            (CType::String, Some(pointer)) => {
                let copy = self.routine_ref(Routine::CopyCString);
                let call = self.builder.ins().call(copy, &[pointer]);
                if !roots.is_empty() {
                    self.mark(Mark::Call { roots, bytes: 0 });
                }
                self.builder.inst_results(call)[0]
            }
            (_, Some(float)) => float,
        };
        stmt.results.iter().for_each(|&var| self.define(var, result));
    }

    fn c_argument(&mut self, value: Value, ty: CType) -> Value {
        match ty {
            CType::Int => {
                let wide = self.c_argument(value, CType::Long);
                self.builder.ins().ireduce(types::I32, wide)
            }
            CType::Long => self.builder.ins().sshr_imm_s(value, 1),
            CType::String => self.builder.ins().iadd_imm_s(value, BYTES),
            CType::Double | CType::Void => value,
        }
    }
}
