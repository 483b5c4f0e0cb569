//! The C library, as far as the standard libraries use it and safe Rust can stand in for it.
//!
//! Functions are known by name. One that the Basis Library calls and that is missing here fails with `ENOSYS`.

mod call;
mod files;
mod maths;
mod memory;
mod process;

use std::io;

use modc_ir::{CType, Foreign, ForeignAccess, Machine, Sign};
use rustix::io::Errno;

use crate::Host;
use crate::value::{Stop, Value};
use call::{Call, constant};
use files::Files;
use memory::{Memory, address};

/// What the C library remembers between calls.
#[derive(Default)]
pub(crate) struct System {
    errno: i32,
    files: Files,
    pub memory: Memory,
}

impl System {
    /// Only a library's own declarations are trusted to have the types that the functions here expect.
    pub fn call(
        &mut self,
        function: Foreign,
        args: &[&Value],
        is_from_library: bool,
        host: &mut Host<'_>,
    ) -> Result<Value, Stop> {
        let call = Call { function, args };
        let unknown = || Stop::unsupported(&format!("call the C function `{}`", function.name()));
        match function.reach() {
            ForeignAccess::Call => {}
            ForeignAccess::Indirect => return Err(Stop::unsupported("call a C function through a pointer")),
            ForeignAccess::Define => return Ok(address(self.memory.variable(function.name()))),
            ForeignAccess::Address => {
                return Err(Stop::unsupported(&format!("find the C symbol `{}`", function.name())));
            }
        }
        if let Some(result) = self.memory.manage(&call) {
            return Ok(result);
        }
        if function.is_pure() || !is_from_library {
            return maths::call(&call).ok_or_else(unknown);
        }
        let outcome = match function.name() {
            "modc_c_errno" => Ok(self.errno.into()),
            "modc_c_set_errno" => {
                self.errno = call.int(0) as i32;
                Ok(0)
            }
            "fegetround" => Ok(constant("FE_TONEAREST")),
            "fesetround" if call.int(0) == constant("FE_TONEAREST") => Ok(0),
            "fesetround" => return Err(Stop::unsupported("change the rounding mode")),
            "execv" | "execve" | "execvp" => return Err(Stop::unsupported("replace itself with another program")),
            _ => (self.files.call(&call, &mut self.memory, host))
                .or_else(|error| if_missing(error, || process::call(&call, &mut self.memory)))
                .or_else(|error| if_missing(error, || self.memory.call(&call))),
        };
        let failure = match function.result() {
            CType::Machine(Machine::Address, _) => Some(0),
            CType::Machine(_, Sign::Signed) => Some(-1),
            _ => None,
        };
        let result = match outcome {
            Ok(result) => result,
            Err(error) => {
                self.errno = error.raw_os_error().unwrap_or(Errno::INVAL.raw_os_error());
                failure.ok_or_else(unknown)?
            }
        };
        Ok(function.result().machine().map_or(Value::UNIT, |ty| Value::machine(ty, ty.of_int(result))))
    }
}

/// Asks the next part of the library for a function that the last did not have.
fn if_missing(error: io::Error, next: impl FnOnce() -> io::Result<i64>) -> io::Result<i64> {
    if Errno::from_io_error(&error) == Some(Errno::NOSYS) { next() } else { Err(error) }
}
