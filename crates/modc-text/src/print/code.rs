//! Prints a definition, with each nested function back where its closure is made.
//!
//! ```text
//! f: g = closure f/g [x]            function f(%x) {
//! f/g: y = captured 0          =>     %g = fn g(%z) { return add(%x, %z) }
//!      return add(y, z)
//! ```

use std::fmt::Write;
use std::rc::Rc;

use modc_ir::text::commas;
use modc_ir::{
    BlockId, Constant, Exit, Function, Name, Op, Operation, Position, Prim, Role, Site, Stmt, Test, Var, VarInfo,
};
use rustc_hash::FxHashMap;

use super::printer::Printer;
use super::spelling;
use crate::ast::SourcePlace;
use crate::lexer::{is_word, name, string};

/// Deeper code is not indented further, so that the text stays linear.
const MAX_INDENT: usize = 20;

type Spelled = Rc<str>;

struct Writer<'p, 'a> {
    printer: &'p mut Printer<'a>,
    text: String,
    depth: usize,
    /// How many variables of the definition have had each name.
    counts: FxHashMap<&'a str, usize>,
    /// The variable of each nested function.
    functions: FxHashMap<&'a Name, Spelled>,
}

/// The function that is being printed.
struct Frame<'a, 'c> {
    function: &'a Function,
    captured: &'c [Spelled],
    vars: Vec<Option<Spelled>>,
    /// By their handler.
    blocks: FxHashMap<Option<BlockId>, Vec<BlockId>>,
    /// The last that was printed.
    place: Option<SourcePlace>,
}

impl Frame<'_, '_> {
    fn var(&self, var: Var) -> Spelled {
        self.vars[var.index()].clone().expect("a variable is printed before its uses")
    }

    fn list(&self, vars: &[Var]) -> String {
        format!("({})", commas(vars.iter().map(|var| self.var(*var))))
    }
}

pub fn definition<'a>(printer: &mut Printer<'a>, function: &'a Function) -> String {
    let (text, depth, counts, functions) = Default::default();
    let mut writer = Writer { printer, text, depth, counts, functions };
    let (path, mut captured) = (name(function.name.path()), Vec::new());
    match function.role {
        Role::Initializer => writer.text = format!("initializer ${path}"),
        Role::TopLevel => writer.text = format!("function {path}"),
        Role::Nested { .. } => {
            let group = writer.printer.groups[&function.name].clone();
            writer.declare(&group, &[], function);
            let held = |index| stmts(function).find(|it| it.op == Op::Captured(index)).map(|it| &function.vars[it.var]);
            captured.extend((0..function.captures).map(|index| writer.fresh(held(index))));
            writer.text = format!("{} = fn {path}", writer.functions[&function.name]);
        }
    }
    writer.function(function, &captured);
    writer.text + "\n"
}

fn stmts(function: &Function) -> impl Iterator<Item = &Stmt> {
    function.blocks.values().flat_map(|block| &block.stmts)
}

fn binder(spelled: &str, info: Option<&VarInfo>) -> String {
    info.and_then(|it| it.promise)
        .map_or_else(|| spelled.to_owned(), |it| format!("{spelled}: {}", spelling::promise(it)))
}

fn label(block: BlockId) -> String {
    format!("b{}", block.index())
}

impl<'a> Writer<'_, 'a> {
    fn line(&mut self, depth: usize) {
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n("  ", depth.min(MAX_INDENT)));
    }

    fn fresh(&mut self, info: Option<&'a VarInfo>) -> Spelled {
        let wanted = info.and_then(|info| info.name.as_deref()).unwrap_or_default();
        let count = self.counts.entry(wanted).or_default();
        *count += 1;
        let number = if *count > 1 { format!(".{count}") } else { String::new() };
        match wanted {
            "" => format!("%{count}"),
            _ if is_word(wanted) && !wanted.contains('.') => format!("%{wanted}{number}"),
            _ => format!("%{}{number}", string(wanted.as_bytes())),
        }
        .into()
    }

    fn define(&mut self, frame: &mut Frame<'a, '_>, var: Var) -> String {
        let info = Some(&frame.function.vars[var]);
        binder(frame.vars[var.index()].insert(self.fresh(info)), info)
    }

    fn params(&mut self, frame: &mut Frame<'a, '_>, params: &[Var]) {
        if !params.is_empty() {
            let params: Vec<String> = params.iter().map(|param| self.define(frame, *param)).collect();
            let _ = write!(self.text, "({})", params.join(", "));
        }
    }

    fn place(&mut self, frame: &mut Frame<'a, '_>, here: Option<Position>, written: Option<(&Name, Position)>) {
        let place = here.map(|here| SourcePlace(here, written.map(|(_, position)| position)));
        if let Some(SourcePlace(here, written)) = place.filter(|_| place != frame.place) {
            frame.place = place;
            for Position { line, column } in [here].into_iter().chain(written) {
                let _ = write!(self.text, "@{}:{} ", line.max(1), column.max(1));
            }
        }
    }

    /// Begins the line of a statement.
    fn start(&mut self, frame: &mut Frame<'a, '_>, var: Var) {
        let (site, places) = (Site { function: frame.function.name.clone(), var }, self.printer.places);
        self.line(self.depth);
        self.place(frame, places.site(&site), places.written_site(&site));
    }

    /// All that follows its name.
    fn function(&mut self, function: &'a Function, captured: &[Spelled]) {
        let (vars, blocks) = (vec![None; function.vars.len()], FxHashMap::default());
        let mut frame = Frame { function, captured, vars, blocks, place: None };
        function.blocks.iter().for_each(|(id, block)| frame.blocks.entry(block.handler).or_default().push(id));
        self.params(&mut frame, &function.params);
        self.attributes(&mut frame);
        self.blocks(&mut frame, None);
    }

    #[inline(never)]
    fn attributes(&mut self, frame: &mut Frame<'a, '_>) {
        let (function, places) = (frame.function, self.printer.places);
        let written = places.written_function(&function.name);
        let attributes = [
            (function.is_typed != self.printer.is_typed)
                .then(|| if function.is_typed { "typed" } else { "untyped" }.into()),
            function.type_digest.map(|digest| format!("type {digest:#x}")),
            function.is_stand_in.then(|| "stand_in".into()),
            function.is_anonymous.then(|| "anonymous".into()),
            written.map(|(file, _)| format!("from {} {}", name(file.module()), string(file.path().as_bytes()))),
        ];
        attributes.into_iter().flatten().for_each(|attribute| _ = write!(self.text, " {attribute}"));
        self.text.push(' ');
        self.place(frame, places.function(&function.name), written);
    }

    /// The blocks that have this handler, in braces.
    fn blocks(&mut self, frame: &mut Frame<'a, '_>, handler: Option<BlockId>) {
        self.text.push('{');
        self.depth += 1;
        for (index, id) in frame.blocks.remove(&handler).into_iter().flatten().enumerate() {
            let block = &frame.function.blocks[id];
            if index > 0 {
                self.line(self.depth - 1);
                self.text += &label(id);
                self.params(frame, &block.params);
                self.text.push(':');
            }
            for (index, stmt) in block.stmts.iter().enumerate() {
                match &stmt.op {
                    Op::Closure(made, captures) => self.closure(frame, made, captures, &block.stmts[index..]),
                    _ => self.statement(frame, stmt),
                }
            }
            if let Exit::Try { handler, .. } = block.exit {
                self.line(self.depth);
                self.text += "try ";
                self.blocks(frame, Some(handler));
                let _ = write!(self.text, " catch {}", label(handler));
            } else if !block.stmts.last().is_some_and(|last| matches!(last.op, Op::Raise(_) | Op::Reraise(..))) {
                self.exit(frame, &block.exit);
            }
        }
        self.depth -= 1;
        self.line(self.depth);
        self.text.push('}');
    }

    /// Names the members of a group, and gives their binders. `closures` are the statements of `parent` from the first
    /// that makes one.
    #[inline(never)]
    fn declare(&mut self, group: &[&'a Function], closures: &'a [Stmt], parent: &'a Function) -> Vec<String> {
        let mut infos = FxHashMap::default();
        let uses = group.iter().flat_map(|member| stmts(member).map(move |stmt| (*member, stmt)));
        for (function, stmt) in closures.iter().take(group.len()).map(|stmt| (parent, stmt)).chain(uses) {
            if let Op::Closure(name, _) | Op::Sibling(name) = &stmt.op {
                infos.entry(name).or_insert(&function.vars[stmt.var]);
            }
        }
        let declare = |member: &&'a Function| {
            let info = infos.get(&member.name).copied();
            let spelled = self.fresh(info);
            self.functions.insert(&member.name, spelled.clone());
            binder(&spelled, info)
        };
        group.iter().map(declare).collect()
    }

    /// The first closure of a group prints all of its members.
    fn closure(&mut self, frame: &mut Frame<'a, '_>, made: &Name, captures: &[Var], rest: &'a [Stmt]) {
        if !self.functions.contains_key(made) {
            let group = self.printer.groups[made].clone();
            let captured: Vec<Spelled> = captures.iter().map(|var| frame.var(*var)).collect();
            self.start(frame, rest[0].var);
            for (index, (binder, member)) in
                self.declare(&group, rest, frame.function).into_iter().zip(&*group).enumerate()
            {
                let path = member.name.path();
                let inside = path.strip_prefix(frame.function.name.path().as_str()).and_then(|it| it.strip_prefix('/'));
                let label = inside.or(path.rsplit('/').next()).filter(|label| !label.is_empty()).unwrap_or("fn");
                let _ = write!(self.text, "{}{binder} = fn {}", if index > 0 { " and " } else { "" }, name(label));
                self.function(member, &captured);
            }
        }
        frame.vars[rest[0].var.index()] = Some(self.functions[made].clone());
    }

    #[inline(never)]
    fn statement(&mut self, frame: &mut Frame<'a, '_>, Stmt { var, op }: &Stmt) {
        let alias = match op {
            Op::Captured(index) => Some(frame.captured[*index as usize].clone()),
            Op::Sibling(function) => Some(self.functions[function].clone()),
            _ => None,
        };
        if alias.is_some() {
            return frame.vars[var.index()] = alias;
        }
        self.start(frame, *var);
        let expression = self.expression(frame, op);
        let _ = match op {
            Op::Raise(_) | Op::Reraise(..) => write!(self.text, "{expression}"),
            _ => {
                let binder = self.define(frame, *var);
                write!(self.text, "{binder} = {expression}")
            }
        };
    }

    fn expression(&mut self, frame: &Frame<'a, '_>, op: &Op) -> String {
        let printer = &mut *self.printer;
        match op {
            Op::Constant(constant) => spelling::constant(constant),
            Op::Global(global) => printer.global(global),
            Op::SetGlobal(global, value) => format!("set {} = {}", printer.global(global), frame.var(*value)),
            Op::Apply(callee, args) => format!("{}{}", frame.var(*callee), frame.list(args)),
            Op::Make(modc_ir::Shape::Tuple(0), _) => "()".to_owned(),
            Op::Make(shape, fields) if fields.is_empty() => format!("make {}", printer.shape(shape)),
            Op::Make(shape, fields) => format!("make {}{}", printer.shape(shape), frame.list(fields)),
            Op::List(items) => format!("list{}", frame.list(items)),
            Op::Field(value, shape, index) => format!("field {} {index}({})", printer.shape(shape), frame.var(*value)),
            Op::SetField(holder, shape, index, value) => {
                format!("set_field {} {index}{}", printer.shape(shape), frame.list(&[*holder, *value]))
            }
            Op::Select(record, field) => format!("select {}({})", name(field), frame.var(*record)),
            Op::Replace(record, field, value) => format!("replace {}{}", name(field), frame.list(&[*record, *value])),
            Op::Prim(prim @ Prim::Foreign(function), operands) if !Operation::Prim(*prim).is_safe() => {
                let head = spelling::foreign(*function);
                if operands.is_empty() { head.trim_end().to_owned() } else { head + &frame.list(operands) }
            }
            Op::Prim(prim, operands) => format!("{}{}", Operation::Prim(*prim), frame.list(operands)),
            Op::Raise(value) => format!("raise {}", frame.var(*value)),
            Op::Reraise(value, place) => format!("raise {} from {}", frame.var(*value), frame.var(*place)),
            Op::Closure(..) | Op::Sibling(_) | Op::Captured(_) => unreachable!("closures are printed as functions"),
        }
    }

    #[inline(never)]
    fn exit(&mut self, frame: &Frame<'a, '_>, exit: &Exit) {
        let is = |test: &Test, truth| *test == Test::Constant(Constant::Bool(truth));
        let text = match exit {
            Exit::Return(value) => format!("return {}", frame.var(*value)),
            Exit::Jump(target, args) if args.is_empty() => format!("jump {}", label(*target)),
            Exit::Jump(target, args) => format!("jump {}{}", label(*target), frame.list(args)),
            Exit::Switch { value, cases, default: None }
                if cases.len() == 2 && is(&cases[0].0, true) && is(&cases[1].0, false) =>
            {
                format!("branch {}, {}, {}", frame.var(*value), label(cases[0].1), label(cases[1].1))
            }
            Exit::Switch { value, cases, default } => {
                let cases = cases.iter().map(|(test, target)| (self.test(test), *target));
                let cases = cases.chain(default.map(|target| ("else".to_owned(), target)));
                let cases: Vec<String> = cases.map(|(test, target)| format!("{test} -> {}", label(target))).collect();
                format!("switch {} {{ {} }}", frame.var(*value), cases.join(", "))
            }
            Exit::Try { .. } | Exit::Unreachable => "unreachable".to_owned(),
        };
        self.line(self.depth);
        self.text += &text;
    }

    fn test(&mut self, test: &Test) -> String {
        match test {
            Test::Constant(constant) => spelling::constant(constant),
            Test::Shape(shape) => self.printer.shape(shape),
            Test::Kind(kind) => format!("is {kind}"),
            Test::HasField(field) => format!("has {}", name(field)),
        }
    }
}
