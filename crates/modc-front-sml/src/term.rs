//! What checking makes of a file: its code with every name resolved and the module language gone.
//!
//! The types in it are read only once inference has finished.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use modc_ir::Name;
use serde::{Deserialize, Serialize};

use crate::default_types::{Conversion, Converted};
use crate::env::{Access, Con, Passing, Status};
use crate::syntax::ast::{Literal, Span, Symbol};
use crate::types::{Inference, Type};

/// A variable that a pattern or a `let` binds.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Local(pub u32);

pub(crate) struct LocalInfo {
    pub name: Symbol,
    pub span: Span,
    pub ty: Type,
    /// Whether it is used other than by calling it.
    pub is_passed: bool,
}

/// An identifier as part of a symbol's name, in which a linker takes `@` for the start of a version.
pub(crate) fn symbol(name: &str) -> String {
    name.replace('@', "(at)")
}

pub(crate) struct Term {
    pub kind: TermKind,
    pub span: Span,
}

pub(crate) enum TermKind {
    Literal(Literal, Type),
    /// With its type here; for an operator, that of its operands.
    Use(Access, Type, Status),
    /// In the order of evaluation, each with its index in the record.
    Record(Vec<(usize, Term)>),
    /// With the record's type.
    Selector(Symbol, Type),
    /// A name that `_overload` declared. It holds the use of a variant, once one has been chosen.
    Overloaded(Rc<OnceCell<Term>>),
    List(Vec<Term>),
    /// With the vector's type.
    Vector(Vec<Term>, Type),
    Sequence(Vec<Term>),
    Let(Vec<Binding>, Box<Term>),
    /// With one or more curried arguments.
    Apply(Box<Term>, Vec<Term>),
    If(Box<[Term; 3]>),
    While(Box<[Term; 2]>),
    Case(Box<Term>, Rules),
    Handle(Box<Term>, Rules),
    Raise(Box<Term>),
    Fn(Rules, Type),
    /// With what [`Inference::coerce`] has found.
    Coerced(Box<Term>, Conversion),
}

impl Term {
    /// Whether it is non-expansive (section 4.7 of the Definition), so that evaluating it does nothing.
    pub fn is_value(&self) -> bool {
        match &self.kind {
            TermKind::Literal(..) | TermKind::Use(..) | TermKind::Selector(..) | TermKind::Fn(..) => true,
            TermKind::Record(fields) => fields.iter().all(|(_, field)| field.is_value()),
            TermKind::Overloaded(_) => true,
            TermKind::Coerced(inner, _) => inner.is_value(),
            TermKind::List(items) | TermKind::Vector(items, _) => items.iter().all(Term::is_value),
            TermKind::Apply(head, args) => match (&head.kind, &args[..]) {
                (TermKind::Use(Access::Constructor(Con::Ref), ..) | TermKind::Use(.., Status::Variable), _) => false,
                (TermKind::Use(..), [argument]) => argument.is_value(),
                _ => false,
            },
            _ => false,
        }
    }
}

/// The clauses of a function, or the rules of a match, which have one pattern each.
pub(crate) struct Rules {
    /// The check for missing cases, which comes later, holds them too.
    pub patterns: Rc<[Vec<Pattern>]>,
    pub bodies: Vec<Term>,
}

pub(crate) enum Binding {
    Value(Rc<[Vec<Pattern>]>, Term, Span),
    Functions(Vec<(Local, Function)>),
    Exception(Local),
}

pub(crate) struct Function {
    pub rules: Rules,
    pub passing: Vec<Passing>,
    pub ty: Type,
    pub span: Span,
}

/// A top-level declaration.
pub(crate) struct Item {
    pub kind: ItemKind,
    pub expansion: Option<Rc<Expansion>>,
}

pub(crate) enum ItemKind {
    /// Runs a binding in an initializer of this name, and keeps the variables.
    Value(Name, Binding, Vec<(Local, Name)>),
    Function(Name, Function),
}

/// The application of a functor from another file. The spans of its code are in that functor's text.
pub(crate) struct Expansion {
    /// The application, in this file.
    pub at: Span,
    pub functor: Name,
}

pub(crate) enum Pattern {
    Any,
    Bind(Local, Box<Pattern>),
    Literal(Literal, Type),
    /// The fields that it names, and the record's type.
    Record(Vec<(Symbol, Pattern)>, Type),
    Tuple(Vec<Pattern>),
    /// With the type of its items.
    Vector(Vec<Pattern>, Type),
    Construct(Con, Option<Box<Pattern>>),
    Or(Vec<Pattern>),
    /// For the argument of a constructor that is converted, and is written here; or for a value that is coerced.
    Converted(Arc<Converted>, Span, Box<Pattern>),
}

impl Pattern {
    /// A pattern for each field, if it is a record or a tuple.
    pub fn fields(&self, types: &Inference) -> Option<Vec<&Pattern>> {
        match self {
            Pattern::Tuple(fields) => Some(fields.iter().collect()),
            Pattern::Record(named, ty) => {
                let ty = types.resolve(ty);
                let mut fields = vec![&Pattern::Any; ty.args().len()];
                for (label, field) in named {
                    fields[ty.find_field(label)?] = field;
                }
                Some(fields)
            }
            _ => None,
        }
    }

    /// Whether it matches without a test.
    pub fn is_irrefutable(&self) -> bool {
        match self {
            Pattern::Any => true,
            Pattern::Bind(_, inner) | Pattern::Converted(.., inner) => inner.is_irrefutable(),
            Pattern::Record(fields, _) => fields.iter().all(|(_, field)| field.is_irrefutable()),
            Pattern::Tuple(fields) => fields.iter().all(Pattern::is_irrefutable),
            Pattern::Construct(con, argument) => {
                con.siblings() == Some(1) && argument.as_deref().is_none_or(Pattern::is_irrefutable)
            }
            Pattern::Literal(..) | Pattern::Vector(..) | Pattern::Or(_) => false,
        }
    }

    /// The patterns directly inside it.
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = &Pattern> {
        let (plain, named): (&[Pattern], &[(Symbol, Pattern)]) = match self {
            Pattern::Any | Pattern::Literal(..) | Pattern::Construct(_, None) => (&[], &[]),
            Pattern::Bind(_, inner) | Pattern::Construct(_, Some(inner)) | Pattern::Converted(.., inner) => {
                (std::slice::from_ref(inner), &[])
            }
            Pattern::Tuple(parts) | Pattern::Vector(parts, _) | Pattern::Or(parts) => (parts, &[]),
            Pattern::Record(fields, _) => (&[], fields),
        };
        plain.iter().chain(named.iter().map(|(_, field)| field))
    }

    /// Adds the variables that it binds.
    pub fn variables(&self, found: &mut Vec<Local>) {
        match self {
            Pattern::Bind(local, inner) => {
                found.push(*local);
                inner.variables(found);
            }
            Pattern::Or(alternatives) => alternatives[0].variables(found),
            _ => self.parts().for_each(|part| part.variables(found)),
        }
    }
}
