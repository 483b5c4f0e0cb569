//! The border with untyped languages, such as `.mod`.
//!
//! Typed code trusts its operands, so every value is checked and copied as it crosses, in a module that stands between
//! the two sides. The checker [describes](describe) what crosses. The module is [lowered](lower) later, once the names of
//! the untyped side are known.
//!
//! ```text
//! val scale : real -> real list -> real list
//! fun scale x = let f = Typed.scale (expect_float x) in fn xs => f (map expect_float xs)
//! ```

mod convert;
pub(crate) mod describe;
mod lower;

use std::ops::Range;

use modc_plugin::{Constructor, Name};
use serde::{Deserialize, Serialize};
use smol_str::{SmolStr, format_smolstr};

use crate::env::Variant;
use crate::types::Base;
pub use lower::lower_border;

/// A module between a Standard ML file and an untyped language.
pub struct Border {
    pub identity: SmolStr,
    /// The module that the file imports through it. Without one, it offers a structure of the file.
    pub import: Option<SmolStr>,
    pub span: Range<usize>,
    /// The Standard ML modules that its code names.
    pub uses: Vec<SmolStr>,
    /// For [`lower_border`].
    pub description: Vec<u8>,
}

/// The identity of the border through which a file imports a module, after so many `earlier` imports of that.
/// No functor's instance has such an identity, since no structure's name starts with `_`.
pub(crate) fn import_identity(file: &str, import: &str, earlier: usize) -> SmolStr {
    let ordinal = if earlier > 0 { format!("#{}", earlier + 1) } else { String::new() };
    format_smolstr!("{file}/_import-{import}{ordinal}")
}

/// The name of a data type that all borders share, and that no checked module can declare.
fn shared(name: &str) -> Name {
    Name::new(&format!("{}.Border", Name::LIBRARY), name)
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Description {
    /// The module that is imported, or else the structure that is offered.
    pub subject: SmolStr,
    pub is_import: bool,
    /// Whether the project has no such structure.
    pub is_missing: bool,
    pub values: Vec<Member>,
    pub exceptions: Vec<Case>,
    /// Those that the untyped side gets to name.
    pub constructors: Vec<(Vec<SmolStr>, Constructor)>,
    pub forms: Vec<Form>,
    pub library: BorderSupport,
}

/// The members of the Basis Library's structure `Border`.
#[derive(Serialize, Deserialize)]
pub(crate) struct BorderSupport {
    pub message: Name,
    pub fail: Constructor,
    pub untyped: Constructor,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Member {
    pub path: Vec<SmolStr>,
    /// What typed code knows it by.
    pub name: Name,
    pub form: FormId,
}

pub(crate) type FormId = usize;

/// How the values of a type cross.
#[derive(Serialize, Deserialize)]
pub(crate) enum Form {
    /// A number, a character, a boolean or a string.
    Scalar(Base),
    Tuple(Vec<FormId>),
    /// A tuple to typed code, and a record to untyped code.
    Record(Vec<(SmolStr, FormId)>),
    List(FormId),
    Option(FormId),
    Function(FormId, FormId),
    Data(Vec<Case>),
    /// A typed value that cannot be checked. Untyped code holds it in this constructor, which it cannot name.
    Handle(Constructor),
    /// An untyped value that typed code only holds, or also compares.
    Untyped {
        is_compared: bool,
    },
    /// A typed value of a type variable. It is a handle that only the call which made it takes back.
    Sealed(u32),
}

/// A constructor of a datatype, or an exception.
#[derive(Serialize, Deserialize)]
pub(crate) struct Case {
    pub typed: Variant,
    pub argument: Option<FormId>,
    pub untyped: Twin,
}

/// The constructor that stands for a typed one in untyped code. Unless it has one field, it has those of a tuple.
#[derive(Serialize, Deserialize)]
pub(crate) enum Twin {
    Declared(Constructor),
    /// The imported module's, by its path.
    Imported(Vec<SmolStr>),
}
