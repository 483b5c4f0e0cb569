//! Lowers functions and blocks, and checks that each variable is defined on every path to its uses.
//!
//! Exits only lead to later blocks, so a block's dominator is known when the text reaches it. One tree holds the blocks
//! of a definition and of all the functions in it, each below the block that makes it.

use modc_abi::value::MAX_ARITY;
use modc_ir::report::{count, quote};
use modc_ir::{Builder, Builtin, Constant, Kind, Label, Machine, Name, Op, Position, Prim, Test, Tree, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::error::{Error, Result, advise, error, needs_trust};
use super::names::{Names, missing};
use crate::ast::{self, Binder, Block, Exit, Expr, Function, Head, Ident, Placed, SourcePlace, Span, Stmt};
use crate::lexer::unescape;

pub struct Lowerer<'a> {
    pub b: Builder,
    pub names: &'a Names<'a>,
    /// How many values and initializers come before the present definition.
    pub stage: usize,
    pub place: SourcePlace,
    pub dominators: Tree,
    /// The present block, unless nothing leads to it.
    pub node: Option<usize>,
    /// The definitions of each name so far. Blocks that do not dominate each other may use one name.
    pub variables: FxHashMap<&'a str, Vec<Variable>>,
    pub frame: Frame<'a>,
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub var: Var,
    /// The block that defines it.
    def_block: Option<usize>,
    /// Whether it is the place that a handler received.
    is_place: bool,
}

/// What a definition does with its result.
pub enum ResultUse {
    Returned,
    Stored(Name),
    Dropped,
}

/// The function that is being lowered.
#[derive(Default)]
pub struct Frame<'a> {
    /// The labels of the open braces that the text has not yet reached.
    ahead: FxHashMap<&'a str, LabelTarget>,
    seen: FxHashSet<&'a str>,
    /// Where `return` goes, if more code follows the body.
    exit: Option<Label>,
    written_in: Option<Name>,
}

struct LabelTarget {
    /// With the block's parameters. A handler has none until its `try` has begun.
    label: Option<(Label, Vec<Var>)>,
    is_handler: bool,
    predecessors: Vec<usize>,
}

impl<'a> Lowerer<'a> {
    pub fn new(names: &'a Names<'a>, b: Builder) -> Lowerer<'a> {
        let (stage, dominators, node, variables, frame) = Default::default();
        Lowerer {
            b,
            names,
            stage,
            place: SourcePlace(Position { line: 1, column: 1 }, None),
            dominators,
            node,
            variables,
            frame,
        }
    }

    /// Adds the place in the author's source that the faulty code stands for.
    pub fn with_origin(&self, mut error: Box<Error>) -> Box<Error> {
        if let Some(source) = &self.names.header.source {
            let Position { line, column } = self.place.0;
            error.message = format!("{}, in the code for {}:{line}:{column}", error.message, source.text);
        }
        error
    }

    pub fn at(&mut self, place: Option<SourcePlace>, span: &Span) {
        let in_text = self.names.lines.as_ref().map(|lines| SourcePlace(lines.position(span.start), None));
        self.place = in_text.or(place).unwrap_or(self.place);
        let SourcePlace(position, written) = self.place;
        self.b.at(position);
        self.b.written_at(self.frame.written_in.clone().map(|file| (file, written.unwrap_or(position))));
    }

    pub fn outermost(
        &mut self,
        function: &'a Function<'a>,
        outcome: ResultUse,
        begin: impl FnOnce(&mut Builder, &Names<'_>) -> Vec<Var>,
    ) -> Result<()> {
        (self.dominators, self.variables) = Default::default();
        self.node = Some(self.dominators.add(None));
        self.function(function, outcome, begin)
    }

    fn function(
        &mut self,
        function: &'a Function<'a>,
        outcome: ResultUse,
        begin: impl FnOnce(&mut Builder, &Names<'_>) -> Vec<Var>,
    ) -> Result<()> {
        let is_typed = function.is_typed.unwrap_or(self.names.header.is_typed);
        if is_typed && function.params.len() > MAX_ARITY {
            return error(&function.span, format!("a typed function has at most {MAX_ARITY} parameters"));
        }
        let frame = Frame { written_in: function.written_in.clone(), ..Frame::default() };
        let outer = (std::mem::replace(&mut self.frame, frame), self.node, self.place);
        self.at(function.place, &function.span);
        let params = begin(&mut self.b, self.names);
        self.node = self.node.map(|node| self.dominators.add(Some(node)));
        function.params.iter().zip(params).try_for_each(|(binder, var)| self.bind(binder, var, false))?;
        let exit = (!matches!(outcome, ResultUse::Returned)).then(|| self.b.join(1));
        self.frame.exit = exit.as_ref().map(|(label, _)| *label);
        self.blocks(&function.body)?;
        if let Some((label, result)) = exit {
            self.b.enter(label);
            self.at(function.place, &function.span);
            if let ResultUse::Stored(name) = outcome {
                self.b.emit(Op::SetGlobal(name, result[0]));
            }
        }
        // Only now, so that the builder adds no promises to those in the text.
        self.b.set_typed(is_typed);
        function.type_digest.into_iter().for_each(|digest| self.b.set_type(digest));
        if function.is_stand_in {
            self.b.set_stand_in();
        }
        if function.is_anonymous {
            self.b.set_anonymous();
        }
        let unit = self.b.unit();
        self.b.end(unit);
        (self.frame, self.node, self.place) = outer;
        Ok(())
    }

    fn is_visible(&self, variable: Variable) -> bool {
        self.node.zip(variable.def_block).is_some_and(|(node, def_block)| self.dominators.contains(def_block, node))
    }

    fn bind(&mut self, binder: &Binder<'a>, var: Var, is_place: bool) -> Result<()> {
        let definitions = self.variables.entry(binder.text).or_default();
        let earlier = definitions.last().copied();
        definitions.push(Variable { var, def_block: self.node, is_place });
        if earlier.is_some_and(|earlier| self.is_visible(earlier)) {
            let help = "tell the two apart by a number, as in `%x.2`";
            return advise(&binder.span, format!("{} is defined twice", quote(binder.text)), Some(help.into()));
        }
        name_of(binder.text).into_iter().for_each(|name| self.b.name(var, &name));
        binder.promise.into_iter().for_each(|promise| self.b.promise(var, promise));
        Ok(())
    }

    pub fn variable(&self, text: &str, span: &Span) -> Result<Variable> {
        let Some(definitions) = self.variables.get(text) else {
            let name = Ident { text: text.into(), span: span.clone() };
            return missing(&name, "there is no variable", self.variables.keys().copied());
        };
        // The builder drops code that nothing leads to.
        match definitions.iter().rfind(|variable| self.node.is_none() || self.is_visible(**variable)) {
            Some(variable) => Ok(*variable),
            None => error(span, format!("{} is not defined on every path to here", quote(text))),
        }
    }

    /// A variable with the same value, for a promise that may not hold of the original on other paths.
    fn copy(&mut self, var: Var) -> Var {
        let (label, params) = self.b.join(1);
        self.b.jump(label, &[var]);
        self.b.enter(label);
        params[0]
    }

    /// The blocks in one pair of braces, of which the first has been entered.
    fn blocks(&mut self, blocks: &'a [Block<'a>]) -> Result<()> {
        self.declare_labels(blocks)?;
        for (index, block) in blocks.iter().enumerate() {
            if index > 0 {
                self.enter(block)?;
            }
            for Placed { place, span, it } in &block.stmts {
                self.at(*place, span);
                match it {
                    Stmt::Let(binder, expr) => {
                        let mut var = self.expression(expr)?;
                        if matches!((binder, &expr.head), (Some(Binder { promise: Some(_), .. }), Head::Variable(_))) {
                            var = self.copy(var);
                        }
                        binder.iter().try_for_each(|binder| self.bind(binder, var, false))?;
                    }
                    Stmt::Group(members) => self.group(members)?,
                }
            }
            self.at(block.exit.place, &block.exit.span);
            match &block.exit.it {
                Exit::Try(body, handler) => {
                    self.begin_try(handler, &blocks[index + 1..])?;
                    self.blocks(body)?;
                }
                exit => self.exit(exit, &block.exit.span)?,
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn declare_labels(&mut self, blocks: &'a [Block<'a>]) -> Result<()> {
        let handler =
            |block: &'a Block<'a>| if let Exit::Try(_, label) = &block.exit.it { Some(&*label.text) } else { None };
        let handlers: FxHashSet<&str> = blocks.iter().filter_map(handler).collect();
        for Block { label, params, .. } in &blocks[1..] {
            if !self.frame.seen.insert(&label.text) {
                return error(&label.span, format!("this function has two labels {}", quote(&label.text)));
            }
            let is_handler = handlers.contains(&*label.text);
            if is_handler && params.len() != 2 {
                return error(&label.span, "a handler has two parameters: what was raised, and its place");
            }
            let made = (!is_handler).then(|| self.b.join(params.len()));
            self.frame.ahead.insert(&label.text, LabelTarget { label: made, is_handler, predecessors: Vec::new() });
        }
        Ok(())
    }

    #[inline(never)]
    fn enter(&mut self, block: &Block<'a>) -> Result<()> {
        let Some(LabelTarget { label: Some((label, params)), is_handler, predecessors }) =
            self.frame.ahead.remove(&*block.label.text)
        else {
            return error(&block.label.span, "a handler comes after its `try`");
        };
        self.b.enter(label);
        self.node = self.dominators.common_ancestor(&predecessors).map(|node| self.dominators.add(Some(node)));
        let mut params = block.params.iter().zip(params).enumerate();
        params.try_for_each(|(index, (binder, var))| self.bind(binder, var, is_handler && index == 1))
    }

    fn ahead(&mut self, label: &Ident) -> Result<&mut LabelTarget> {
        let Frame { ahead, seen, .. } = &mut self.frame;
        if !seen.contains(&*label.text) {
            return missing(label, "this function has no label", ahead.keys().copied());
        }
        let help = "an exit leads to a later block, and not into a `try`; a loop is a function that calls itself";
        let behind =
            || advise(&label.span, format!("{} cannot be reached from here", quote(&label.text)), Some(help.into()));
        let target = ahead.get_mut(&*label.text).map_or_else(behind, Ok)?;
        target.predecessors.extend(self.node);
        Ok(target)
    }

    fn target(&mut self, label: &Ident, args: usize) -> Result<Label> {
        match self.ahead(label)? {
            LabelTarget { label: Some((target, params)), is_handler: false, .. } if params.len() == args => Ok(*target),
            LabelTarget { label: Some((_, params)), is_handler: false, .. } => {
                let message =
                    format!("{} has {}, but is given {args}", quote(&label.text), count(params.len(), "parameter"));
                error(&label.span, message)
            }
            _ => error(&label.span, "only its `try` leads to a handler"),
        }
    }

    #[inline(never)]
    fn begin_try(&mut self, handler: &Ident, later: &[Block<'_>]) -> Result<()> {
        let is_free = self.ahead(handler)?.label.is_none();
        if !is_free || !later.iter().any(|block| block.label.text == handler.text) {
            return error(&handler.span, "each `try` has a handler of its own, in the same braces");
        }
        let begun = self.b.begin_try();
        let target = self.frame.ahead.get_mut(&*handler.text).ok_or(None)?;
        target.label = Some((begun.label, vec![begun.value, begun.place]));
        self.node = self.node.map(|node| self.dominators.add(Some(node)));
        Ok(())
    }

    fn group(&mut self, members: &'a [(Binder<'a>, Option<SmolStr>, Function<'a>)]) -> Result<()> {
        let label = |(binder, label, _): &(Binder<'_>, Option<SmolStr>, _)| {
            self.names.escape(&label.clone().or_else(|| name_of(binder.text)).unwrap_or_else(|| "fn".into()))
        };
        let labels: Vec<String> = members.iter().map(label).collect();
        let vars = self.b.declare_group(labels.iter().map(String::as_str));
        members.iter().zip(&vars).try_for_each(|((binder, ..), var)| self.bind(binder, *var, false))?;
        members.iter().zip(vars).try_for_each(|((.., function), var)| {
            self.function(function, ResultUse::Returned, |b, _| b.begin_member(var, function.params.len()))
        })
    }

    #[inline(never)]
    fn exit(&mut self, exit: &'a Exit<'a>, span: &Span) -> Result<()> {
        let is_trusted = self.names.header.is_trusted;
        match exit {
            Exit::Return(value) => match (self.value(value)?, self.frame.exit) {
                (value, Some(exit)) => self.b.jump(exit, &[value]),
                (value, None) => self.b.give(value),
            },
            Exit::Jump(label, args) => {
                let (args, target) = (self.values(args)?, self.target(label, args.len())?);
                self.b.jump(target, &args);
            }
            Exit::Branch(condition, yes, no) => {
                let mut condition = self.value(condition)?;
                if !is_trusted {
                    condition = self.b.emit(Op::Prim(Prim::Expect(Kind::Bool), vec![condition]));
                }
                let (yes, no) = (self.target(yes, 0)?, self.target(no, 0)?);
                self.b.branch(condition, yes, no);
            }
            Exit::Switch(value, cases, default) => self.switch(value, cases, default.as_ref(), span)?,
            Exit::Raise(value, None) => {
                let value = self.value(value)?;
                self.at(None, span);
                self.b.emit(Op::Raise(value));
            }
            Exit::Raise(value, Some(place)) => {
                let op = Op::Reraise(self.value(value)?, self.value(place)?);
                let is_place = matches!(place.head, Head::Variable(text) if self.variable(text, &place.span)?.is_place);
                if !is_trusted && !is_place {
                    return error(&place.span, "this is not the place that a handler received");
                }
                self.b.emit(op);
            }
            Exit::Try(..) | Exit::Unreachable => self.b.unreachable(),
        }
        Ok(())
    }

    fn switch(
        &mut self,
        value: &'a Expr<'a>,
        cases: &[(ast::Test, Span, Ident)],
        default: Option<&Ident>,
        span: &Span,
    ) -> Result<()> {
        let (value, is_trusted) = (self.value(value)?, self.names.header.is_trusted);
        let (mut lowered, mut seen) = (Vec::new(), FxHashSet::default());
        for (test, span, label) in cases {
            let test = match test {
                ast::Test::Plain(test) => test.clone(),
                ast::Test::Shape(shape) => Test::Shape(self.names.shape(shape)?),
            };
            match &test {
                Test::Kind(kind) if !kind.is_testable() => {
                    return error(span, format!("there is no test for an {kind}"));
                }
                Test::Kind(_) | Test::HasField(_) if cases.len() > 1 => {
                    return error(span, "a test for a kind or a field stands alone beside `else`");
                }
                Test::Constant(Constant::Machine(ty, _)) if *ty != Machine::F64 && !is_trusted => {
                    return needs_trust(span, &format!("switch on an {ty}"));
                }
                _ => {}
            }
            let key =
                if let Test::Constant(constant) = &test { Test::Constant(constant.canonical()) } else { test.clone() };
            if !seen.insert(key) {
                return error(span, "this is tested twice");
            }
            lowered.push((test, self.target(label, 0)?));
        }
        let default = default.map(|label| self.target(label, 0)).transpose()?;
        match (default, lowered.is_empty()) {
            (None, true) => return error(span, "a switch has at least one case"),
            (Some(default), true) if !is_trusted => self.b.jump(default, &[]),
            (None, _) if !is_trusted => {
                let failure = self.b.label();
                self.b.switch(value, lowered, Some(failure));
                self.b.enter(failure);
                self.at(None, span);
                let exception = self.b.emit(Op::Make(Builtin::MatchFailure.into(), Vec::new()));
                self.b.emit(Op::Raise(exception));
            }
            _ => self.b.switch(value, lowered, default),
        }
        Ok(())
    }
}

/// What users see of a variable: `x` for `%x.2`, and nothing for `%7`.
fn name_of(variable: &str) -> Option<SmolStr> {
    let is_number = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let name = variable[1..].rsplit_once('.').filter(|(_, last)| is_number(last)).map_or(&variable[1..], |it| it.0);
    match name.starts_with('"') {
        true => Some(String::from_utf8_lossy(&unescape(name)?).replace(char::is_control, "_").into()),
        false => (!is_number(name)).then(|| name.into()),
    }
    .filter(|name: &SmolStr| !name.is_empty())
}
