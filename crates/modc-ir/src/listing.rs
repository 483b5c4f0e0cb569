//! A listing of Core as the middle end holds it: flat, closure-converted, and with the numbers of variables and blocks
//! that the verifier's messages use. It needs only one function, which is all that a summary has.
//!
//! `modc-text` prints the other view, which nests the functions again and can be read back, but needs a whole module
//! and its source map.
//!
//! ```text
//! function Main.first(pair.0)
//!   b0:
//!     switch pair.0: tuple/2 -> b1, else -> b2
//!   b1:
//!     x.1 = field 0 of tuple/2 pair.0
//!     return x.1
//! ```

use std::fmt::{self, Display, Formatter};

use crate::text::{commas, snake_case};
use crate::{Block, BlockId, Constant, Exit, Function, Kind, Module, Op, Operands, Prim, Role, Shape, Test, Var};

impl Display for Module {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "module {}", self.name)?;
        for (heading, names) in [("values", &self.values), ("exports", &self.exports)] {
            if !names.is_empty() {
                writeln!(f, "{heading} {}", commas(names.iter().map(|name| name.path())))?;
            }
        }
        self.functions.iter().try_for_each(|function| write!(f, "\n{function}"))
    }
}

impl Display for Function {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (name, params) = (&self.name, self.show_vars(&self.params));
        match &self.role {
            Role::Initializer => write!(f, "initializer {name}")?,
            Role::TopLevel => write!(f, "function {name}({params})")?,
            Role::Nested { group } => {
                write!(f, "nested {name}({params}) captures {}", self.captures)?;
                if group != name {
                    write!(f, " with {group}")?;
                }
            }
        }
        writeln!(f)?;
        self.blocks.iter().try_for_each(|(id, block)| self.write_block(f, id, block))
    }
}

impl Function {
    /// A variable as the printed function names it: `total.3`, or `%3` if the source gives it no name.
    pub fn show_var(&self, var: Var) -> impl Display {
        fmt::from_fn(move |f| match (var.index() < self.vars.len()).then(|| self.vars[var].name.as_ref()).flatten() {
            Some(name) => write!(f, "{name}.{}", var.index()),
            None => write!(f, "%{}", var.index()),
        })
    }

    fn show_vars(&self, vars: &[Var]) -> impl Display {
        commas(vars.iter().map(|&var| self.show_var(var)))
    }

    fn write_block(&self, f: &mut Formatter<'_>, id: BlockId, block: &Block) -> fmt::Result {
        write!(f, "  b{}", id.index())?;
        if !block.params.is_empty() {
            write!(f, "({})", self.show_vars(&block.params))?;
        }
        if let Some(handler) = block.handler {
            write!(f, " under b{}", handler.index())?;
        }
        writeln!(f, ":")?;
        for (index, stmt) in block.stmts.iter().enumerate() {
            let tail = if block.is_tail_call(index) { "tail " } else { "" };
            write!(f, "    {} = {tail}", self.show_var(stmt.var))?;
            self.write_op(f, &stmt.op)?;
            writeln!(f)?;
        }
        write!(f, "    ")?;
        self.write_exit(f, &block.exit)?;
        writeln!(f)
    }

    fn write_op(&self, f: &mut Formatter<'_>, op: &Op) -> fmt::Result {
        let var = |var: &Var| self.show_var(*var);
        match op {
            Op::Constant(constant) => write!(f, "{constant}"),
            Op::Global(name) => write!(f, "global {name}"),
            Op::SetGlobal(name, value) => write!(f, "set {name} to {}", var(value)),
            Op::Closure(name, captures) => write!(f, "closure {name} [{}]", self.show_vars(captures)),
            Op::Sibling(name) => write!(f, "sibling {name}"),
            Op::Captured(index) => write!(f, "captured {index}"),
            Op::Apply(callee, args) => write!(f, "apply {}({})", var(callee), self.show_vars(args)),
            Op::Make(shape, fields) if fields.is_empty() => write!(f, "make {shape}"),
            Op::Make(shape, fields) => write!(f, "make {shape} ({})", self.show_vars(fields)),
            Op::List(items) => write!(f, "list [{}]", self.show_vars(items)),
            Op::Field(value, shape, index) => write!(f, "field {index} of {shape} {}", var(value)),
            Op::Select(record, field) => write!(f, "select {field} of {}", var(record)),
            Op::SetField(holder, shape, index, value) => {
                write!(f, "set field {index} of {shape} {} to {}", var(holder), var(value))
            }
            Op::Replace(record, field, value) => write!(f, "replace {field} of {} by {}", var(record), var(value)),
            Op::Prim(prim, operands) => write!(f, "{prim}({})", self.show_vars(operands)),
            Op::Raise(value) => write!(f, "raise {}", var(value)),
            Op::Reraise(value, place) => write!(f, "raise {} from {}", var(value), var(place)),
        }
    }

    fn write_exit(&self, f: &mut Formatter<'_>, exit: &Exit) -> fmt::Result {
        match exit {
            Exit::Return(value) => write!(f, "return {}", self.show_var(*value)),
            Exit::Jump(target, args) if args.is_empty() => write!(f, "jump b{}", target.index()),
            Exit::Jump(target, args) => write!(f, "jump b{}({})", target.index(), self.show_vars(args)),
            Exit::Switch { value, cases, default } => {
                let cases = cases.iter().map(|(test, target)| format!("{test} -> b{}", target.index()));
                let default = default.map(|target| format!("else -> b{}", target.index()));
                write!(f, "switch {}: {}", self.show_var(*value), commas(cases.chain(default)))
            }
            Exit::Try { body, handler } => write!(f, "try b{} catch b{}", body.index(), handler.index()),
            Exit::Unreachable => write!(f, "unreachable"),
        }
    }
}

impl Display for Constant {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Constant::Int(n) => write!(f, "{n}"),
            Constant::Machine(ty, bits) => ty.show(*bits).fmt(f),
            Constant::Bool(truth) => write!(f, "{truth}"),
            Constant::String(bytes) => write!(f, "\"{}\"", bytes.escape_ascii()),
        }
    }
}

impl Display for Shape {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Shape::Tuple(0) => write!(f, "()"),
            Shape::Tuple(fields) => write!(f, "tuple/{fields}"),
            Shape::Constructor(constructor) => write!(f, "{}", constructor.name()),
            Shape::Record(names) => write!(f, "{{{}}}", commas(names.iter())),
        }
    }
}

impl Display for Test {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Test::Constant(constant) => write!(f, "{constant}"),
            Test::Shape(shape) => write!(f, "{shape}"),
            Test::Kind(kind) => write!(f, "any {kind}"),
            Test::HasField(name) => write!(f, "has {name}"),
        }
    }
}

impl Display for Kind {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Kind::FLOAT => f.write_str("float"),
            Kind::Machine(ty) => ty.fmt(f),
            other => f.write_str(&snake_case(other)),
        }
    }
}

impl Display for Prim {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (name, operands) = match self {
            Prim::Expect(kind) => return write!(f, "expect_{kind}"),
            Prim::Trust(kind) => return write!(f, "trust_{kind}"),
            Prim::Fits(op) => return write!(f, "int_{}_fits", snake_case(op)),
            Prim::Word(op) => return write!(f, "word_{}", snake_case(op)),
            Prim::Machine(ty, op) => return write!(f, "{ty}_{}", snake_case(op)),
            Prim::MachineTest(ty, test) => return write!(f, "{ty}_{}", snake_case(test)),
            Prim::Convert(conversion) => return conversion.fmt(f),
            Prim::FromInt(ty) => return write!(f, "{ty}_from_int"),
            Prim::ToInt(ty, sign) => return write!(f, "{ty}_{}_to_int", snake_case(sign)),
            Prim::ReadBytes(ty) => return write!(f, "{ty}_read_bytes"),
            Prim::WriteBytes(ty) => return write!(f, "{ty}_write_bytes"),
            Prim::ReadMemory(ty) => return write!(f, "{ty}_read_memory"),
            Prim::WriteMemory(ty) => return write!(f, "{ty}_write_memory"),
            Prim::Assume(relation) => return write!(f, "assume_{}", snake_case(relation)),
            Prim::Bit(op) => return write!(f, "bit_{}", snake_case(op)),
            Prim::Service(service) => return write!(f, "{}", service.name()),
            Prim::Foreign(function) => return write!(f, "{function}"),
            Prim::Arith(op, operands) => (snake_case(op), *operands),
            Prim::Compare(op, operands) => (snake_case(op), *operands),
            Prim::Negate(operands) => ("negate".to_owned(), *operands),
            other => (snake_case(other), Operands::Any),
        };
        match operands {
            Operands::Any => write!(f, "{name}"),
            known => write!(f, "{}_{name}", snake_case(known)),
        }
    }
}
