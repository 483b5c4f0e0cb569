//! The text form of a program.
//!
//! ```text
//! export function Main.length(xs.0, n.1: scalar) -> scalar
//!   b0:
//!     match xs.0 { [] => b1, (::) => b2 }
//!   b1:
//!     return n.1
//!   b2:
//!     rest.2 = load xs.0[1]
//!     v3: scalar = checked_add n.1, 1
//!     tail_call Main.length(rest.2, v3)
//! ```

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter, from_fn};

use modc_abi::value::{self, Builtin, Class, Header};
use modc_ir::text::{commas, snake_case};
use modc_ir::{Encoding, Name, Prim, Shape};
use rustc_hash::FxHashMap;

use crate::{
    Block, BlockId, Callee, Cmp, Cond, Exit, Function, FunctionId, IntOp, Key, Linkage, Op, Operand, Program, Static,
    StaticId, Stmt, Ty, Var,
};

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.display(None, &ClosureNames::default()).fmt(f)
    }
}

impl Display for Ty {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Ty::Value => f.write_str("value"),
            Ty::Scalar => f.write_str("scalar"),
            Ty::Machine(ty) => ty.fmt(f),
        }
    }
}

/// What to call the closures that have each tag.
pub type ClosureNames = FxHashMap<Key, Name>;

impl Program {
    /// The text of all of the program, or of `only` one function with the statics that it names.
    pub fn display<'a>(&'a self, only: Option<FunctionId>, names: &'a ClosureNames) -> impl Display + 'a {
        from_fn(move |f| {
            let mut printer = Printer { names: Some(names), ..Printer::new(self, None) };
            if let Some(function) = only.map(|id| &self.functions[id]) {
                statics_of(function).into_iter().try_for_each(|id| printer.write_static(f, id))?;
                printer.function = Some(function);
                return printer.write_function(f, function);
            }
            self.statics.ids().try_for_each(|id| printer.write_static(f, id))?;
            for slot in self.slots.values() {
                write!(f, "{}slot {}", linkage(slot.symbol.linkage), slot.symbol.name)?;
                match slot.constant {
                    Some(constant) => writeln!(f, " = {}", printer.operand(constant))?,
                    None => writeln!(f)?,
                }
            }
            for function in self.functions.values() {
                printer.function = Some(function);
                writeln!(f)?;
                printer.write_function(f, function)?;
            }
            Ok(())
        })
    }
}

fn statics_of(function: &Function) -> BTreeSet<StaticId> {
    let blocks = function.blocks.values();
    let operands = blocks.flat_map(|block| block.stmts.iter().flat_map(|stmt| &stmt.args).chain(block.exit.operands()));
    operands.filter_map(|operand| if let Operand::Static(id) = operand { Some(*id) } else { None }).collect()
}

/// Tolerates indices that are out of range, since it also shows what the verifier refuses.
pub(crate) struct Printer<'a> {
    program: &'a Program,
    function: Option<&'a Function>,
    shapes: FxHashMap<Encoding, Shape>,
    names: Option<&'a ClosureNames>,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(program: &'a Program, function: Option<&'a Function>) -> Printer<'a> {
        let shapes =
            program.shapes.iter().cloned().chain(Builtin::ALL.into_iter().chain(Builtin::SEALED).map(Shape::from));
        Printer { program, function, shapes: shapes.map(|shape| (shape.encoding(), shape)).collect(), names: None }
    }

    fn closure_name(&self, key: Key) -> Option<&Name> {
        self.names?.get(&key)
    }

    fn write_static(&self, f: &mut Formatter<'_>, id: StaticId) -> fmt::Result {
        write!(f, "static s{} = ", id.index())?;
        match &self.program.statics[id] {
            Static::String(bytes) => writeln!(f, "\"{}\"", bytes.escape_ascii()),
            Static::Object(header, fields) => writeln!(f, "{}({})", self.header(*header), self.list(fields)),
        }
    }

    fn write_function(&self, f: &mut Formatter<'_>, function: &Function) -> fmt::Result {
        let symbol = &function.symbol;
        write!(f, "{}function {}({})", linkage(symbol.linkage), symbol.name, self.definitions(&function.params))?;
        if !function.results.is_empty() {
            write!(f, " -> {}", commas(function.results.iter()))?;
        }
        writeln!(f)?;
        function.blocks.iter().try_for_each(|(id, block)| self.write_block(f, id, block))
    }

    fn write_block(&self, f: &mut Formatter<'_>, id: BlockId, block: &Block) -> fmt::Result {
        write!(f, "  b{}", id.index())?;
        if !block.params.is_empty() {
            write!(f, "({})", self.definitions(&block.params))?;
        }
        if let Some(handler) = block.handler {
            write!(f, " under b{}", handler.index())?;
        }
        writeln!(f, "{}:", if block.cold { " cold" } else { "" })?;
        for stmt in &block.stmts {
            writeln!(f, "    {}", self.stmt(stmt))?;
        }
        writeln!(f, "    {}", self.exit(&block.exit))
    }

    pub(crate) fn stmt(&self, stmt: &Stmt) -> impl Display {
        from_fn(move |f| {
            if !stmt.results.is_empty() {
                write!(f, "{} = ", self.definitions(&stmt.results))?;
            }
            let args = self.list(&stmt.args);
            match (stmt.op, &stmt.args[..]) {
                (Op::Int(IntOp::Word(op)), _) => write!(f, "word_{} {args}", snake_case(op)),
                (Op::NewArray(header), _) => write!(f, "new_{} {args}", snake_case(header.class())),
                (Op::Int(op), _) => write!(f, "{} {args}", snake_case(op)),
                (Op::Checked(op), _) => write!(f, "checked_{} {args}", snake_case(op)),
                (Op::Machine(ty, op), _) => write!(f, "{} {args}", Prim::Machine(ty, op)),
                (Op::Convert(conversion), _) => write!(f, "{conversion} {args}"),
                (Op::FromInt(ty), _) => write!(f, "{} {args}", Prim::FromInt(ty)),
                (Op::ToInt(ty, sign), _) => write!(f, "{} {args}", Prim::ToInt(ty, sign)),
                (Op::Tag(ty), _) => write!(f, "{ty}_tag {args}"),
                (Op::Untag(ty), _) => write!(f, "{ty}_untag {args}"),
                (Op::GetPacked(_, column), _) => write!(f, "get_packed.{column} {args}"),
                (Op::SetPacked(_, column), _) => write!(f, "set_packed.{column} {args}"),
                (Op::ReadBytes(ty), _) => write!(f, "{} {args}", Prim::ReadBytes(ty)),
                (Op::WriteBytes(ty), _) => write!(f, "{} {args}", Prim::WriteBytes(ty)),
                (Op::ReadMemory(ty), _) => write!(f, "{} {args}", Prim::ReadMemory(ty)),
                (Op::WriteMemory(ty), _) => write!(f, "{} {args}", Prim::WriteMemory(ty)),
                (Op::Test(cond), args) => write!(f, "test {}", self.cond(cond, args)),
                (Op::Guard(cond, fault), args) => write!(f, "guard {} else {fault:?}", self.cond(cond, args)),
                (Op::Alloc(header), _) => write!(f, "alloc {}({args})", self.header(header)),
                (Op::AllocMutable(header), _) => write!(f, "alloc_mutable {}({args})", self.header(header)),
                (Op::Load(field), _) => write!(f, "load {args}[{field}]"),
                (Op::LoadFloat(field), _) => write!(f, "load_float {args}[{field}]"),
                (Op::LoadMutable(field), _) => write!(f, "load_mutable {args}[{field}]"),
                (Op::Store(field), &[object, value]) => {
                    write!(f, "store {}[{field}], {}", self.operand(object), self.operand(value))
                }
                (Op::GetSlot(slot) | Op::SetSlot(slot), _) if slot.index() < self.program.slots.len() => {
                    let name = &self.program.slots[slot].symbol.name;
                    if stmt.args.is_empty() {
                        write!(f, "get_slot {name}")
                    } else {
                        write!(f, "set_slot {name}, {args}")
                    }
                }
                (Op::Call(callee), args) => write!(f, "call {}", self.call(callee, args)),
                (Op::Service(service), _) => write!(f, "service {}({args})", service.name()),
                (Op::Foreign(function), _) => write!(f, "{function}({args})"),
                (Op::Count(kind), _) => write!(f, "count {}", snake_case(kind)),
                (op, _) => write!(f, "{} {args}", snake_case(op)),
            }
        })
    }

    pub(crate) fn exit(&self, exit: &Exit) -> impl Display {
        from_fn(move |f| match exit {
            Exit::Return(args) if args.is_empty() => write!(f, "return"),
            Exit::Return(args) => write!(f, "return {}", self.list(args)),
            Exit::Jump(target, args) if args.is_empty() => write!(f, "jump b{}", target.index()),
            Exit::Jump(target, args) => write!(f, "jump b{}({})", target.index(), self.list(args)),
            Exit::Branch { cond, args, yes, no } => {
                write!(f, "if {} then b{} else b{}", self.cond(*cond, args), yes.index(), no.index())
            }
            Exit::Match { value, cases, default } => {
                let cases =
                    commas(cases.iter().map(|(key, target)| format!("{} => b{}", self.key(*key), target.index())));
                write!(f, "match {} {{ {cases}", self.operand(*value))?;
                if let Some(default) = default {
                    write!(f, ", _ => b{}", default.index())?;
                }
                write!(f, " }}")
            }
            Exit::Try { body, landing } => write!(f, "try b{} catch b{}", body.index(), landing.index()),
            Exit::TailCall(callee, args) => write!(f, "tail_call {}", self.call(*callee, args)),
            Exit::Raise([value, place @ Operand::Var(_)]) => {
                write!(f, "raise {} from {}", self.operand(*value), self.operand(*place))
            }
            Exit::Raise([value, _]) => write!(f, "raise {}", self.operand(*value)),
            Exit::Unreachable => write!(f, "unreachable"),
        })
    }

    fn call(&self, callee: Callee, args: &[Operand]) -> impl Display {
        from_fn(move |f| match (callee, args) {
            (Callee::Direct(id), _) => write!(f, "{}({})", self.function_name(id), self.list(args)),
            (Callee::Indirect, [code, args @ ..]) => write!(f, "*{}({})", self.operand(*code), self.list(args)),
            (Callee::Indirect, []) => write!(f, "*?()"),
        })
    }

    fn function_name(&self, id: FunctionId) -> &str {
        if id.index() < self.program.functions.len() { &self.program.functions[id].symbol.name } else { "?" }
    }

    fn cond(&self, cond: Cond, args: &[Operand]) -> impl Display {
        from_fn(move |f| {
            let (sign, suffix) = match cond {
                Cond::Is(key) => return write!(f, "{} is {}", self.list(args), self.key(key)),
                Cond::IsNot(key) => return write!(f, "{} is not {}", self.list(args), self.key(key)),
                Cond::Machine(ty, test) => return write!(f, "{} {}", Prim::MachineTest(ty, test), self.list(args)),
                Cond::Unboxed(field) => return write!(f, "{}[{field}] is unboxed", self.list(args)),
                Cond::Packing(packing) => {
                    let widths: Vec<usize> = packing.columns().map(|(_, width)| width).collect();
                    return write!(f, "{} has columns of {widths:?} bytes", self.list(args));
                }
                Cond::Fits(op) => return write!(f, "{}_fits {}", snake_case(op), self.list(args)),
                Cond::Pointers => return write!(f, "pointers {}", self.list(args)),
                Cond::Word(cmp) => (sign(cmp), ""),
                Cond::Below => ("<", "u"),
            };
            match args {
                [a, b] => write!(f, "{} {sign}{suffix} {}", self.operand(*a), self.operand(*b)),
                _ => write!(f, "{sign}{suffix} {}", self.list(args)),
            }
        })
    }

    fn key(&self, key: Key) -> impl Display {
        from_fn(move |f| match key {
            Key::Word(word) => self.operand(Operand::Word(word)).fmt(f),
            Key::Header(header) => self.header(header).fmt(f),
            Key::Int => write!(f, "int"),
            Key::Arity(arity) => write!(f, "function/{arity}"),
            Key::Class(class) => write!(f, "any {}", snake_case(class)),
        })
    }

    fn header(&self, header: Header) -> impl Display {
        from_fn(move |f| match (self.shapes.get(&Encoding::Object(header.with_raw(0))), header.class()) {
            (_, Class::Cons) => write!(f, "(::)"),
            (_, Class::Tuple) => write!(f, "tuple/{}", header.fields()),
            (Some(Shape::Constructor(constructor)), _) => write!(f, "{}", constructor.name()),
            (Some(Shape::Record(names)), _) => write!(f, "{{{}}}", names.join(", ")),
            (_, Class::Closure) if header.tag() == 0 => write!(f, "closure/{}", header.arity()),
            (_, Class::Closure) if let Some(name) = self.closure_name(Key::Header(header)) => {
                write!(f, "closure<{name}#{:04x}>", header.tag() as u16)
            }
            (_, Class::Closure) => write!(f, "closure#{:08x}/{}", header.tag(), header.arity()),
            (_, class @ (Class::Constructor | Class::Mutable | Class::Record)) => {
                write!(f, "{}#{:08x}", snake_case(class), header.tag())
            }
            (_, class) => write!(f, "{}", snake_case(class)),
        })
    }

    fn list(&self, operands: &[Operand]) -> impl Display {
        commas(operands.iter().map(|&operand| self.operand(operand)))
    }

    fn operand(&self, operand: Operand) -> impl Display {
        from_fn(move |f| match operand {
            Operand::Var(var) => match self.info(var).and_then(|info| info.name.as_ref()) {
                Some(name) => write!(f, "{name}.{}", var.index()),
                None => write!(f, "v{}", var.index()),
            },
            Operand::Word(word) if value::is_int(word) => write!(f, "{}", word >> 1),
            Operand::Word(word) if let Some((_, bits)) = value::as_narrow(word) => write!(f, "narrow#{bits:x}"),
            Operand::Word(value::FALSE) => write!(f, "false"),
            Operand::Word(value::TRUE) => write!(f, "true"),
            Operand::Word(value::UNIT) => write!(f, "()"),
            Operand::Word(word) => match self.shapes.get(&Encoding::Immediate(word)) {
                Some(Shape::Constructor(constructor)) => write!(f, "{}", constructor.name()),
                _ if let Some(name) = self.closure_name(Key::Word(word)) => {
                    write!(f, "fn<{name}#{:04x}>", (word >> 3) as u16)
                }
                _ => write!(f, "immediate#{:x}", word >> 3),
            },
            Operand::Machine(ty, bits) => ty.show(bits).fmt(f),
            Operand::Static(id) => write!(f, "&s{}", id.index()),
            Operand::Place(_) => write!(f, "place"),
            Operand::Code(id) => write!(f, "&{}", self.function_name(id)),
        })
    }

    /// Variables where they are defined, with their types unless they are plain values.
    fn definitions(&self, vars: &[Var]) -> impl Display {
        commas(vars.iter().map(move |&var| {
            from_fn(move |f| {
                self.operand(var.into()).fmt(f)?;
                match self.info(var).map(|info| (info.ty, info.header)) {
                    Some((_, Some(header))) => write!(f, ": {}", self.header(header)),
                    Some((Ty::Value, None)) | None => Ok(()),
                    Some((ty, None)) => write!(f, ": {ty}"),
                }
            })
        }))
    }

    fn info(&self, var: Var) -> Option<&crate::VarInfo> {
        self.function.filter(|function| var.index() < function.vars.len()).map(|function| &function.vars[var])
    }
}

fn linkage(linkage: Linkage) -> &'static str {
    match linkage {
        Linkage::Local => "",
        Linkage::Export => "export ",
        Linkage::Import => "import ",
    }
}

fn sign(cmp: Cmp) -> &'static str {
    match cmp {
        Cmp::Eq => "==",
        Cmp::Ne => "!=",
        Cmp::Lt => "<",
        Cmp::Le => "<=",
        Cmp::Gt => ">",
        Cmp::Ge => ">=",
    }
}
