//! From Core to continuation-passing style.
//!
//! A function takes one argument and a continuation `k`, and also a handler `h` if the program has a `try`. Blocks
//! become calls, and the rest of a block after an application becomes a continuation:
//!
//! ```text
//! fun twice f x = f (f x)      λtwice    = (λ (f k) (k λtwice#2))
//!                              λtwice#2  = (λ (x k) (f x (λ (t) (f t k))))
//! ```
//!
//! The lecture's language has only functions, so the rest is approximated. Every arm of a switch may be taken. Each
//! field of each shape is one variable, as are the contents of all references and those of all arrays: an abstract
//! environment only grows, so binding such a variable is a weak update. Any primitive or call may raise.

use modc_ir::{Block, Builtin, Constant, Exit, Function, Module, Name, Op, Prim, Role, Shape, Site};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::syntax::{Call, CallId, Exp, Lam, LamId, Program, Var, Variable};

/// A variable that belongs to no one function.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Shared {
    Global(Name),
    /// Of a group of nested functions.
    Capture(Name, usize),
    Field(Shape, usize),
    RecordField(SmolStr),
    Cell,
    Element,
}

struct Converter<'m> {
    program: Program,
    /// Each function, and the lambda that takes its first argument. Those for the others follow it.
    functions: FxHashMap<&'m Name, (&'m Function, LamId)>,
    shared: FxHashMap<Shared, Var>,
    has_handlers: bool,
}

/// What the blocks of one function share.
struct Frame<'m> {
    function: &'m Function,
    /// What each of Core's variables stands for.
    exps: Vec<Exp>,
    /// The call of each block that has been converted.
    entries: Vec<CallId>,
    /// The continuation of each block that is a handler.
    handlers: Vec<Option<Exp>>,
    returns: Returns,
    h: Exp,
}

#[derive(Clone, Copy)]
enum Returns {
    To(Exp),
    /// An initializer goes on with the next.
    Before(CallId),
}

pub(super) fn convert(modules: &[&Module]) -> Program {
    let all = || modules.iter().flat_map(|module| &module.functions);
    let has_handlers = all().flat_map(|it| it.blocks.values()).any(|block| block.handler.is_some());
    let (program, functions, shared) = Default::default();
    let mut converter = Converter { program, functions, shared, has_handlers };
    all().for_each(|function| converter.declare(function));
    let (mut next, uncaught) = (converter.call(Call::Stop("halt"), None), converter.call(Call::Stop("uncaught"), None));
    let uncaught = converter.lam("uncaught".to_owned(), None, Vec::new(), uncaught);
    for function in all().rev() {
        match function.role {
            Role::Initializer => next = converter.body(function, &[], Returns::Before(next), uncaught),
            _ => converter.function(function),
        }
    }
    Program { start: next, ..converter.program }
}

impl<'m> Converter<'m> {
    fn var(&mut self, name: String, owner: Option<&Name>) -> Var {
        self.program.vars.push(Variable { name, owner: owner.cloned() });
        self.program.vars.len() - 1
    }

    fn local(&mut self, function: &Function, var: modc_ir::Var) -> Var {
        let name = function.vars[var].name.as_ref().map_or_else(|| format!("%{}", var.index()), SmolStr::to_string);
        self.var(name, Some(&function.name))
    }

    fn shared(&mut self, key: Shared) -> Var {
        if let Some(&var) = self.shared.get(&key) {
            return var;
        }
        let name = match &key {
            Shared::Global(name) => name.to_string(),
            Shared::Capture(group, index) => format!("{group}[{index}]"),
            Shared::Field(Shape::Constructor(constructor), index) => format!("({}).{index}", constructor.name()),
            Shared::Field(shape, index) => format!("({}).{index}", ",".repeat(shape.fields().saturating_sub(1))),
            Shared::RecordField(name) => format!("{{{name}}}"),
            Shared::Cell => "<ref>".to_owned(),
            Shared::Element => "<array>".to_owned(),
        };
        let var = self.var(name, None);
        self.shared.insert(key, var);
        var
    }

    fn call(&mut self, call: Call, site: Option<Site>) -> CallId {
        self.program.calls.push((call, site));
        self.program.calls.len() - 1
    }

    fn lam(&mut self, name: String, function: Option<&Name>, params: Vec<Var>, body: CallId) -> Exp {
        self.program.lams.push(Lam { name, function: function.cloned(), params, body });
        Exp::Lam(self.program.lams.len() - 1)
    }

    fn continuation(&mut self, param: Var, body: CallId) -> Exp {
        self.lam(format!("κ({})", self.program.qualified(param)), None, vec![param], body)
    }

    /// Makes a function's lambdas, which get their bodies once all functions have theirs.
    fn declare(&mut self, function: &'m Function) {
        let name = &function.name;
        self.functions.insert(name, (function, self.program.lams.len()));
        for (index, &param) in function.params.iter().enumerate() {
            let suffix = if index == 0 { String::new() } else { format!("#{}", index + 1) };
            let param = self.local(function, param);
            let [k, h] = ["%k", "%h"].map(|it| self.var(format!("{it}{suffix}"), Some(name)));
            self.lam(format!("λ{name}{suffix}"), Some(name), vec![param, k, h], 0);
        }
    }

    fn function(&mut self, function: &'m Function) {
        let first = self.functions[&function.name].1;
        let lams = first..first + function.params.len();
        let params: Vec<Var> = self.program.lams[lams.clone()].iter().map(|lam| lam.params[0]).collect();
        for lam in lams.clone() {
            let [k, h] = [1, 2].map(|index| Exp::Var(self.program.lams[lam].params[index]));
            self.program.lams[lam].body = match lams.contains(&(lam + 1)) {
                true => self.call(Call::Apply(k, vec![Exp::Lam(lam + 1)]), None),
                false => self.body(function, &params, Returns::To(k), h),
            };
        }
    }

    /// Edges lead to later blocks, so variables are named going forward and calls are made going back.
    fn body(&mut self, function: &'m Function, params: &[Var], returns: Returns, h: Exp) -> CallId {
        let (exps, blocks) = (vec![Exp::Data; function.vars.len()], function.blocks.len());
        let mut frame = Frame { function, exps, entries: vec![0; blocks], handlers: vec![None; blocks], returns, h };
        function.params.iter().zip(params).for_each(|(param, &var)| frame.exps[param.index()] = Exp::Var(var));
        let blocks: Vec<&Block> = function.blocks.values().collect();
        for block in &blocks {
            block.params.iter().for_each(|&param| frame.exps[param.index()] = Exp::Var(self.local(function, param)));
            for stmt in &block.stmts {
                frame.exps[stmt.var.index()] = self.result(&frame, stmt.var, &stmt.op);
            }
        }
        for (index, block) in blocks.into_iter().enumerate().rev() {
            frame.entries[index] = self.block(&mut frame, block);
        }
        frame.entries[0]
    }

    /// What stands for the result of an operation.
    fn result(&mut self, frame: &Frame<'_>, var: modc_ir::Var, op: &Op) -> Exp {
        let shared = match op {
            Op::Constant(Constant::Int(n)) => return Exp::Int(*n),
            Op::Global(name) | Op::Closure(name, _) | Op::Sibling(name) => match self.functions.get(name) {
                Some((function, lam)) if function.role != Role::Initializer => return Exp::Lam(*lam),
                _ => Shared::Global(name.clone()),
            },
            Op::Apply(..) => return Exp::Var(self.local(frame.function, var)),
            Op::Prim(Prim::Expect(_) | Prim::Assume(_), operands) => return frame.exps[operands[0].index()],
            Op::Captured(index) => capture(frame.function, *index as usize),
            Op::Field(_, shape, index) => field(shape, *index as usize),
            Op::Select(_, name) => Shared::RecordField(name.clone()),
            Op::Prim(Prim::RefGet, _) => Shared::Cell,
            Op::Prim(Prim::ArrayGet, _) => Shared::Element,
            _ => return Exp::Data,
        };
        Exp::Var(self.shared(shared))
    }

    /// What an operation stores.
    fn stores(&mut self, frame: &Frame<'_>, op: &Op) -> Vec<(Var, Exp)> {
        let stored: Vec<(Shared, &modc_ir::Var)> = match op {
            Op::SetGlobal(name, value) => vec![(Shared::Global(name.clone()), value)],
            Op::Closure(name, vars) => (0..).map(|index| capture(self.functions[name].0, index)).zip(vars).collect(),
            Op::Make(shape, vars) => (0..vars.len()).map(|index| field(shape, index)).zip(vars).collect(),
            Op::List(vars) => vars.iter().map(|item| (field(&Builtin::Cons.into(), 0), item)).collect(),
            Op::SetField(_, shape, index, value) => vec![(field(shape, *index as usize), value)],
            Op::Replace(_, name, value) => vec![(Shared::RecordField(name.clone()), value)],
            Op::Prim(Prim::RefNew | Prim::RefSet, vars) => vec![(Shared::Cell, &vars[vars.len() - 1])],
            Op::Prim(prim, vars) if prim.makes_cell() || prim.writes_cell() => {
                vars.last().map(|element| (Shared::Element, element)).into_iter().collect()
            }
            _ => Vec::new(),
        };
        stored.into_iter().map(|(key, value)| (self.shared(key), frame.exps[value.index()])).collect()
    }

    fn block(&mut self, frame: &mut Frame<'_>, block: &Block) -> CallId {
        let h = block.handler.map_or(frame.h, |handler| self.handler(frame, handler));
        let mut next = self.exit(frame, &block.exit);
        // Whether `next` already begins with the choice of raising.
        let mut may_raise = false;
        for (index, stmt) in block.stmts.iter().enumerate().rev() {
            let site = Some(Site { function: frame.function.name.clone(), var: stmt.var });
            let after = next;
            next = match &stmt.op {
                Op::Apply(callee, args) => {
                    let k = match (frame.returns, frame.exps[stmt.var.index()]) {
                        (Returns::To(k), _) if block.is_tail_call(index) => k,
                        (_, Exp::Var(result)) => self.continuation(result, next),
                        _ => unreachable!("the result of a call is a variable"),
                    };
                    self.application(frame, (frame.exps[callee.index()], args), (k, h), &site)
                }
                Op::Raise(value) | Op::Reraise(value, _) => {
                    let call = Call::Apply(h, vec![frame.exps[value.index()]]);
                    self.call(call, site.clone())
                }
                op => match self.stores(frame, op) {
                    bindings if bindings.is_empty() => next,
                    bindings => self.call(Call::Let(bindings, next), site.clone()),
                },
            };
            may_raise &= next == after;
            if !may_raise && matches!(stmt.op, Op::Prim(..) | Op::Select(..) | Op::Replace(..)) {
                (next, may_raise) = (self.or_raise(next, h, &site), true);
            }
        }
        next
    }

    /// `f a b` is `(f a (λ (t) (t b k)))`.
    fn application(
        &mut self,
        frame: &Frame<'_>,
        (callee, args): (Exp, &[modc_ir::Var]),
        (mut k, h): (Exp, Exp),
        site: &Option<Site>,
    ) -> CallId {
        let mut call = 0;
        for (index, arg) in args.iter().enumerate().rev() {
            let name = format!("%{}.{index}", site.as_ref().map_or(0, |site| site.var.index()));
            let partial = (index > 0).then(|| self.var(name, Some(&frame.function.name)));
            let operands = [frame.exps[arg.index()], k].into_iter().chain(self.has_handlers.then_some(h)).collect();
            let callee = partial.map_or(callee, Exp::Var);
            call = self.call(Call::Apply(callee, operands), site.clone());
            if !matches!(callee, Exp::Lam(_)) {
                call = self.or_raise(call, h, site);
            }
            if let Some(partial) = partial {
                k = self.continuation(partial, call);
            }
        }
        call
    }

    /// Without a `try` a fault ends the program, which needs no state.
    fn or_raise(&mut self, call: CallId, h: Exp, site: &Option<Site>) -> CallId {
        if !self.has_handlers {
            return call;
        }
        let raise = self.call(Call::Apply(h, vec![Exp::Data]), site.clone());
        self.call(Call::Choose(vec![call, raise]), site.clone())
    }

    fn handler(&mut self, frame: &mut Frame<'_>, block: modc_ir::BlockId) -> Exp {
        let Exp::Var(raised) = frame.exps[frame.function.blocks[block].params[0].index()] else {
            unreachable!("the parameter of a block is a variable")
        };
        let body = frame.entries[block.index()];
        *frame.handlers[block.index()].get_or_insert_with(|| self.continuation(raised, body))
    }

    fn exit(&mut self, frame: &Frame<'_>, exit: &Exit) -> CallId {
        let call = match (exit, frame.returns) {
            (Exit::Return(_), Returns::Before(next)) => return next,
            (Exit::Return(value), Returns::To(k)) => Call::Apply(k, vec![frame.exps[value.index()]]),
            (Exit::Try { body, .. }, _) => return frame.entries[body.index()],
            (Exit::Jump(target, args), _) if args.is_empty() => return frame.entries[target.index()],
            (Exit::Jump(target, args), _) => {
                let bindings = frame.function.blocks[*target].params.iter().zip(args).filter_map(|(param, arg)| {
                    let Exp::Var(param) = frame.exps[param.index()] else { return None };
                    Some((param, frame.exps[arg.index()]))
                });
                Call::Let(bindings.collect(), frame.entries[target.index()])
            }
            (Exit::Switch { .. } | Exit::Unreachable, _) => {
                Call::Choose(exit.successors().map(|target| frame.entries[target.index()]).collect())
            }
        };
        self.call(call, None)
    }
}

fn capture(function: &Function, index: usize) -> Shared {
    match &function.role {
        Role::Nested { group } => Shared::Capture(group.clone(), index),
        _ => Shared::Capture(function.name.clone(), index),
    }
}

fn field(shape: &Shape, index: usize) -> Shared {
    match shape {
        Shape::Record(names) => Shared::RecordField(names[index].clone()),
        _ => Shared::Field(shape.clone(), index),
    }
}
