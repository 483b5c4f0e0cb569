//! Functions and variables that C has, or that the program has for C.

use modc_ir::{Export, ForeignAccess, Sign};
use serde::{Deserialize, Serialize};

use crate::limits::MAX_ARITY;
use crate::{Error, ErrorKind, Machine};

/// What a C function takes or gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum CType {
    /// A signed integer, a float or a pointer, as a value of this machine type.
    Machine(Machine),
    /// An unsigned integer, likewise.
    Unsigned(Machine),
    /// C gets the address of a string's bytes, which a zero follows. A string from C is copied, and a null pointer
    /// gives `false`.
    String,
    /// C gets the address of the elements of a [packed](crate::Promise::Array) array or vector. It cannot give one.
    Elements,
    /// No result, for which a call gives the empty tuple.
    Void,
}

impl CType {
    /// C's `int`.
    pub const INT: CType = CType::Machine(Machine::I32);
    /// C's `long`.
    pub const LONG: CType = CType::Machine(Machine::I64);
    /// C's `double`.
    pub const DOUBLE: CType = CType::Machine(Machine::F64);
    /// C's `void *`.
    pub const POINTER: CType = CType::Machine(Machine::Address);

    fn to_core(self) -> modc_ir::CType {
        match self {
            CType::POINTER => modc_ir::CType::POINTER,
            CType::Unsigned(ty) if !ty.is_float() => modc_ir::CType::Machine(ty.to_core(), Sign::Unsigned),
            CType::Machine(ty) | CType::Unsigned(ty) => modc_ir::CType::Machine(ty.to_core(), Sign::Signed),
            CType::String => modc_ir::CType::Buffer,
            CType::Elements => modc_ir::CType::Elements,
            CType::Void => modc_ir::CType::Void,
        }
    }

    fn of(core: modc_ir::CType) -> CType {
        match core {
            modc_ir::CType::POINTER => CType::POINTER,
            modc_ir::CType::Machine(ty, Sign::Signed) => CType::Machine(Machine::of(ty)),
            modc_ir::CType::Machine(ty, Sign::Unsigned) => CType::Unsigned(Machine::of(ty)),
            modc_ir::CType::Buffer => CType::String,
            modc_ir::CType::Elements => CType::Elements,
            modc_ir::CType::Void => CType::Void,
        }
    }
}

/// A function or a variable on the border with C, for [`Builder::foreign`](crate::Builder::foreign).
///
/// # Errors
///
/// Each function that makes one gives [`Invalid`](ErrorKind::Invalid) for a type that cannot stand where it does, for
/// more than [`MAX_ARITY`] parameters, and for a name that is no C identifier, is `main` or begins with `modc_`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Foreign {
    pub(crate) core: modc_ir::Foreign,
    pub(crate) is_reentrant: bool,
}

impl Foreign {
    /// The C function of this name.
    pub fn function(name: &str, params: &[CType], result: CType) -> Result<Foreign, Error> {
        Foreign::new(name, modc_ir::Foreign::new(name, core_params(params)?, result.to_core(), false))
    }

    /// A C function that is called through a pointer, which is one more operand before the others.
    pub fn indirect(params: &[CType], result: CType) -> Result<Foreign, Error> {
        Foreign::new("*", modc_ir::Foreign::indirect(core_params(params)?, result.to_core(), false))
    }

    /// The address of a C function or variable. It takes no operands.
    pub fn address(name: &str) -> Result<Foreign, Error> {
        Foreign::new(name, modc_ir::Foreign::address(name))
    }

    /// Like [`address`](Foreign::address), for a variable that the program defines and that starts as zero. C code
    /// outside the executable sees one that `is_public`.
    pub fn define_variable(name: &str, ty: CType, is_public: bool) -> Result<Foreign, Error> {
        let export = Export { name: name.into(), is_public, params: None, result: ty.to_core() };
        Foreign::new(name, modc_ir::Foreign::define(export))
    }

    /// Likewise for a function. The address is only for [`Builder::begin_callback`](crate::Builder::begin_callback),
    /// which gives the function its code. The one that C calls is the [`address`](Foreign::address) of the name.
    pub fn define_function(name: &str, params: &[CType], result: CType, is_public: bool) -> Result<Foreign, Error> {
        // Its arguments arrive in a block, so there may be any number of them.
        let params = Some(params.iter().map(|param| param.to_core()).collect());
        let export = Export { name: name.into(), is_public, params, result: result.to_core() };
        Foreign::new(name, modc_ir::Foreign::define(export))
    }

    /// Promises that a function changes nothing, and depends only on its arguments, the contents of its strings and the
    /// rounding mode. A call may then be dropped, or share the result of another.
    pub fn pure(self) -> Foreign {
        let (name, params, result) = (self.core.name(), self.core.params(), self.core.result());
        let core = match self.core.reach() {
            ForeignAccess::Call => modc_ir::Foreign::new(name, params.to_vec(), result, true),
            ForeignAccess::Indirect => modc_ir::Foreign::indirect(params[1..].to_vec(), result, true),
            ForeignAccess::Address | ForeignAccess::Define => None,
        };
        Foreign { core: core.unwrap_or(self.core), ..self }
    }

    /// Says that a function may run [callbacks](crate::Builder::begin_callback) before it returns. It then gets copies
    /// of its strings and arrays, since objects may move meanwhile.
    pub fn reentrant(self) -> Foreign {
        Foreign { is_reentrant: matches!(self.core.reach(), ForeignAccess::Call | ForeignAccess::Indirect), ..self }
    }

    /// Its name in C, or `*` for an indirect call.
    pub fn name(self) -> &'static str {
        self.core.export().map_or(self.core.name(), |export| &export.name)
    }

    /// The parameters of the function that is called or defined. Those of an indirect call begin with the pointer.
    pub fn params(self) -> Vec<CType> {
        let defined = self.core.export().and_then(|export| export.params.as_deref());
        defined.unwrap_or(self.core.params()).iter().copied().map(CType::of).collect()
    }

    /// The result of the function that is called or defined, or the type of a defined variable.
    pub fn result(self) -> CType {
        CType::of(self.core.export().map_or(self.core.result(), |export| export.result))
    }

    /// Whether it is an address, or was made [`pure`](Foreign::pure).
    pub fn is_pure(self) -> bool {
        self.core.is_pure()
    }

    fn new(name: &str, core: Option<modc_ir::Foreign>) -> Result<Foreign, Error> {
        let invalid = || Error::new(ErrorKind::Invalid, format!("C cannot have {name:?} with these types"));
        core.map(|core| Foreign { core, is_reentrant: false }).ok_or_else(invalid)
    }
}

fn core_params(params: &[CType]) -> Result<Vec<modc_ir::CType>, Error> {
    if params.len() > MAX_ARITY {
        let message = format!("this has {} parameters, but the limit is {MAX_ARITY}", params.len());
        return Err(Error::new(ErrorKind::Invalid, message));
    }
    Ok(params.iter().map(|param| param.to_core()).collect())
}

/// The name follows `-l` in one argument of the C compiler.
pub(crate) fn check_library(name: &str) -> Result<(), String> {
    match !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-+.".contains(c)) {
        true => Ok(()),
        false => Err(format!("{name:?} cannot name a library")),
    }
}
