//! The syntax that is left without types and derived forms. A name may be qualified, as in `A.B.x`.

pub enum Exp<'a> {
    /// Words and characters are integers too.
    Int(i64),
    Real(f64),
    Text(String),
    Name(&'a str),
    Record(Vec<(&'a str, Exp<'a>)>),
    Apply(Box<Exp<'a>>, Box<Exp<'a>>),
    Fn(Vec<Rule<'a>>),
    Let(Vec<Dec<'a>>, Box<Exp<'a>>),
    Raise(Box<Exp<'a>>),
    Handle(Box<Exp<'a>>, Vec<Rule<'a>>),
}

pub type Rule<'a> = (Pat<'a>, Exp<'a>);

pub enum Pat<'a> {
    Int(i64),
    /// A variable, `_` or a constructor; the environment decides.
    Name(&'a str),
    Construct(&'a str, Box<Pat<'a>>),
    Record(Vec<(&'a str, Pat<'a>)>),
}

pub enum Dec<'a> {
    Val(Pat<'a>, Exp<'a>),
    Fun(&'a str, Vec<Rule<'a>>),
    /// A type with its constructors, if it has any.
    Type(&'a str, Vec<&'a str>),
    Replicate(&'a str, &'a str),
    /// A new exception, or another name for one.
    Exception(&'a str, Option<&'a str>),
    Open(&'a str),
    Local(Vec<Dec<'a>>, Vec<Dec<'a>>),
    Structure(&'a str, Str<'a>),
    Signature(&'a str, Vec<Spec<'a>>),
    Functor(&'a str, Functor<'a>),
}

pub struct Functor<'a> {
    /// A parameter without a name is opened.
    pub parameter: Option<&'a str>,
    pub specs: Vec<Spec<'a>>,
    pub body: Str<'a>,
}

pub enum Str<'a> {
    Struct(Vec<Dec<'a>>),
    Name(&'a str),
    Ascribe(Box<Str<'a>>, Vec<Spec<'a>>),
    Apply(&'a str, Box<Str<'a>>),
    Let(Vec<Dec<'a>>, Box<Str<'a>>),
}

pub enum Spec<'a> {
    Val(&'a str),
    Type(&'a str),
    Datatype(&'a str),
    Exception(&'a str),
    Structure(&'a str, Vec<Spec<'a>>),
    Include(&'a str),
}

/// The labels of a tuple's fields.
pub fn numbered<T>(items: impl IntoIterator<Item = T>) -> Vec<(&'static str, T)> {
    const LABELS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];
    items.into_iter().enumerate().map(|(index, item)| (LABELS[index], item)).collect()
}
