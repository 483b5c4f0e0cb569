//! What checking makes of a file: a [`Body`] for its top level and one for each functor, with every name resolved.
//!
//! The types in them are read only once inference has finished. A stored term has numbers for its accesses `A` and
//! its types `T`.

mod local;
mod map;

use std::cell::OnceCell;
use std::rc::Rc;

use modc_plugin::Name;
use serde::{Deserialize, Serialize};
use smol_str::{SmolStr, format_smolstr};

use crate::default_types::{Conversion, Side};
use crate::env::{Access, Con, Location, Passing, Status};
use crate::syntax::ast::{Literal, Span, Symbol};
use crate::types::{Inference, Tycon, Type};
pub(crate) use local::Local;
pub(crate) use map::Mapping;

/// With the label of an application, this names the module of the code that comes before that. No label begins so.
pub(crate) const BEFORE: &str = "before-";

/// Code, cut at the applications of functors inside it.
pub(crate) struct Body {
    /// The path of its functor's name. It is empty for a file's top level.
    pub path: SmolStr,
    pub parameter_name: Option<Symbol>,
    /// The types that the functor's parameter binds.
    pub parameters: Vec<Tycon>,
    /// One comes before each application, and one after the last.
    pub segments: Vec<Segment>,
    pub applications: Vec<Application>,
    /// What others can reach: a functor's result, or all that a file's clients can.
    pub result: Location,
}

impl Body {
    /// What the names of a body's definitions have for their module.
    pub fn id(file: &str, path: &str) -> SmolStr {
        if path.is_empty() { file.into() } else { format_smolstr!("{file}({path})") }
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Segment<A = Access, T = Type> {
    pub items: Vec<Item<A, T>>,
    pub locals: Vec<LocalInfo<T>>,
}

pub(crate) struct Application {
    /// As its [result](crate::env::Step::Result) has it.
    pub name: Name,
    /// What the instance is called. No other path of the body begins with this and a dot.
    pub label: SmolStr,
    pub functor: Name,
    /// One for each of the functor's [parameters](Body::parameters).
    pub types: Vec<Type>,
    pub argument: Location,
    pub span: Span,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct LocalInfo<T = Type> {
    pub name: Symbol,
    pub span: Span,
    pub ty: T,
    /// Whether it is used other than by calling it.
    pub is_passed: bool,
}

/// An identifier as part of a symbol's name, in which a linker takes `@` for the start of a version.
pub(crate) fn symbol(name: &str) -> String {
    name.replace('@', "(at)")
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Term<A = Access, T = Type> {
    pub kind: TermKind<A, T>,
    pub span: Span,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum TermKind<A = Access, T = Type> {
    Literal(Literal, T),
    /// With its type here; for an operator, that of its operands.
    Use(A, T, Status),
    /// In the order of evaluation, each with its index in the record.
    Record(Vec<(usize, Term<A, T>)>),
    /// With the record's type.
    Selector(Symbol, T),
    List(Vec<Term<A, T>>),
    /// With the vector's type.
    Vector(Vec<Term<A, T>>, T),
    Sequence(Vec<Term<A, T>>),
    Let(Vec<Binding<A, T>>, Box<Term<A, T>>),
    /// With one or more curried arguments.
    Apply(Box<Term<A, T>>, Vec<Term<A, T>>),
    If(Box<[Term<A, T>; 3]>),
    While(Box<[Term<A, T>; 2]>),
    Case(Box<Term<A, T>>, Rules<A, T>),
    Handle(Box<Term<A, T>>, Rules<A, T>),
    Raise(Box<Term<A, T>>),
    Fn(Rules<A, T>, T),
    /// With what [`Inference::coerce`] has found.
    Coerced(Box<Term<A, T>>, Conversion),
    /// A name that `_overload` declared. It holds the use of a variant, once one has been chosen, and is stored as that.
    #[serde(skip)]
    Overloaded(Rc<OnceCell<Term<A, T>>>),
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
                (TermKind::Use(.., Status::Variable), _) => false,
                (TermKind::Use(access, ..), [argument]) => {
                    access.constructor() != Some(&Con::Ref) && argument.is_value()
                }
                _ => false,
            },
            _ => false,
        }
    }
}

/// The clauses of a function, or the rules of a match, which have one pattern each.
#[derive(Serialize, Deserialize)]
pub(crate) struct Rules<A = Access, T = Type> {
    /// The check for missing cases, which comes later, holds them too.
    pub patterns: Rc<[Vec<Pattern<A, T>>]>,
    pub bodies: Vec<Term<A, T>>,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Binding<A = Access, T = Type> {
    Value(Rc<[Vec<Pattern<A, T>>]>, Term<A, T>, Span),
    Functions(Vec<(Local, Function<A, T>)>),
    Exception(Local),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Function<A = Access, T = Type> {
    pub rules: Rules<A, T>,
    pub passing: Vec<Passing>,
    pub ty: T,
    pub span: Span,
}

/// A top-level declaration.
#[derive(Serialize, Deserialize)]
pub(crate) enum Item<A = Access, T = Type> {
    /// Runs a binding in an initializer of this name, and keeps the variables.
    Value(Name, Binding<A, T>, Vec<(Local, Name)>),
    Function(Name, Function<A, T>),
}

impl Item {
    /// Its own name, and those of the variables that it keeps.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        let (own, globals) = match self {
            Item::Value(name, _, globals) => (name, &globals[..]),
            Item::Function(name, _) => (name, &[][..]),
        };
        [own].into_iter().chain(globals.iter().map(|(_, global)| global))
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Pattern<A = Access, T = Type> {
    Any,
    Bind(Local, Box<Pattern<A, T>>),
    Literal(Literal, T),
    /// The fields that it names, and the record's type.
    Record(Vec<(Symbol, Pattern<A, T>)>, T),
    Tuple(Vec<Pattern<A, T>>),
    /// With the type of its items.
    Vector(Vec<Pattern<A, T>>, T),
    /// The access is that of a [constructor](Pattern::constructor).
    Construct(A, Span, Option<Box<Pattern<A, T>>>),
    Or(Vec<Pattern<A, T>>),
    /// For the argument of a constructor of that side which is converted so, or for a value that is coerced.
    Converted(Conversion, Side, Span, Box<Pattern<A, T>>),
}

impl Pattern {
    pub fn constructor(&self) -> Option<&Con> {
        if let Pattern::Construct(access, ..) = self { access.constructor() } else { None }
    }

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
            Pattern::Construct(.., argument) => {
                self.constructor().and_then(Con::siblings) == Some(1)
                    && argument.as_deref().is_none_or(Pattern::is_irrefutable)
            }
            Pattern::Literal(..) | Pattern::Vector(..) | Pattern::Or(_) => false,
        }
    }

    /// The patterns directly inside it.
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = &Pattern> {
        let (plain, named): (&[Pattern], &[(Symbol, Pattern)]) = match self {
            Pattern::Any | Pattern::Literal(..) | Pattern::Construct(.., None) => (&[], &[]),
            Pattern::Bind(_, inner) | Pattern::Construct(.., Some(inner)) | Pattern::Converted(.., inner) => {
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
