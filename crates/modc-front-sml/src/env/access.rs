//! How code gets at a value.

use std::sync::Arc;

use modc_plugin::Name;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::{Con, Datatype, Hole, Passing};
use crate::default_types::{Conversion, Side};
use crate::foreign::Import;
use crate::operator::Operator;
use crate::syntax::ast::Symbol;
use crate::term::Local;
use crate::types::Type;

/// Until an instance resolves it, the module of a [`Name`] here is the [body](crate::term::Body::id) that defines it.
#[derive(Clone)]
pub(crate) enum Access {
    Local(Local),
    Global(Name),
    /// A value of the module that [imports](crate::border) it from another language. Its name is final.
    Border(Name),
    /// A top-level function, with how it takes each of its curried arguments.
    Function(Name, Arc<[Passing]>),
    /// Such a function, which calls a member that modc does not offer.
    CallsUnoffered(Name, Arc<[Passing]>, Arc<UnofferedCall>),
    Primitive(SmolStr),
    Import(Import),
    Operator(Operator),
    /// What `_overload` declares, with its priority and variants. Its scheme is over a tuple of the declared type and
    /// the types of the variants.
    Overloaded(Option<u8>, Arc<[Access]>),
    Constructor(Con),
    /// The library's value in a program with other default types, or the reverse.
    Converted(Arc<Converted>),
    Late(Arc<Late>),
    /// It is only specified.
    Absent,
}

/// An access that differs between the applications of a functor.
pub(crate) struct Late {
    pub source: Source,
    /// If it is a constructor, one that stands for it while patterns are checked.
    pub model: Option<Con>,
}

pub(crate) enum Source {
    /// The value with this [key](super::Directory::key) in a structure, or one variant of it if it is overloaded.
    Member(Arc<Hole>, Symbol, Option<u32>),
    /// The model's counterpart in a datatype that a functor declares.
    Data(Arc<Datatype>),
    /// The same for an exception, with its identity and its argument.
    Exception(Name, Option<Type>),
    /// A primitive whose name depends on this type.
    Primitive(SmolStr, Type),
}

impl Access {
    pub fn late(source: Source, model: Option<Con>) -> Access {
        Access::Late(Arc::new(Late { source, model }))
    }

    /// The conversions around it, outermost first.
    pub fn conversions(&self) -> impl Iterator<Item = &Arc<Converted>> {
        fn outermost(access: &Access) -> Option<&Arc<Converted>> {
            if let Access::Converted(converted) = access { Some(converted) } else { None }
        }
        std::iter::successors(outermost(self), |converted| outermost(&converted.access))
    }

    pub fn unconverted(&self) -> &Access {
        self.conversions().last().map_or(self, |converted| &converted.access)
    }

    pub fn constructor(&self) -> Option<&Con> {
        match self.unconverted() {
            Access::Constructor(con) => Some(con),
            Access::Late(late) => late.model.as_ref(),
            _ => None,
        }
    }

    pub fn is_absent(&self) -> bool {
        matches!(self, Access::Absent)
    }
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct UnofferedCall {
    pub member: SmolStr,
    /// Whether no branch leads around the call.
    pub is_sure: bool,
}

/// A value of one side, as the other uses it.
#[derive(Clone)]
pub(crate) struct Converted {
    pub access: Access,
    /// The side that `access` belongs to.
    pub owner: Side,
    pub conversion: Conversion,
}

impl Conversion {
    /// The access to a value of `owner` from the other side.
    pub fn around(self, access: &Access, owner: Side) -> Access {
        match access {
            _ if self == Conversion::Same => access.clone(),
            Access::Absent => Access::Absent,
            Access::Converted(inner) if inner.owner != owner && inner.conversion == self => inner.access.clone(),
            _ => Access::Converted(Arc::new(Converted { access: access.clone(), owner, conversion: self })),
        }
    }
}
