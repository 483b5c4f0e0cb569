//! What only a trusted or a typed module may say.

use modc_ir::{Op, Prim};

use super::construct::Construct;
use super::{Builder, Trust, Var, misplaced};
use crate::foreign::check_library;
use crate::{Foreign, Promise};

/// Types.
impl Builder {
    /// Says what a variable of a [typed](Builder::typed) module holds, wherever it is in scope. Of two promises, the
    /// one that says more stays.
    ///
    /// ```
    /// use modc_plugin::{Builder, Machine, Promise};
    ///
    /// // square (x : i32) = x * x
    /// let mut b = Builder::typed("Main");
    /// let x = b.begin_function("square", 1)[0];
    /// b.promise(x, Promise::Machine(Machine::I32));
    /// let product = b.operate("i32_mul", &[x, x]);
    /// b.end_definition(product);
    /// b.finish()?.verify()?;
    /// # Ok::<(), modc_plugin::Error>(())
    /// ```
    pub fn promise(&mut self, var: Var, promise: Promise) {
        self.step(|b| {
            b.needs(Trust::Typed, "promises").and(b.known(var)).map(|var| b.core.promise(var, promise.to_core()))
        });
    }

    /// Says whether the open function of a [typed](Builder::typed) module is typed, before it has any code. Those nested in
    /// it follow it.
    ///
    /// A border with an untyped language needs both kinds. Only an untyped function may ask what a value is, or make a tuple
    /// or a reference that untyped code will see. Only a typed one may read those that typed code has made.
    pub fn function_is_typed(&mut self, is_typed: bool) {
        self.step(|b| b.needs(Trust::Typed, "types").and(b.in_code()).map(|()| b.core.set_typed(is_typed)));
    }

    /// Gives the open function a hash of its type. Only the analysis `type` reads it, which lets a call reach the
    /// functions of one type.
    pub fn function_type(&mut self, digest: u32) {
        self.step(|b| b.in_code().map(|()| b.core.set_type(digest)));
    }
}

/// C, for a [trusted](Builder::trusted) or typed module.
impl Builder {
    /// Has the program linked with a C library, as by `-l`. It always has the C library itself, with its mathematics.
    pub fn link_library(&mut self, name: &str) {
        self.step(|b| b.needs(Trust::Trusted, "C").and(check_library(name)).map(|()| b.libraries.push(name.into())));
    }

    /// Calls a C function. For a [`Foreign`] that is an [address](Foreign::address) or a
    /// [definition](Foreign::define_variable), it takes no operands and gives that address. It never raises.
    ///
    /// Operands and the result are as [`CType`](crate::CType) describes them. Before a function that prints through
    /// `stdio`, the operation `before_c` keeps its output and the program's in order.
    ///
    /// ```
    /// use modc_plugin::{Builder, CType, Foreign};
    ///
    /// // magnitude n = labs(n)
    /// let labs = Foreign::function("labs", &[CType::LONG], CType::LONG)?.pure();
    /// let mut b = Builder::trusted("Main");
    /// let n = b.begin_function("magnitude", 1)[0];
    /// let argument = b.operate_checked("i64_from_int", &[n]);
    /// let returned = b.foreign(labs, &[argument]);
    /// let result = b.operate("i64_signed_to_int", &[returned]);
    /// b.end_definition(result);
    /// b.finish()?.verify()?;
    /// # Ok::<(), modc_plugin::Error>(())
    /// ```
    pub fn foreign(&mut self, function: Foreign, operands: &[Var]) -> Var {
        self.var(|b| {
            let (operands, wanted) =
                (b.needs(Trust::Trusted, "C").and(b.read_all(operands))?, function.core.params().len());
            if operands.len() != wanted {
                return Err(format!("`{}` takes {wanted} operands, but is given {}", function.name(), operands.len()));
            }
            let result = match function.is_reentrant {
                true => b.core.call_reentrant(function.core, &operands),
                false => b.core.emit(Op::Prim(Prim::Foreign(function.core), operands)),
            };
            Ok(b.own(result))
        })
    }

    /// Begins the code that C's calls of a [defined function](Foreign::define_function) run, and gives their arguments.
    ///
    /// It is a nested function, so it may use the variables around it, and C runs the one that was made last. `address`
    /// is what [`foreign`](Builder::foreign) gave for the definition. What the code raises is uncaught.
    pub fn begin_callback(&mut self, definition: Foreign, address: Var) -> Vec<Var> {
        self.vars(definition.params().len(), |b| {
            let address = b.needs(Trust::Trusted, "C").and(b.read(address))?;
            let export = definition.core.export().filter(|export| export.params.is_some());
            let (callback, args) = b.core.begin_callback(export.ok_or("a callback needs a defined function")?, address);
            Ok(b.open_function(Construct::Callback(callback), args))
        })
    }

    /// Ends that code with the result for C, which is ignored if the function has none. It gives the empty tuple.
    pub fn end_callback(&mut self, result: Var) -> Var {
        self.var(|b| {
            let result = b.read(result)?;
            let Some(Construct::Callback(callback)) = b.open.pop() else { return misplaced("end_callback") };
            let done = b.flow.end_function().map(|()| b.core.end_callback(callback, result))?;
            Ok(b.own(done))
        })
    }
}
