//! The code that takes one value across the border.
//!
//! It is untyped, but for small functions that make and read typed tuples and constructors: only typed code knows that
//! those may hold their floats in place, and only untyped code may ask what a value is.

use modc_plugin::{Builder, Builtin, Constant, Constructor, Machine, Name, Test, Var};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::describe::exception_handle;
use super::{Case, Description, Form, FormId, Twin, shared};
use crate::env::Passing;
use crate::types::{Base, Class, Inference};

/// Conversions are written in line, so that each closure has a wrapper of its own, until they have so many parts.
const MOST_IN_LINE: usize = 64;

/// The exceptions that are the same on both sides.
const SHARED_EXCEPTIONS: [Builtin; 3] = [Builtin::Overflow, Builtin::DivideByZero, Builtin::OutOfBounds];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum To {
    Typed,
    Untyped,
}

impl To {
    pub fn other(self) -> To {
        if self == To::Typed { To::Untyped } else { To::Typed }
    }

    fn name(self) -> &'static str {
        if self == To::Typed { "typed" } else { "untyped" }
    }
}

/// What untyped code catches for any typed exception that has no other form: its message, and a handle.
pub fn other_exception() -> Constructor {
    Constructor::new(&shared("exception"), 0, "Exception", 2)
}

pub struct Converter<'a> {
    pub b: Builder,
    pub module: &'a str,
    pub description: &'a Description,
    /// Finds a constructor of the imported module. All that are asked for are there.
    pub imported: &'a dyn Fn(&[SmolStr]) -> Option<Constructor>,
    /// The conversions that are called as functions, and those of them that are still to be defined.
    pub called: FxHashSet<(FormId, To)>,
    pub due: Vec<(FormId, To)>,
    /// How many parts have been written in line in this definition.
    pub in_line: usize,
}

/// A branch of a switch.
type Arm<'c, 'a> = (Test, Box<dyn FnOnce(&mut Converter<'a>) -> Var + 'c>);

impl<'a> Converter<'a> {
    /// Begins an untyped top-level function.
    pub fn begin(&mut self, name: &str, arity: usize) -> Vec<Var> {
        let params = self.b.begin_function(name, arity);
        self.b.function_is_typed(false);
        self.in_line = 0;
        params
    }

    /// Defines the functions that the code so far calls.
    pub fn define_the_rest(&mut self) {
        for to in [To::Typed, To::Untyped] {
            let raised = self.begin(&format!("exception-to-{}", to.name()), 1)[0];
            let result = if to == To::Typed { self.typed_exception(raised) } else { self.untyped_exception(raised) };
            self.b.end_definition(result);
        }
        while let Some((form, to)) = self.due.pop() {
            let params = self.begin(&format!("to-{}-{form}", to.name()), 2);
            let result = self.expand(form, to, params[0], params[1]);
            self.b.end_definition(result);
        }
    }

    /// `seal` stands for the call of a polymorphic import that the value belongs to.
    pub fn convert(&mut self, form: FormId, to: To, value: Var, seal: Var) -> Var {
        self.in_line += 1;
        match &self.description.forms[form] {
            Form::List(item) if to == To::Untyped && self.is_same(*item) => value,
            Form::List(_) | Form::Data(_) => self.call(form, to, value, seal),
            Form::Tuple(_) | Form::Record(_) | Form::Option(_) | Form::Function(..) if self.in_line > MOST_IN_LINE => {
                self.call(form, to, value, seal)
            }
            _ => self.expand(form, to, value, seal),
        }
    }

    /// Whether untyped code can use the typed value as it is.
    fn is_same(&self, form: FormId) -> bool {
        use Base::*;
        matches!(self.description.forms[form], Form::Scalar(Int | Word | Real | Char | String | Bool))
    }

    fn call(&mut self, form: FormId, to: To, value: Var, seal: Var) -> Var {
        if self.called.insert((form, to)) {
            self.due.push((form, to));
        }
        let function = self.b.global(&Name::new(self.module, &format!("to-{}-{form}", to.name())));
        self.b.apply(function, &[value, seal])
    }

    fn expand(&mut self, form: FormId, to: To, value: Var, seal: Var) -> Var {
        match &self.description.forms[form] {
            Form::Scalar(_) if to == To::Untyped && self.is_same(form) => value,
            Form::Scalar(base) if to == To::Untyped => self.untyped_number(*base, value),
            Form::Scalar(base) => self.typed_scalar(*base, value),
            Form::Tuple(fields) if to == To::Typed => {
                let wanted = if fields.is_empty() { "()".to_owned() } else { format!("a tuple of {}", fields.len()) };
                self.expect(value, Test::Tuple(fields.len()), &wanted);
                let parts = self.untyped_fields(value, fields.len());
                let parts: Vec<_> =
                    fields.iter().zip(parts).map(|(it, part)| self.convert(*it, to, part, seal)).collect();
                self.typed(|b| b.tuple(&parts))
            }
            Form::Record(fields) if to == To::Typed => {
                let part = |(label, form): &(SmolStr, FormId)| {
                    let part = self.b.select(value, label);
                    self.convert(*form, to, part, seal)
                };
                let parts: Vec<_> = fields.iter().map(part).collect();
                self.typed(|b| b.tuple(&parts))
            }
            Form::Tuple(fields) => {
                let parts = self.typed_fields(value, fields.iter().copied(), seal);
                self.b.tuple(&parts)
            }
            Form::Record(fields) => {
                let parts = self.typed_fields(value, fields.iter().map(|(_, form)| *form), seal);
                self.b.record(&fields.iter().map(|(label, _)| label.as_str()).zip(parts).collect::<Vec<_>>())
            }
            Form::List(item) => {
                self.container(value, [Builtin::Nil, Builtin::Cons], &[*item, form], to, seal, "a list")
            }
            Form::Option(item) => {
                self.container(value, [Builtin::None, Builtin::Some], &[*item], to, seal, "an option")
            }
            Form::Function(from, result) => {
                let argument = self.b.begin_named_lambda("border", 1)[0];
                let result = self.cross_call([*from, *result], to, value, argument, seal);
                self.b.end_lambda(result)
            }
            Form::Data(cases) if to == To::Untyped && cases[0].typed.constructor.is_none() => {
                self.case(&cases[0], to, value, seal)
            }
            Form::Data(cases) => {
                let names: Vec<&str> = cases.iter().take(8).map(|case| case.typed.name.as_str()).collect();
                let wanted = names.join(" or ") + if cases.len() > names.len() { " or the like" } else { "" };
                self.switch(value, self.arms(cases, to, value, seal), |this| this.type_error(&wanted))
            }
            Form::Handle(handle) if to == To::Untyped => self.handle(handle, &[], value),
            Form::Handle(handle) => {
                self.expect(value, Test::Constructor(handle.clone()), &format!("a handle for {}", handle.name()));
                self.force(value, handle, 0)
            }
            Form::Untyped { is_compared } if to == To::Typed => self.hold(value, *is_compared),
            Form::Untyped { .. } => self.release(value),
            Form::Sealed(variable) => self.sealed(*variable, to, value, seal),
        }
    }

    /// Calls a function of the other side from code of this one.
    pub fn cross_call(&mut self, [from, result]: [FormId; 2], to: To, function: Var, argument: Var, seal: Var) -> Var {
        // A check raises an untyped exception, which typed code must get in its own form too.
        if to == To::Typed {
            return self.guarded(to, |this| {
                let argument = this.convert(from, to.other(), argument, seal);
                let returned = this.b.apply(function, &[argument]);
                this.convert(result, to, returned, seal)
            });
        }
        let argument = self.convert(from, to.other(), argument, seal);
        let returned = self.guarded(to, |this| this.b.apply(function, &[argument]));
        self.convert(result, to, returned, seal)
    }

    /// Code whose exceptions cross to this side.
    pub fn guarded(&mut self, to: To, code: impl FnOnce(&mut Self) -> Var) -> Var {
        let (done, result) = self.b.join(1);
        let mut handler = self.b.enter_try();
        let value = code(self);
        self.b.jump(done, &[value]);
        self.b.enter(handler.label);
        let function = self.b.global(&Name::new(self.module, &format!("exception-to-{}", to.name())));
        handler.value = self.b.apply(function, &[handler.value]);
        self.b.reraise_from(handler);
        self.b.enter(done);
        result[0]
    }
}

/// Small pieces of code.
impl<'a> Converter<'a> {
    fn typed(&mut self, code: impl FnOnce(&mut Builder) -> Var) -> Var {
        self.b.begin_named_lambda("typed", 1);
        self.b.function_is_typed(true);
        let result = code(&mut self.b);
        let (function, unit) = (self.b.end_lambda(result), self.b.unit());
        self.b.apply(function, &[unit])
    }

    fn switch(&mut self, value: Var, arms: Vec<Arm<'_, 'a>>, otherwise: impl FnOnce(&mut Self) -> Var) -> Var {
        let (default, (done, result)) = (self.b.label(), self.b.join(1));
        let cases: Vec<_> = arms.iter().map(|(test, _)| (test.clone(), self.b.label())).collect();
        self.b.switch(value, &cases, Some(default));
        for ((_, label), (_, arm)) in cases.into_iter().zip(arms) {
            self.b.enter(label);
            let value = arm(self);
            self.b.jump(done, &[value]);
        }
        self.b.enter(default);
        let value = otherwise(self);
        self.b.jump(done, &[value]);
        self.b.enter(done);
        result[0]
    }

    fn type_error(&mut self, wanted: &str) -> Var {
        let message = self.b.constant(Constant::String(format!("expected {wanted}").into()));
        let exception = self.b.construct(&Builtin::TypeError.into(), &[message]);
        self.b.raise(exception)
    }

    /// Goes on only if the value passes the test.
    fn unless(&mut self, value: Var, test: Test, fail: impl FnOnce(&mut Self) -> Var) {
        let (passes, fails) = (self.b.label(), self.b.label());
        self.b.switch(value, &[(test, passes)], Some(fails));
        self.b.enter(fails);
        fail(self);
        self.b.enter(passes);
    }

    fn expect(&mut self, value: Var, test: Test, wanted: &str) {
        self.unless(value, test, |this| this.type_error(wanted));
    }

    fn overflow_unless(&mut self, operation: &str, operands: [Var; 2]) {
        let holds = self.b.operate(operation, &operands);
        self.unless(holds, Test::Constant(Constant::Bool(true)), Converter::overflow);
    }

    fn overflow(&mut self) -> Var {
        let exception = self.b.construct(&Builtin::Overflow.into(), &[]);
        self.b.raise(exception)
    }

    fn untyped_fields(&mut self, tuple: Var, width: usize) -> Vec<Var> {
        (0..width).map(|index| self.b.field(tuple, width, index)).collect()
    }

    /// The fields of a typed tuple, made untyped.
    fn typed_fields(&mut self, tuple: Var, forms: impl ExactSizeIterator<Item = FormId>, seal: Var) -> Vec<Var> {
        let width = forms.len();
        let part = |(index, form)| {
            let part = self.typed(|b| b.field(tuple, width, index));
            self.convert(form, To::Untyped, part, seal)
        };
        forms.enumerate().map(part).collect()
    }

    /// A closure hides the value from `show` and `==`.
    fn thunk(&mut self, code: impl FnOnce(&mut Builder) -> Var) -> Var {
        self.b.begin_named_lambda("handle", 1);
        let value = code(&mut self.b);
        self.b.end_lambda(value)
    }

    fn handle(&mut self, constructor: &Constructor, first: &[Var], value: Var) -> Var {
        let thunk = self.thunk(|_| value);
        self.b.construct(constructor, &[first, &[thunk]].concat())
    }

    fn force(&mut self, handle: Var, constructor: &Constructor, index: usize) -> Var {
        let (thunk, unit) = (self.b.constructor_field(handle, constructor, index), self.b.unit());
        self.b.apply(thunk, &[unit])
    }
}

/// The forms.
impl<'a> Converter<'a> {
    fn typed_scalar(&mut self, base: Base, value: Var) -> Var {
        let kind = match base {
            Base::Real | Base::Real32 => "float",
            Base::Bool => "bool",
            Base::String => "string",
            _ => "int",
        };
        let value = self.b.operate(&format!("expect_{kind}"), &[value]);
        let range = match base.range().filter(|_| base.bits() < Some(63)) {
            Some((least, most)) => i64::try_from(least).ok().zip(i64::try_from(most).ok()),
            None if base == Base::Char => Some((0, 255)),
            None => (base == Base::Word64).then_some((0, i64::MAX >> 1)),
        };
        if let Some((least, most)) = range {
            let [least, most] = [least, most].map(|bound| self.b.constant(Constant::Int(bound)));
            self.overflow_unless("int_less_or_equal", [least, value]);
            self.overflow_unless("int_less_or_equal", [value, most]);
        }
        match machine(base) {
            None | Some(Machine::F64) => value,
            Some(Machine::F32) => self.b.operate("f64_number_f32", &[value]),
            Some(ty) => self.b.operate(&format!("{ty}_from_int"), &[value]),
        }
    }

    fn untyped_number(&mut self, base: Base, value: Var) -> Var {
        let Some(ty) = machine(base) else {
            self.unless(value, Test::Int, Converter::overflow);
            return value;
        };
        if ty == Machine::F32 {
            return self.b.operate("f32_number_f64", &[value]);
        }
        let sign = if Class::INTEGERS.contains(base) { "signed" } else { "unsigned" };
        let number = self.b.operate(&format!("{ty}_{sign}_to_int"), &[value]);
        if ty == Machine::I64 {
            let back = self.b.operate("i64_from_int", &[number]);
            self.overflow_unless("i64_equal", [back, value]);
        }
        if base == Base::Word64 {
            let zero = self.b.constant(Constant::Int(0));
            self.overflow_unless("int_less_or_equal", [zero, number]);
        }
        number
    }

    /// A list or an option, whose constructors both sides share.
    fn container(
        &mut self,
        value: Var,
        cases: [Builtin; 2],
        fields: &[FormId],
        to: To,
        seal: Var,
        wanted: &str,
    ) -> Var {
        let [empty, full] = cases.map(Constructor::from);
        let copy = |this: &mut Self| {
            let field = |(index, form): (usize, &FormId)| {
                let field = this.b.constructor_field(value, &full, index);
                this.convert(*form, to, field, seal)
            };
            let fields: Vec<_> = fields.iter().enumerate().map(field).collect();
            this.b.construct(&full, &fields)
        };
        let arms: Vec<Arm<'_, 'a>> = vec![
            (Test::Constructor(empty.clone()), Box::new(|this| this.b.construct(&empty, &[]))),
            (Test::Constructor(full.clone()), Box::new(copy)),
        ];
        self.switch(value, arms, |this| this.type_error(wanted))
    }

    fn twin(&self, case: &Case) -> Constructor {
        match &case.untyped {
            Twin::Declared(constructor) => constructor.clone(),
            Twin::Imported(path) => (self.imported)(path).expect("the imported constructors were checked"),
        }
    }

    /// One for each case, but for a second name of a constructor.
    fn arms(&self, cases: &'a [Case], to: To, value: Var, seal: Var) -> Vec<Arm<'a, 'a>> {
        let mut seen = FxHashSet::default();
        let arm = |case: &'a Case| {
            let tested = if to == To::Typed { self.twin(case) } else { case.typed.constructor.clone()? };
            let code: Box<dyn FnOnce(&mut Self) -> Var> = Box::new(move |this| this.case(case, to, value, seal));
            seen.insert(tested.clone()).then_some((Test::Constructor(tested), code))
        };
        cases.iter().filter_map(arm).collect()
    }

    /// A value that is known to be of this case.
    fn case(&mut self, case: &Case, to: To, value: Var, seal: Var) -> Var {
        let (twin, own) = (self.twin(case), case.typed.constructor.as_ref());
        let Some(form) = case.argument else {
            return self.b.construct(own.filter(|_| to == To::Typed).unwrap_or(&twin), &[]);
        };
        let width = case.typed.argument.map_or(1, Passing::width);
        if to == To::Typed {
            let argument = argument_of(&mut self.b, value, &twin, twin.fields());
            let argument = self.convert(form, to, argument, seal);
            return own.map_or(argument, |own| self.typed(|b| construct(b, own, width, argument)));
        }
        let argument = own.map_or(value, |own| self.typed(|b| argument_of(b, value, own, width)));
        let argument = self.convert(form, to, argument, seal);
        construct(&mut self.b, &twin, twin.fields(), argument)
    }

    /// Typed code sees a datatype that admits equality, so its arrays and its `=` stay sound whatever the value is.
    fn hold(&mut self, value: Var, is_compared: bool) -> Var {
        let (done, result) = self.b.join(1);
        let [int, string, boolean, other] = held();
        for (test, kind, constructor) in
            [(Test::Int, "int", int), (Test::String, "string", string), (Test::Bool, "bool", boolean)]
        {
            let (is_it, is_not) = (self.b.label(), self.b.label());
            self.b.switch(value, &[(test, is_it)], Some(is_not));
            self.b.enter(is_it);
            let known = self.b.operate(&format!("expect_{kind}"), &[value]);
            let held = self.b.construct(&constructor, &[known]);
            self.b.jump(done, &[held]);
            self.b.enter(is_not);
        }
        if is_compared {
            self.type_error("an integer, a string or a boolean, since typed code may compare it");
        } else {
            let cell = self.b.operate("ref_new", &[value]);
            let held = self.b.construct(&other, &[cell]);
            self.b.jump(done, &[held]);
        }
        self.b.enter(done);
        result[0]
    }

    fn release(&mut self, value: Var) -> Var {
        let [int, string, boolean, other] = held();
        let arm = |constructor: Constructor| -> Arm<'_, 'a> {
            (
                Test::Constructor(constructor.clone()),
                Box::new(move |this| this.b.constructor_field(value, &constructor, 0)),
            )
        };
        self.switch(value, [int, string, boolean].map(arm).into(), |this| {
            let cell = this.b.constructor_field(value, &other, 0);
            this.b.operate("ref_get", &[cell])
        })
    }

    fn sealed(&mut self, variable: u32, to: To, value: Var, seal: Var) -> Var {
        let sealed = Constructor::new(&shared("sealed"), variable, "<sealed>", 2);
        if to == To::Untyped {
            return self.handle(&sealed, &[seal], value);
        }
        let wanted = "a value that this call was given for the type variable";
        self.expect(value, Test::Constructor(sealed.clone()), wanted);
        let found = self.b.constructor_field(value, &sealed, 0);
        let is_own = self.b.operate("identical", &[found, seal]);
        self.expect(is_own, Test::Constant(Constant::Bool(true)), wanted);
        self.force(value, &sealed, 1)
    }

    fn exception_arms(&mut self, raised: Var, to: To) -> Vec<Arm<'a, 'a>> {
        let same = |builtin: Builtin| -> Arm<'a, 'a> {
            (Test::Constructor(builtin.into()), Box::new(move |this| this.b.construct(&builtin.into(), &[])))
        };
        let seal = self.b.unit();
        SHARED_EXCEPTIONS
            .map(same)
            .into_iter()
            .chain(self.arms(&self.description.exceptions, to, raised, seal))
            .collect()
    }

    fn untyped_exception(&mut self, raised: Var) -> Var {
        let (library, mut arms) = (&self.description.library, self.exception_arms(raised, To::Untyped));
        let failure = move |this: &mut Self| {
            let message = this.b.constructor_field(raised, &library.fail, 0);
            this.b.construct(&Builtin::Failure.into(), &[message])
        };
        arms.push((Test::Constructor(library.fail.clone()), Box::new(failure)));
        arms.push((
            Test::Constructor(library.untyped.clone()),
            Box::new(move |this| this.force(raised, &library.untyped, 1)),
        ));
        self.switch(raised, arms, |this| {
            let describe = this.b.global(&library.message);
            let (message, handle) = (this.b.apply(describe, &[raised]), this.handle(&exception_handle(), &[], raised));
            this.b.construct(&other_exception(), &[message, handle])
        })
    }

    /// One whose fields do not suit its typed form stays untyped.
    fn typed_exception(&mut self, raised: Var) -> Var {
        let (library, (done, result)) = (&self.description.library, self.b.join(1));
        let handler = self.b.enter_try();
        let mut arms = self.exception_arms(raised, To::Typed);
        let failure = move |this: &mut Self| {
            let message = this.b.constructor_field(raised, &Builtin::Failure.into(), 0);
            let message = this.typed_scalar(Base::String, message);
            this.b.construct(&library.fail, &[message])
        };
        let returning = move |this: &mut Self| {
            let handle = this.b.constructor_field(raised, &other_exception(), 1);
            this.expect(handle, Test::Constructor(exception_handle()), "a handle");
            this.force(handle, &exception_handle(), 0)
        };
        arms.push((Test::Constructor(Builtin::Failure.into()), Box::new(failure)));
        arms.push((Test::Constructor(other_exception()), Box::new(returning)));
        let converted = self.switch(raised, arms, |this| this.b.raise(raised));
        self.b.jump(done, &[converted]);
        self.b.enter(handler.label);
        let shown = self.thunk(|b| b.operate("show", &[raised]));
        let wrapped = self.handle(&library.untyped, &[shown], raised);
        self.b.jump(done, &[wrapped]);
        self.b.enter(done);
        result[0]
    }
}

fn machine(base: Base) -> Option<Machine> {
    Inference::default().representation(&base.ty()).machine()
}

/// The constructors in which typed code holds an untyped value.
fn held() -> [Constructor; 4] {
    [(0, "Int"), (1, "String"), (2, "Bool"), (3, "Other")]
        .map(|(index, name)| Constructor::new(&shared("value"), index, name, 1))
}

/// What a constructor was applied to: its one field, or the tuple of so many.
fn argument_of(b: &mut Builder, value: Var, constructor: &Constructor, width: usize) -> Var {
    let fields: Vec<_> = (0..width).map(|index| b.constructor_field(value, constructor, index)).collect();
    if let [only] = fields[..] { only } else { b.tuple(&fields) }
}

fn construct(b: &mut Builder, constructor: &Constructor, width: usize, argument: Var) -> Var {
    let fields =
        if width == 1 { vec![argument] } else { (0..width).map(|index| b.field(argument, width, index)).collect() };
    b.construct(constructor, &fields)
}
