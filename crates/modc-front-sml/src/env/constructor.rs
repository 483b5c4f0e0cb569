//! Constructors, and how their values are laid out.

use std::sync::Arc;

use modc_plugin::{Constructor, Name};
use serde::{Deserialize, Serialize};

use crate::syntax::ast::Symbol;
use crate::term::Local;
use crate::types::{Inference, Type};

/// A constructor holds the fields of a record up to this wide itself, and a pointer to a wider one.
const MOST_FIELDS_HELD: usize = 10;

/// How a function or a constructor takes an argument.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Passing {
    Whole,
    /// As the fields of a record of this width, which is never built.
    Fields(u32),
}

impl Passing {
    fn to_constructor(argument: &Type) -> Passing {
        match argument.without_alias() {
            ty if ty.is_record() && (2..=MOST_FIELDS_HELD).contains(&ty.args().len()) => {
                Passing::Fields(ty.args().len() as u32)
            }
            _ => Passing::Whole,
        }
    }

    pub fn width(self) -> usize {
        if let Passing::Fields(width) = self { width as usize } else { 1 }
    }
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Con {
    Bool(bool),
    Ref,
    /// One of a datatype's constructors, by its index.
    Data(Arc<[Variant]>, u32),
    /// An exception that is declared inside an expression is new each time. Its last field is then a fresh cell, which
    /// this variable holds.
    Exception(Variant, Option<Local>),
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Variant {
    pub name: Symbol,
    /// `None` if the argument itself stands for the value, as for the only constructor of a type.
    pub constructor: Option<Constructor>,
    pub argument: Option<Passing>,
}

impl Con {
    pub fn exception(identity: &Name, name: &Symbol, argument: Option<&Type>, token: Option<Local>) -> Con {
        let argument = argument.map(Passing::to_constructor);
        let fields = argument.map_or(0, Passing::width) + usize::from(token.is_some());
        let constructor = Some(Constructor::new(identity, 0, name, fields as u32));
        Con::Exception(Variant { name: name.clone(), constructor, argument }, token)
    }

    pub fn variant(&self) -> Option<&Variant> {
        match self {
            Con::Bool(_) | Con::Ref => None,
            Con::Data(variants, index) => variants.get(*index as usize),
            Con::Exception(variant, _) => Some(variant),
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Con::Bool(true) => "true",
            Con::Bool(false) => "false",
            _ => self.variant().map_or("ref", |variant| &variant.name),
        }
    }

    pub fn argument(&self) -> Option<Passing> {
        if *self == Con::Ref { Some(Passing::Whole) } else { self.variant()?.argument }
    }

    /// How many constructors its type has, unless there is no end to them.
    pub fn siblings(&self) -> Option<usize> {
        match self {
            Con::Bool(_) => Some(2),
            Con::Ref => Some(1),
            Con::Data(variants, _) => Some(variants.len()),
            Con::Exception(..) => None,
        }
    }
}

/// What decides the layout of a datatype's values.
pub(crate) struct Datatype {
    pub identity: Name,
    /// Each with the type of its argument.
    pub constructors: Vec<(Symbol, Option<Type>)>,
}

impl Datatype {
    pub fn variants(&self, types: &Inference) -> Arc<[Variant]> {
        let variant = |((name, argument), index): (&(Symbol, Option<Type>), u32)| {
            let name = name.clone();
            if argument.is_some() && self.constructors.len() == 1 {
                return Variant { name, constructor: None, argument: Some(Passing::Whole) };
            }
            let fields = match argument {
                Some(ty) if Passing::to_constructor(ty) != Passing::Whole => ty.without_alias().args(),
                whole => whole.as_slice(),
            };
            let columns: Vec<_> = fields.iter().map(|ty| types.representation(ty).columns()).collect();
            let constructor = Some(Constructor::unboxed(&self.identity, index, &name, &columns));
            Variant { constructor, name, argument: argument.as_ref().map(Passing::to_constructor) }
        };
        self.constructors.iter().zip(0..).map(variant).collect()
    }
}
