//! The types that steer generation. `.mod` has none, so they promise only that an operation is meant to succeed.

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
}

/// The variables that stay polymorphic in the type of a definition.
pub const GENERIC: [char; 3] = ['P', 'Q', 'R'];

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

    pub fn function(params: &[Ty], result: Ty) -> Ty {
        params.iter().rfold(result, |result, param| Ty::new(Head::Fun, [param.clone(), result]))
    }

    pub fn mentions(&self, test: &impl Fn(&Head) -> bool) -> bool {
        test(&self.head) || self.args.iter().any(|arg| arg.mentions(test))
    }

    /// Whether a function may be inside, so that `==` may raise and a cell may tie a loop.
    pub fn holds_code(&self) -> bool {
        use Head::*;
        self.mentions(&|head| matches!(head, Fun | Any | Kit(_) | Var(_) | Rigid(_) | Data { holds_code: true, .. }))
    }

    pub fn is_polymorphic(&self) -> bool {
        self.mentions(&|head| matches!(head, Head::Var(_)))
    }

    pub fn size(&self) -> usize {
        1 + self.args.iter().map(Ty::size).sum::<usize>()
    }

    /// Whether the variable of this letter may stand for this type.
    pub fn fits(&self, letter: char) -> bool {
        match letter {
            'D' | 'E' => !self.holds_code(),
            'F' => self.holds_code(),
            'N' => matches!(self.head, Head::Int | Head::Float),
            'O' => matches!(self.head, Head::Int | Head::Float | Head::Str),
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

    /// The plainest expression of this type, as an atom.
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
        }
    }
}
