//! Values and environments.

use std::cell::RefCell;
use std::rc::Rc;

use super::syntax::Rule;

#[derive(Clone)]
pub enum Value<'a> {
    Int(i64),
    Real(f64),
    Text(Rc<str>),
    Record(Rc<[(&'a str, Value<'a>)]>),
    /// Without an argument it is also the constructor's function.
    Data(Tag<'a>, Option<Rc<Value<'a>>>),
    Cell(Rc<RefCell<Value<'a>>>),
    /// The rules, their environment, and the name by which they call themselves.
    Closure(&'a [Rule<'a>], Env<'a>, Option<&'a str>),
    Primitive(&'a str),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Tag<'a> {
    Constructor(&'a str),
    /// Each evaluation of a declaration takes the next number.
    Exception(usize),
}

pub enum Stop<'a> {
    Raised(Value<'a>),
    TooLong,
}

#[derive(Clone)]
pub enum Meaning<'a> {
    Value(Value<'a>),
    Constructor(Tag<'a>),
    Type(&'a [&'a str]),
    Structure(Rc<Bindings<'a>>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Space {
    Values,
    Types,
    Structures,
}

/// A later binding hides an earlier one.
pub type Bindings<'a> = Vec<(&'a str, Meaning<'a>)>;

#[derive(Clone, Default)]
pub struct Env<'a>(Option<Rc<(Bindings<'a>, Env<'a>)>>);

impl<'a> Value<'a> {
    pub fn field(&self, label: &str) -> &Value<'a> {
        let Value::Record(fields) = self else { panic!("only a record has a field `{label}`") };
        &fields.iter().find(|(found, _)| *found == label).expect("the record has the field").1
    }

    pub fn equals(&self, other: &Value<'a>) -> bool {
        match (self, other) {
            (Value::Int(a), Value::Int(b)) => a == b,
            (Value::Text(a), Value::Text(b)) => a == b,
            (Value::Cell(a), Value::Cell(b)) => Rc::ptr_eq(a, b),
            (Value::Record(fields), _) => fields.iter().all(|(label, value)| value.equals(other.field(label))),
            (Value::Data(a, x), Value::Data(b, y)) => a == b && x.iter().zip(y).all(|(x, y)| x.equals(y)),
            _ => panic!("the type does not admit equality"),
        }
    }
}

impl<'a> Meaning<'a> {
    fn space(&self) -> Space {
        match self {
            Meaning::Value(_) | Meaning::Constructor(_) => Space::Values,
            Meaning::Type(_) => Space::Types,
            Meaning::Structure(_) => Space::Structures,
        }
    }

    pub fn value(&self) -> Value<'a> {
        match self {
            Meaning::Value(value) => value.clone(),
            Meaning::Constructor(tag) => Value::Data(*tag, None),
            _ => panic!("it is no value"),
        }
    }

    pub fn members(&self) -> &Bindings<'a> {
        let Meaning::Structure(members) = self else { panic!("it is no structure") };
        members
    }
}

pub fn member<'b, 'a>(bindings: &'b Bindings<'a>, space: Space, name: &str) -> Option<&'b Meaning<'a>> {
    bindings.iter().rfind(|(found, meaning)| *found == name && meaning.space() == space).map(|(_, meaning)| meaning)
}

impl<'a> Env<'a> {
    pub fn with(&self, bindings: Bindings<'a>) -> Env<'a> {
        if bindings.is_empty() { self.clone() } else { Env(Some(Rc::new((bindings, self.clone())))) }
    }

    pub fn find(&self, space: Space, path: &str) -> Option<&Meaning<'a>> {
        if let Some((structure, name)) = path.rsplit_once('.') {
            return member(self.find(Space::Structures, structure)?.members(), space, name);
        }
        let mut frames = std::iter::successors(self.0.as_deref(), |(_, outer)| outer.0.as_deref());
        frames.find_map(|(bindings, _)| member(bindings, space, path))
    }

    pub fn get(&self, space: Space, path: &str) -> &Meaning<'a> {
        self.find(space, path).unwrap_or_else(|| panic!("`{path}` is not declared"))
    }
}
