//! The stored form of types, accesses and environments: a graph without duplicates, each node after its children.
//!
//! A node's digest covers all that it reaches. A structure, signature or functor from another file is one node, which
//! names that export and holds its digest.

use std::sync::Arc;

use modc_plugin::Name;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use smol_str::SmolStr;

use crate::DefaultTypes;
use crate::default_types::{Conversion, Side};
use crate::env::{Con, ExportRef, Passing, Status, UnofferedCall, Variant};
use crate::foreign::{Hidden, Import};
use crate::namespace::Namespace;
use crate::operator::Operator;
use crate::syntax::ast::{Fixity, Symbol};
use crate::term::Local;
use crate::types::{Alias, Dependence, Representation, Tycon, TyconInfo};

pub(super) type Children = SmallVec<[u32; 4]>;

/// Each comment says what the node's children are.
#[derive(Serialize, Deserialize)]
pub(super) enum Label {
    Type(TypeLabel),
    /// Its dependence, if it has one.
    Tycon(TyconLabel),
    /// What it wraps if it does, then the types that must admit equality.
    DataDependence {
        wraps: bool,
    },
    /// What it hides.
    AbstractDependence {
        in_library: bool,
    },
    Variants(Arc<[Variant]>),
    /// The arguments of those constructors that have one.
    Datatype(Name, Vec<(Symbol, bool)>),
    Access(AccessLabel),
    Location(LocationLabel),
    Entry(EntryLabel),
}

#[derive(Serialize, Deserialize)]
pub(super) struct TyconLabel {
    pub id: u64,
    name: SmolStr,
    arity: usize,
    representation: Representation,
    hidden: Option<Hidden>,
    is_flexible: bool,
    is_undecided: bool,
    owner_functor: u64,
    equality: u8,
}

impl TyconLabel {
    pub fn of(tycon: &Tycon) -> TyconLabel {
        TyconLabel {
            id: tycon.id,
            name: tycon.name.clone(),
            arity: tycon.arity,
            representation: tycon.representation(),
            hidden: tycon.hidden.get().cloned(),
            is_flexible: tycon.is_flexible,
            is_undecided: tycon.is_undecided,
            owner_functor: tycon.owner_functor,
            equality: tycon.equality() as u8,
        }
    }

    pub fn into_tycon(self, dependence: Option<Dependence>) -> Tycon {
        Tycon::new(TyconInfo {
            id: self.id,
            name: self.name,
            arity: self.arity,
            representation: self.representation.into(),
            hidden: self.hidden.map(Into::into).unwrap_or_default(),
            is_flexible: self.is_flexible,
            is_undecided: self.is_undecided,
            is_arbitrary: false,
            owner_functor: self.owner_functor,
            dependence: dependence.map(Into::into).unwrap_or_default(),
            born: 0,
            equality: self.equality.into(),
        })
    }
}

/// Its arguments.
#[derive(Serialize, Deserialize)]
pub(super) enum TypeLabel {
    Parameter(u32),
    /// The type constructor comes before them.
    Con,
    Tuple,
    Record(Arc<[Symbol]>),
    Function,
    Alias(Alias),
    Error,
}

#[derive(Serialize, Deserialize)]
pub(super) enum AccessLabel {
    Local(Local),
    Global(Name),
    Border(Name),
    Function(Name, Arc<[Passing]>, Option<UnofferedCall>),
    Primitive(SmolStr),
    Import(Import),
    Operator(Operator),
    /// Its variants.
    Overloaded(Option<u8>),
    /// Any but a datatype's.
    Constructor(Con),
    /// The variants.
    Data(u32),
    /// What is converted.
    Converted(Side, Conversion),
    /// The hole. In this and the next three, the model comes last if there is one.
    Member(Symbol, Option<u32>),
    /// The datatype.
    LateData,
    /// Its argument, if it has one.
    LateException(Name),
    /// Its type.
    LatePrimitive(SmolStr),
    Absent,
}

#[derive(Serialize, Deserialize)]
pub(super) enum LocationLabel {
    Parameter,
    Result(Name),
    /// The hole that it is in.
    Inside(Symbol),
    /// An access or a location for each name.
    Directory(Vec<Symbol>),
}

#[derive(Serialize, Deserialize)]
pub(super) enum EntryLabel {
    /// Its type and its access.
    Value {
        parameters: Vec<bool>,
        status: Status,
    },
    /// Its body, then a value for each constructor.
    TypeDef {
        arity: usize,
        constructors: Vec<Symbol>,
    },
    /// An entry for each name.
    Table {
        names: Vec<Symbol>,
        is_partial: bool,
    },
    /// The signature, then a type for each that it binds.
    Instance,
    /// A structure and a location.
    Located,
    /// Its structure, then the type constructors that it binds.
    Signature,
    /// Its parameter's signature, and its result.
    Functor(Name, DefaultTypes),
    Fixity(Fixity),
    Imported(Namespace, ExportRef),
}
