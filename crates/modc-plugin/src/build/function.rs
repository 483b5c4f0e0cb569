//! Top-level definitions and nested functions.

use modc_ir::Op;

use super::{Builder, Construct, Step, Var, misplaced};
use crate::Name;
use crate::name::is_reserved;

/// Definitions. Each lasts until [`end_definition`](Builder::end_definition).
impl Builder {
    /// Begins a top-level function, and gives its parameters. Like every function it is curried, and has at least one.
    ///
    /// It may use the functions that follow it, up to the next value or effect.
    pub fn begin_function(&mut self, name: &str, arity: usize) -> Vec<Var> {
        self.vars(arity, |b| {
            check_arity(arity)?;
            let name = b.new_name(name)?;
            b.promised.remove(&name);
            b.defined.insert(name.clone());
            b.push(Construct::Function);
            Ok(b.core.begin_top_level(name.0, arity))
        })
    }

    /// Begins the code of a top-level value. It runs once, when the module starts, after the definitions before it.
    pub fn begin_value(&mut self, name: &str) {
        self.step(|b| {
            let value = b.new_name(name)?;
            b.begin_initializer(name, Some(value))
        });
    }

    /// Like [`begin_value`](Builder::begin_value), for code whose result is dropped.
    pub fn begin_effect(&mut self) {
        self.step(|b| b.at_top_level().and_then(|()| b.begin_initializer("do", None)));
    }

    /// Ends a top-level function, value or effect with its result.
    pub fn end_definition(&mut self, result: Var) {
        self.step(|b| {
            let mut result = b.read(result)?;
            match b.pop() {
                Some(Construct::Function) => {}
                Some(Construct::Initializer(value)) => {
                    b.promises_kept()?;
                    result = match &value {
                        Some(name) => b.core.emit(Op::SetGlobal(name.0.clone(), result)),
                        None => b.core.unit(),
                    };
                    b.defined.extend(value);
                }
                _ => return misplaced("end_definition"),
            }
            b.core.end(result);
            Ok(())
        });
    }

    fn new_name(&mut self, name: &str) -> Step<Name> {
        self.at_top_level()?;
        let name = Name::new(&self.module, name);
        name.check()?;
        if self.defined.contains(&name) { Err(format!("{name} is defined twice")) } else { Ok(name) }
    }

    fn begin_initializer(&mut self, label: &str, value: Option<Name>) -> Step<()> {
        self.promises_kept()?;
        let name = self.core.fresh_name(&format!("{label}#init"));
        self.core.begin_initializer(name);
        self.push(Construct::Initializer(value));
        Ok(())
    }
}

/// Nested functions. Each lasts until [`end_lambda`](Builder::end_lambda).
impl Builder {
    /// Begins an anonymous function, and gives its parameters.
    pub fn begin_lambda(&mut self, arity: usize) -> Vec<Var> {
        self.vars(arity, |b| {
            b.in_code().and(check_arity(arity))?;
            let (function, params) = b.core.begin_lambda(None, arity);
            b.push(Construct::Lambda(function));
            Ok(params)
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
        let members = self.vars(labels.len(), |b| {
            b.in_code()?;
            let labels: Vec<String> = labels.iter().map(|label| label.replace(is_reserved, "_")).collect();
            Ok(b.core.declare_group(labels.iter().map(String::as_str)))
        });
        if !members.is_empty() {
            self.push(Construct::Group(members.iter().rev().map(|member| member.core).collect()));
        }
        members
    }

    /// Begins the next function of the group, and gives its parameters.
    pub fn begin_member(&mut self, arity: usize) -> Vec<Var> {
        self.vars(arity, |b| {
            check_arity(arity)?;
            let Some(Construct::Group(mut rest)) = b.pop() else { return misplaced("begin_member") };
            let function = rest.pop().expect("a group is open only while it has members");
            if !rest.is_empty() {
                b.push(Construct::Group(rest));
            }
            b.push(Construct::Lambda(function));
            Ok(b.core.begin_member(function, arity))
        })
    }

    /// Ends a nested function with its result, and gives the function as a value.
    pub fn end_lambda(&mut self, result: Var) -> Var {
        let mut function = self.var(|b| {
            let result = b.read(result)?;
            let Some(Construct::Lambda(function)) = b.pop() else { return misplaced("end_lambda") };
            b.core.end(result);
            Ok(function)
        });
        // A member belongs to the scope around its group.
        if let [.., (_, outer), (Construct::Group(_), _)] = self.open[..] {
            function.scope = outer;
        }
        function
    }
}

fn check_arity(arity: usize) -> Step<()> {
    if arity > 0 { Ok(()) } else { Err("a function has at least one parameter".to_owned()) }
}
