//! Top-level definitions and nested functions.

use modc_ir::Op;

use super::construct::{Construct, Initializer};
use super::flow::Step;
use super::{Builder, Var, misplaced};
use crate::Name;

/// Definitions. Each lasts until [`end_definition`](Builder::end_definition).
impl Builder {
    /// A name that nothing in the module has yet, for a definition or a data type. Use it if a definition in your
    /// language may shadow an earlier one of the same name.
    ///
    /// It is `label` after the name of the open function, if there is one, and with an ordinal if that is taken.
    ///
    /// ```
    /// let mut b = modc_plugin::Builder::new("Main");
    /// let [first, second] = ["x", "x"].map(|label| b.fresh_name(label));
    /// assert_eq!([first.name(), second.name()], ["x", "x#2"]);
    /// b.begin_value(second.name());
    /// ```
    pub fn fresh_name(&mut self, label: &str) -> Name {
        let name = Name(self.core.fresh_name(&self.rules().label(label)));
        self.reserved.insert(name.clone());
        name
    }

    /// Begins a top-level function, and gives its parameters. Like every function it is curried, and has at least one.
    ///
    /// It may use the functions that follow it, up to the next value or effect.
    pub fn begin_function(&mut self, name: &str, arity: usize) -> Vec<Var> {
        self.vars(arity, |b| {
            check_arity(arity).and(b.at_top_level())?;
            let name = b.declare_once(name)?;
            b.promised.remove(&name);
            b.defined.insert(name.clone());
            let params = b.core.begin_top_level(name.0, arity);
            Ok(b.open_function(Construct::Function, params))
        })
    }

    /// Begins the code of a top-level value. It runs once, when the module starts, after the definitions before it. The
    /// result that is given to [`end_definition`](Builder::end_definition) becomes the value.
    pub fn begin_value(&mut self, name: &str) {
        self.step(|b| {
            let value = b.at_top_level().and_then(|()| b.declare_once(name))?;
            let name = b.core.fresh_name(&format!("{name}#init"));
            b.open_initializer(name, Some(value))
        });
    }

    /// Like [`begin_value`](Builder::begin_value), for code whose result is dropped.
    pub fn begin_effect(&mut self) {
        self.step(|b| {
            let name = b.at_top_level().map(|()| b.core.fresh_name("do#init"))?;
            b.open_initializer(name, None)
        });
    }

    /// Like [`begin_effect`](Builder::begin_effect), with the name that debuggers and reports show for the code.
    pub fn begin_named_effect(&mut self, name: &str) {
        self.step(|b| {
            let name = b.at_top_level().and_then(|()| b.declare_once(name))?;
            b.open_initializer(name.0, None)
        });
    }

    /// Defines a top-level value from inside an effect or another value, as a pattern with several variables needs.
    ///
    /// Every path to the end of that definition must pass through here, and the name can be used after that end.
    pub fn define(&mut self, name: &str, value: Var) {
        self.step(|b| {
            let (value, block) = (b.read(value)?, b.flow.current());
            let in_function = b.open.iter().rfind(|construct| !matches!(construct, Construct::Control(_)));
            let Some(Construct::Initializer(_)) = in_function else { return misplaced("define") };
            let name = b.declare_once(name)?;
            b.core.emit(Op::SetGlobal(name.0.clone(), value));
            if let Construct::Initializer(initializer) = &mut b.open[0] {
                initializer.set.push((name, block));
            }
            Ok(())
        });
    }

    /// Ends a top-level function, value or effect with its result.
    pub fn end_definition(&mut self, result: Var) {
        self.step(|b| {
            let mut result = b.read(result)?;
            match b.open.pop() {
                Some(Construct::Function) => {}
                Some(Construct::Initializer(Initializer { result: value, set })) => {
                    b.promises_kept()?;
                    if let Some((name, _)) = set.iter().find(|(_, block)| !b.flow.sees(*block)) {
                        return Err(format!("{name} is not defined on every path"));
                    }
                    result = match &value {
                        Some(name) => b.core.emit(Op::SetGlobal(name.0.clone(), result)),
                        None => b.core.unit(),
                    };
                    b.defined.extend(set.into_iter().map(|(name, _)| name).chain(value));
                }
                _ => return misplaced("end_definition"),
            }
            b.close_function(result)
        });
    }

    /// Takes a name for a top-level definition.
    fn declare_once(&mut self, name: &str) -> Step<Name> {
        let name = Name::new(&self.module, name);
        if !self.reserved.remove(&name) {
            name.check(self.rules())?;
            if !self.core.reserve(&name.0) {
                return Err(format!("{name} is defined twice"));
            }
        }
        Ok(name)
    }

    fn open_initializer(&mut self, name: modc_ir::Name, result: Option<Name>) -> Step<()> {
        self.promises_kept()?;
        self.core.begin_initializer(name);
        self.open_function(Construct::Initializer(Initializer { result, ..Initializer::default() }), Vec::new());
        Ok(())
    }

    pub(super) fn open_function(&mut self, construct: Construct, params: Vec<modc_ir::Var>) -> Vec<Var> {
        self.open.push(construct);
        self.flow.begin_function();
        self.own_all(self.flow.current(), params)
    }

    fn close_function(&mut self, result: modc_ir::Var) -> Step<()> {
        self.flow.end_function().map(|()| self.core.end(result))
    }
}

/// Nested functions. Each lasts until [`end_lambda`](Builder::end_lambda).
impl Builder {
    /// Begins an anonymous function, and gives its parameters.
    pub fn begin_lambda(&mut self, arity: usize) -> Vec<Var> {
        self.lambda(None, arity)
    }

    /// Like [`begin_lambda`](Builder::begin_lambda), with a label that goes into the function's symbol.
    pub fn begin_named_lambda(&mut self, label: &str, arity: usize) -> Vec<Var> {
        self.lambda(Some(&self.rules().label(label)), arity)
    }

    fn lambda(&mut self, label: Option<&str>, arity: usize) -> Vec<Var> {
        self.vars(arity, |b| {
            b.in_code().and(check_arity(arity))?;
            let (function, params) = b.core.begin_lambda(label, arity);
            Ok(b.open_function(Construct::Lambda(b.own(function)), params))
        })
    }

    /// Declares functions that may call themselves and each other. The labels go into their symbols.
    ///
    /// Define each in turn with [`begin_member`](Builder::begin_member), before any other code. A group whose calls
    /// are all tail calls is how to write a loop.
    ///
    /// ```
    /// use modc_plugin::Builder;
    ///
    /// // forever action = let loop x = loop (action x) in loop
    /// let mut b = Builder::new("Main");
    /// let action = b.begin_function("forever", 1)[0];
    /// let group = b.declare_group(&["loop"]);
    /// let x = b.begin_member(1)[0];
    /// let next = b.apply(action, &[x]);
    /// let result = b.apply(group[0], &[next]);
    /// b.end_lambda(result);
    /// b.end_definition(group[0]);
    /// assert!(b.finish()?.to_string().contains("forever/loop"));
    /// # Ok::<(), modc_plugin::Error>(())
    /// ```
    pub fn declare_group(&mut self, labels: &[&str]) -> Vec<Var> {
        self.vars(labels.len(), |b| {
            b.in_code()?;
            let labels: Vec<_> = labels.iter().map(|label| b.rules().label(label)).collect();
            let members = b.core.declare_group(labels.iter().map(|label| &**label));
            let members = b.own_all(b.flow.current(), members);
            if !members.is_empty() {
                b.open.push(Construct::Group(members.iter().rev().copied().collect()));
            }
            Ok(members)
        })
    }

    /// Begins the next function of the group, and gives its parameters.
    pub fn begin_member(&mut self, arity: usize) -> Vec<Var> {
        self.vars(arity, |b| {
            check_arity(arity)?;
            let Some(Construct::Group(mut rest)) = b.open.pop() else { return misplaced("begin_member") };
            let function = rest.pop().expect("a group is open only while it has members");
            if !rest.is_empty() {
                b.open.push(Construct::Group(rest));
            }
            let params = b.core.begin_member(function.core, arity);
            Ok(b.open_function(Construct::Lambda(function), params))
        })
    }

    /// Ends a nested function with its result, and gives the function as a value.
    pub fn end_lambda(&mut self, result: Var) -> Var {
        self.var(|b| {
            let result = b.read(result)?;
            let Some(Construct::Lambda(function)) = b.open.pop() else { return misplaced("end_lambda") };
            b.close_function(result).map(|()| function)
        })
    }
}

fn check_arity(arity: usize) -> Step<()> {
    if arity > 0 { Ok(()) } else { Err("a function has at least one parameter".to_owned()) }
}
