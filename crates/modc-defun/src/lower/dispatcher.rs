//! One function that chooses among many targets, for all the calls that have those targets.
//!
//! Code would otherwise grow as calls times targets. A choice in place is quicker, so a program makes its first few
//! wide calls that way.
//!
//! ```text
//! r = match f { a => a(x), b => b(f, x), ... }        =>        r = dispatch(f, x)
//! ```

use modc_abi::fault::Fault;
use modc_abi::value::Class;
use modc_cfa::facts::{Call, CallTarget, ObjectId};
use modc_low::{Callee, Cond, FunctionId, Key, Linkage, Op, Operand, Operands, Origin, Symbol, Ty};
use smol_str::format_smolstr;

use super::application::{Application, CalleeSource};
use super::body::Body;
use super::lowering::Choice;
use crate::edit::{new_function, operands};
use crate::emit::Emitter;

/// A call with more targets than this is wide.
const WIDE: usize = 16;
/// How many targets of wide calls a module may have in place.
const IN_PLACE: usize = 1000;

impl<'a> Body<'a, '_> {
    /// Makes the last step of an application through a dispatcher, if that pays. Gives whether it did.
    pub(super) fn dispatch(&mut self, application: &mut Application, call: &'a Call, callee: Operand) -> bool {
        if self.is_dispatcher() || !self.wants_dispatcher(call) {
            return false;
        }
        let is_unknown = self.facts.values[call.callee].scalars.is_unknown();
        if is_unknown {
            // Here, so that the fault names this call.
            self.out.effect(Op::Guard(Cond::Is(Key::Class(Class::Closure)), Fault::NotFunction), [callee]);
        }
        let args: Operands = [callee].iter().chain(&application.args[call.offset..]).copied().collect();
        let widened = |ty: Ty| if ty == Ty::Scalar { Ty::Value } else { ty };
        let params = args.iter().map(|arg| widened(self.out.function.type_of(*arg))).collect();
        let result = widened(self.ty(application.var));
        let mut targets = call.targets.clone();
        targets.sort_unstable_by_key(|(object, _)| *object);
        let choice = Choice { owner: self.instance.owner.clone(), targets, is_unknown, params, result };
        let known = self.shared.dispatchers.made.get(&choice).copied();
        let dispatcher = Callee::Direct(known.unwrap_or_else(|| self.new_dispatcher(application, call, choice)));
        if application.is_tail {
            self.out.tail_call(dispatcher, args, result);
        } else {
            let result = self.out.value(result, Op::Call(dispatcher), args);
            self.go_on(application, application.args.len(), result);
        }
        true
    }

    fn wants_dispatcher(&mut self, call: &Call) -> bool {
        let flow = &self.facts.values[call.callee];
        let is_unknown = flow.scalars.is_unknown();
        let fits = |(object, _): &(ObjectId, CallTarget)| {
            self.facts.missing(*object) == Some(call.args.len())
                && (!is_unknown || matches!(self.layout.key(*object), Key::Header(_)))
        };
        let only_functions = flow.scalars.is_empty() && flow.objects.len() == call.targets.len();
        if call.targets.len() <= WIDE || !(only_functions || is_unknown) || !call.targets.iter().all(fits) {
            return false;
        }
        let in_place = self.shared.dispatchers.in_place.entry(self.instance.owner.clone()).or_default();
        *in_place += call.targets.len();
        *in_place > IN_PLACE
    }

    /// Lowers the step as a tail call, in a function of its own.
    fn new_dispatcher(&mut self, application: &Application, call: &'a Call, choice: Choice) -> FunctionId {
        let name = format_smolstr!("{}$dispatch{}", choice.owner, self.shared.dispatchers.made.len());
        let symbol = Symbol { name, linkage: Linkage::Local, owner: choice.owner.clone() };
        let mut emitter = Emitter::new(new_function(symbol, choice.params.iter().copied(), vec![choice.result]));
        emitter.origin = Origin::CALLER;
        let params = operands(&emitter.function.params);
        let args = application.args[..call.offset].iter().chain(&params[1..]).copied().collect();
        let caller = std::mem::replace(&mut self.out, emitter);
        self.choose(&mut Application::new(application.var, args, true), call, &CalleeSource::Value(params[0]), &[]);
        let function = std::mem::replace(&mut self.out, caller).function;
        let id = self.shared.compilation.program.functions.push(function);
        self.shared.dispatchers.made.insert(choice, id);
        id
    }
}
