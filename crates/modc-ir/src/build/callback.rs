//! Functions that C calls, and the calls of C from which it may do so.
//!
//! Either call changes stacks in the runtime, so its arguments travel in a block with a word for each. An exported
//! function is a closure that the runtime keeps, like an exit action, and the analysis needs no rule of its own for it.

use modc_abi::service::SHIM_PREFIX;

use crate::{
    Builder, CType, Constant, Conversion, Export, Foreign, ForeignAccess, Keeps, Machine, MachineOp, Op, Prim, Service,
    Sign, Var,
};

const WORD: usize = 8;

/// The open function that C's calls of an export run.
pub struct Callback {
    closure: Var,
    variable: Var,
    block: Var,
    result: CType,
}

impl Builder {
    /// Stands for [`Prim::Foreign`] where the function may call back. That may move objects, so C gets copies of them.
    pub fn call_reentrant(&mut self, function: Foreign, operands: &[Var]) -> Var {
        let (address, params, args) = match Foreign::address(function.name()) {
            Some(named) if function.reach() == ForeignAccess::Call => {
                (self.primitive(Prim::Foreign(named), []), function.params(), operands)
            }
            _ => (operands[0], &function.params()[1..], &operands[1..]),
        };
        let (mut words, mut loans) = (vec![(Machine::Address, address)], Vec::new());
        for (&param, &arg) in params.iter().zip(args) {
            words.push(match param {
                CType::Machine(from, Sign::Signed) if !from.is_float() && from.bytes() < WORD => {
                    let extension = Conversion { from, to: Machine::I64, keeps: Keeps::Number };
                    (Machine::I64, self.primitive(Prim::Convert(extension), [arg]))
                }
                CType::Machine(ty, _) => (ty, arg),
                _ => {
                    let copy = self.shim("lend", [(param, arg)], CType::POINTER);
                    loans.push([(param, arg), (CType::POINTER, copy)]);
                    (Machine::Address, copy)
                }
            });
        }
        let size = self.integer(WORD * words.len());
        let block = self.primitive(Prim::Service(Service::BytesMake), [size]);
        let gives_float = function.result().machine().is_some_and(Machine::is_float);
        let mut are_floats = usize::from(gives_float);
        for (index, (ty, word)) in words.into_iter().enumerate() {
            let offset = self.integer(WORD * index);
            self.primitive(Prim::WriteBytes(ty), [block, offset, word]);
            are_floats |= usize::from(ty.is_float()) << index;
        }
        let are_floats = self.integer(are_floats);
        let unit = self.primitive(Prim::Service(Service::CallOut), [block, are_floats]);
        // A string may lie in a loan or be an export's result, so it is copied before anything is freed or allocated.
        let result = match function.result() {
            CType::Void => unit,
            ty => self.shim(if gives_float { "float_result" } else { "word_result" }, [], ty),
        };
        loans.into_iter().for_each(|loan| _ = self.shim("take_back", loan, CType::Void));
        result
    }

    /// Begins the function that C's calls of `export` run, and gives the arguments as C has them. `variable` is what
    /// [`Foreign::define`] gave.
    pub fn begin_callback(&mut self, export: &Export, variable: Var) -> (Callback, Vec<Var>) {
        let (closure, _) = self.begin_lambda(Some(&export.name), 1);
        let block = self.shim("begin_export", [(CType::POINTER, variable)], CType::POINTER);
        let argument = |(&param, index): (&CType, usize)| {
            let offset = self.constant(Constant::Machine(Machine::Address, (WORD * index) as u64));
            let address = self.primitive(Prim::Machine(Machine::Address, MachineOp::Add), [block, offset]);
            let word = self.primitive(Prim::ReadMemory(param.machine().unwrap_or(Machine::Address)), [address]);
            if param == CType::Buffer { self.shim("string_at", [(CType::POINTER, word)], param) } else { word }
        };
        let args: Vec<Var> = export.params.iter().flatten().zip(1..).map(argument).collect();
        (Callback { closure, variable, block, result: export.result }, args)
    }

    /// Ends that function with the result as C has it.
    pub fn end_callback(&mut self, callback: Callback, result: Var) -> Var {
        let Callback { closure, variable, block, .. } = callback;
        self.shim("end_export", [(CType::POINTER, block)], CType::Void);
        let done = match callback.result {
            CType::Machine(ty, _) => self.primitive(Prim::WriteMemory(ty), [block, result]),
            CType::Void => self.unit(),
            lent => self.shim("give", [(CType::POINTER, block), (lent, result)], CType::Void),
        };
        self.end(done);
        let variable = self.primitive(Prim::ToInt(Machine::Address, Sign::Unsigned), [variable]);
        self.primitive(Prim::Service(Service::SetExport), [variable, closure])
    }

    fn shim<const N: usize>(&mut self, name: &str, args: [(CType, Var); N], result: CType) -> Var {
        let function = Foreign::new(&format!("{SHIM_PREFIX}{name}"), args.map(|(ty, _)| ty).into(), result, false);
        self.primitive(Prim::Foreign(function.expect("a shim has a valid type")), args.map(|(_, arg)| arg))
    }

    fn primitive<const N: usize>(&mut self, prim: Prim, operands: [Var; N]) -> Var {
        self.emit(Op::Prim(prim, operands.into()))
    }

    fn integer(&mut self, number: usize) -> Var {
        self.constant(Constant::Int(number as i64))
    }
}
