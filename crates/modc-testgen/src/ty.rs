//! The types that steer generation. `.mod` has none, so there they promise only that an operation is meant to succeed.

use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ty {
    pub head: Head,
    pub args: Vec<Ty>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Head {
    Int,
    /// An integer from 0 to 7, which may bound a recursion.
    Count,
    Float,
    Bool,
    Str,
    Unit,
    /// A value of any kind.
    Any,
    Tuple,
    List,
    Option,
    Ref,
    /// An array that is not empty.
    Array,
    Fun,
    /// A record with at least these fields.
    Record(Vec<String>),
    Data {
        index: usize,
        simplest: String,
        holds_code: bool,
    },
    /// The type of a module in `kits/`, which has `return x` to make one and `results m` to list its contents.
    Kit(String),
    /// Stands for any type that its letter admits.
    Var(char),
    /// A type variable as the body of its polymorphic function sees it.
    Rigid(char),
    /// Standard ML's `char`, or one of its further types of numbers or a pointer, by the name of its structure.
    Scalar(&'static str),
    Vector,
    Exn,
    /// A datatype, an abstract type or an explicit type variable of Standard ML.
    Named(Box<Named>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Named {
    pub name: String,
    /// An atom of this type.
    pub simplest: String,
    /// An atom that turns its values into strings.
    pub show: String,
    pub admits_equality: bool,
}

/// The structures of [`Head::Scalar`]. Poly/ML has the first [`PORTABLE_SCALARS`].
pub const SCALARS: [&str; 15] = [
    "Char", "Word", "Word8", "Word32", "Word64", "Int32", "IntInf", "Int8", "Int16", "Int31", "Int64", "Word16",
    "Word31", "Real32", "Pointer",
];
pub const PORTABLE_SCALARS: usize = 7;

/// The variables that stay polymorphic in the type of a definition.
pub const GENERIC: [char; 4] = ['P', 'Q', 'R', 'S'];

pub type Substitution = BTreeMap<char, Ty>;

impl From<Head> for Ty {
    fn from(head: Head) -> Ty {
        Ty { head, args: Vec::new() }
    }
}

impl Ty {
    pub fn new(head: Head, args: impl Into<Vec<Ty>>) -> Ty {
        Ty { head, args: args.into() }
    }

    pub fn named(name: String, simplest: String, show: String, admits_equality: bool) -> Ty {
        Head::Named(Box::new(Named { name, simplest, show, admits_equality })).into()
    }

    pub fn function(params: &[Ty], result: Ty) -> Ty {
        params.iter().rfold(result, |result, param| Ty::new(Head::Fun, [param.clone(), result]))
    }

    pub fn mentions(&self, test: &impl Fn(&Head) -> bool) -> bool {
        test(&self.head) || self.args.iter().any(|arg| arg.mentions(test))
    }

    /// Whether a function may be inside, so that `==` may raise and a cell may tie a loop.
    pub fn holds_code(&self) -> bool {
        use Head::*;
        self.mentions(&|head| match head {
            Named(named) => !named.admits_equality,
            _ => matches!(head, Fun | Any | Exn | Kit(_) | Var(_) | Rigid(_) | Data { holds_code: true, .. }),
        })
    }

    /// Whether Standard ML's `=` takes it.
    pub fn admits_equality(&self) -> bool {
        match &self.head {
            Head::Ref | Head::Array => true,
            Head::Float | Head::Scalar("Real32") | Head::Fun | Head::Exn | Head::Kit(_) | Head::Var(_) => false,
            Head::Named(named) => named.admits_equality,
            _ => self.args.iter().all(Ty::admits_equality),
        }
    }

    /// The structure of Standard ML's library that belongs to it, or the empty string.
    pub fn structure(&self) -> &'static str {
        match self.head {
            Head::Int => "Int",
            Head::Float => "Real",
            Head::Str => "String",
            Head::Scalar(structure) => structure,
            _ => "",
        }
    }

    pub fn is_polymorphic(&self) -> bool {
        self.mentions(&|head| matches!(head, Head::Var(_)))
    }

    pub fn size(&self) -> usize {
        1 + self.args.iter().map(Ty::size).sum::<usize>()
    }

    /// Whether the processor has it.
    pub fn is_machine(&self) -> bool {
        self.fits('K')
            || self.structure() == "Pointer"
            || ["8", "16", "32", "64"].iter().any(|bits| self.structure().ends_with(bits))
    }

    /// Whether the variable of this letter may stand for this type.
    pub fn fits(&self, letter: char) -> bool {
        match letter {
            'D' | 'E' => !self.holds_code(),
            'F' => self.holds_code(),
            'N' => matches!(self.head, Head::Int | Head::Float),
            'O' => matches!(self.head, Head::Int | Head::Float | Head::Str),
            'G' | 'S' => self.admits_equality(),
            'I' => self.structure().starts_with("Int"),
            'W' => self.structure().starts_with("Word"),
            'K' => self.structure().starts_with("Real"),
            'M' => self.fits('I') || self.fits('W') || self.fits('K'),
            'U' if self.head == Head::Tuple => self.args.iter().all(|field| !field.structure().is_empty()),
            'U' => self.is_machine(),
            'V' => self.fits('U') && self.admits_equality(),
            'L' => !matches!(self.structure(), "" | "Pointer"),
            'X' => self.is_machine(),
            _ => true,
        }
    }

    /// Extends the substitution so that this type becomes `wanted`, if it can.
    pub fn matches(&self, wanted: &Ty, substitution: &mut Substitution) -> bool {
        match self.head {
            Head::Var(letter) => {
                wanted.fits(letter) && substitution.entry(letter).or_insert_with(|| wanted.clone()) == wanted
            }
            _ => {
                self.head == wanted.head
                    && self.args.len() == wanted.args.len()
                    && self.args.iter().zip(&wanted.args).all(|(arg, wanted)| arg.matches(wanted, substitution))
            }
        }
    }

    /// Replaces each part for whose head `change` gives a type.
    pub fn rewrite(&self, change: &mut impl FnMut(&Head) -> Option<Ty>) -> Ty {
        change(&self.head).unwrap_or_else(|| Ty {
            head: self.head.clone(),
            args: self.args.iter().map(|a| a.rewrite(change)).collect(),
        })
    }

    /// The plainest `.mod` expression of this type, as an atom.
    pub fn simplest(&self) -> String {
        let args: Vec<String> = self.args.iter().map(Ty::simplest).collect();
        match &self.head {
            Head::Int | Head::Any | Head::Var(_) | Head::Rigid(_) => "0".into(),
            Head::Count => "1".into(),
            Head::Float => "0.5".into(),
            Head::Bool => "true".into(),
            Head::Str => "\"\"".into(),
            Head::Unit => "()".into(),
            Head::Tuple => format!("({})", args.join(", ")),
            Head::List => "[]".into(),
            Head::Option => "None".into(),
            Head::Ref => format!("(ref {})", args[0]),
            Head::Array => format!("(Array.make 1 {})", args[0]),
            Head::Fun => format!("(fn _ => {})", args[1]),
            Head::Record(names) => {
                let fields: Vec<String> = names.iter().zip(args).map(|(name, arg)| format!("{name} = {arg}")).collect();
                format!("{{ {} }}", fields.join(", "))
            }
            Head::Data { simplest, .. } => simplest.clone(),
            Head::Kit(name) => format!("({name}.return {})", args[0]),
            Head::Scalar(_) | Head::Vector | Head::Exn | Head::Named(_) => unreachable!("`.mod` has no {self:?}"),
        }
    }
}
