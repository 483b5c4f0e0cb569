//! Patterns, and the tests of a switch.

use std::fmt;
use std::sync::Arc;

use modc_ir::{Kind, Pattern as Core};
use smol_str::SmolStr;

use crate::data::tuple_shape;
use crate::name::check_fields;
use crate::{Constant, Constructor};

/// What a value may look like, for [`Builder::begin_match`](crate::Builder::begin_match) and
/// [`Builder::match_patterns`](crate::Builder::match_patterns).
///
/// A value of another kind just does not match. A pattern that is ill formed, or nested more than
/// [200](crate::limits::PATTERN_DEPTH) deep, makes the module that uses it invalid. It is cheap to clone.
#[derive(Clone)]
pub struct Pattern {
    /// `None` matches every value.
    node: Option<Arc<Node>>,
    siblings: Option<usize>,
    is_guarded: bool,
}

struct Node {
    form: Form,
    parts: Vec<Pattern>,
    depth: usize,
    bindings: usize,
}

enum Form {
    /// Without a number, it takes the next.
    Bind(Option<usize>),
    Constant(Constant),
    Tuple,
    Constructor(Constructor),
    Record(Vec<SmolStr>),
    Or,
}

impl Pattern {
    /// Matches every value.
    pub fn any() -> Pattern {
        Pattern { node: None, siblings: None, is_guarded: false }
    }

    /// Matches what this pattern does, and gives the value to the arm. `Pattern::any().bind()` is a variable.
    ///
    /// An arm gets its bindings from left to right, an outer one before those inside it.
    pub fn bind(self) -> Pattern {
        Pattern::over(Form::Bind(None), [self])
    }

    /// Like [`bind`](Pattern::bind), with its place among the arm's bindings. Each number from 0 up must occur once.
    pub fn bind_as(self, number: usize) -> Pattern {
        Pattern::over(Form::Bind(Some(number)), [self])
    }

    /// Matches what equals the constant.
    pub fn constant(constant: Constant) -> Pattern {
        Pattern::over(Form::Constant(constant), [])
    }

    /// Matches a tuple with just so many fields.
    pub fn tuple(fields: impl IntoIterator<Item = Pattern>) -> Pattern {
        Pattern::over(Form::Tuple, fields)
    }

    /// Matches what the constructor made. It takes a pattern for each field. The constructor must not be
    /// [mutable](Constructor::mutable).
    pub fn constructor(constructor: &Constructor, fields: impl IntoIterator<Item = Pattern>) -> Pattern {
        Pattern::over(Form::Constructor(constructor.clone()), fields)
    }

    /// Matches any record that has these fields, of which there is at least one.
    pub fn record<'a>(fields: impl IntoIterator<Item = (&'a str, Pattern)>) -> Pattern {
        let (names, fields): (_, Vec<Pattern>) = fields.into_iter().map(|(name, it)| (SmolStr::new(name), it)).unzip();
        Pattern::over(Form::Record(names), fields)
    }

    /// Matches by the first alternative that fits. All must have the same bindings.
    ///
    /// ```
    /// use modc_plugin::{Constant, Pattern};
    ///
    /// // (0, x, y) | (y, x, 0)
    /// let (zero, name) = (Pattern::constant(Constant::Int(0)), |number| Pattern::any().bind_as(number));
    /// Pattern::or([Pattern::tuple([zero.clone(), name(0), name(1)]), Pattern::tuple([name(1), name(0), zero])]);
    /// ```
    pub fn or(alternatives: impl IntoIterator<Item = Pattern>) -> Pattern {
        Pattern::over(Form::Or, alternatives)
    }

    /// Lets the arm of this whole pattern decline a value that fits, by a [guard](crate::Builder::guard) or a
    /// [jump](crate::Arm::decline).
    pub fn guarded(self) -> Pattern {
        Pattern { is_guarded: true, ..self }
    }

    /// Promises, in a trusted module, that the value has one of `siblings` constants or shapes, this one included. For
    /// a constructor, that is the number of cases of its data type.
    ///
    /// A match that names them all then needs no test for the last, and a sole shape needs none at all.
    pub fn among(self, siblings: usize) -> Pattern {
        Pattern { siblings: Some(siblings), ..self }
    }

    fn over(form: Form, parts: impl IntoIterator<Item = Pattern>) -> Pattern {
        let parts: Vec<Pattern> = parts.into_iter().collect();
        let depth = 1 + parts.iter().map(Pattern::depth).max().unwrap_or(0);
        let bindings = match form {
            Form::Or => parts.first().map_or(0, Pattern::bindings),
            _ => parts.iter().map(Pattern::bindings).sum::<usize>() + usize::from(matches!(form, Form::Bind(_))),
        };
        Pattern { node: Some(Arc::new(Node { form, parts, depth, bindings })), ..Pattern::any() }
    }

    fn depth(&self) -> usize {
        self.node.as_ref().map_or(1, |node| node.depth)
    }

    pub(crate) fn bindings(&self) -> usize {
        self.node.as_ref().map_or(0, |node| node.bindings)
    }

    pub(crate) fn is_guarded(&self) -> bool {
        self.is_guarded
    }

    pub(crate) fn to_arm(&self, max_depth: usize, is_trusted: bool) -> Result<modc_ir::Arm, String> {
        if self.depth() > max_depth {
            return Err(format!("a pattern is nested more than {max_depth} deep"));
        }
        let mut numbering = Numbering { is_trusted, is_bound: vec![false; self.bindings()], order: Vec::new() };
        Ok(modc_ir::Arm { pattern: numbering.convert(self)?, guarded: self.is_guarded })
    }

    /// What it binds, if all that it does is to name some of the subjects.
    pub(crate) fn only_names<T: Copy>(&self, subjects: &[T]) -> Option<Vec<T>> {
        let cells = match self.node.as_deref() {
            _ if subjects.len() == 1 => std::slice::from_ref(self),
            Some(Node { form: Form::Tuple, parts, .. }) if parts.len() == subjects.len() => parts,
            _ => return None,
        };
        let (mut bound, mut count) = (vec![None; self.bindings()], 0);
        for (mut cell, subject) in cells.iter().zip(subjects) {
            while let Some(node) = &cell.node {
                let Form::Bind(number) = node.form else { return None };
                *bound.get_mut(number.unwrap_or(count))? = Some(*subject);
                (cell, count) = (&node.parts[0], count + 1);
            }
        }
        bound.into_iter().collect()
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pattern").field("bindings", &self.bindings()).finish_non_exhaustive()
    }
}

/// Without recursion, since a pattern of any depth can be made.
impl Drop for Node {
    fn drop(&mut self) {
        while let Some(part) = self.parts.pop() {
            if let Some(mut inner) = part.node.and_then(Arc::into_inner) {
                self.parts.append(&mut inner.parts);
            }
        }
    }
}

/// Checks a pattern and numbers its bindings.
struct Numbering {
    is_trusted: bool,
    /// These two are of the alternatives that are being read.
    is_bound: Vec<bool>,
    order: Vec<usize>,
}

impl Numbering {
    fn convert(&mut self, pattern: &Pattern) -> Result<Core, String> {
        let Some(Node { form, parts, .. }) = pattern.node.as_deref() else { return Ok(Core::Any) };
        let core = match form {
            Form::Bind(number) => Core::Bind(self.bind(*number)?, Box::new(self.part(&parts[0])?)),
            Form::Constant(constant) => Core::Constant(constant.to_test(self.is_trusted)?),
            // A tuple of subjects is never built, so it may have any width.
            Form::Tuple if pattern.siblings.is_none() => {
                Core::Shape(modc_ir::Shape::Tuple(parts.len() as u32), self.parts(parts)?)
            }
            Form::Tuple => Core::Shape(tuple_shape(parts.len())?, self.parts(parts)?),
            // A guard could change a field between the test of it and its use.
            Form::Constructor(it) if it.0.is_mutable() => {
                return Err(format!("{} is mutable, so a pattern cannot take it apart", it.name()));
            }
            Form::Constructor(it) => Core::Shape(it.shape(parts.len(), self.is_trusted)?, self.parts(parts)?),
            Form::Record(names) => {
                check_fields(&names.iter().map(SmolStr::as_str).collect::<Vec<_>>())?;
                Core::Fields(names.iter().cloned().zip(self.parts(parts)?).collect())
            }
            Form::Or => Core::Or(self.alternatives(parts)?),
        };
        match pattern.siblings {
            None => Ok(core),
            Some(_) if !self.is_trusted => Err("only a trusted module may use `among`".to_owned()),
            Some(count @ 1..) if matches!(core, Core::Constant(_) | Core::Shape(..)) => {
                Ok(Core::OneOf(count, Box::new(core)))
            }
            Some(_) => Err("`among` counts a constant, a tuple or a constructor with its siblings".to_owned()),
        }
    }

    fn part(&mut self, part: &Pattern) -> Result<Core, String> {
        if part.is_guarded { Err("only a whole pattern can be guarded".to_owned()) } else { self.convert(part) }
    }

    fn parts(&mut self, parts: &[Pattern]) -> Result<Vec<Core>, String> {
        let mut converted = Vec::with_capacity(parts.len());
        for part in parts {
            converted.push(self.part(part)?);
        }
        Ok(converted)
    }

    fn bind(&mut self, number: Option<usize>) -> Result<usize, String> {
        let number = number.unwrap_or(self.order.len());
        match self.is_bound.get_mut(number) {
            Some(is_bound @ false) => *is_bound = true,
            _ => return Err("a pattern must have each binding from 0 up once, in every alternative".to_owned()),
        }
        self.order.push(number);
        Ok(number)
    }

    fn alternatives(&mut self, parts: &[Pattern]) -> Result<Vec<Core>, String> {
        let (outer, mut first, mut converted) = (self.order.len(), None, Vec::new());
        for part in parts {
            converted.push(self.part(part)?);
            let mut own = self.order.split_off(outer);
            own.iter().for_each(|&number| self.is_bound[number] = false);
            own.sort_unstable();
            if *first.get_or_insert_with(|| own.clone()) != own {
                return Err("the alternatives of a pattern have different bindings".to_owned());
            }
        }
        let first = first.ok_or("a pattern needs at least one alternative")?;
        first.into_iter().try_for_each(|number| self.bind(Some(number)).map(drop))?;
        Ok(converted)
    }
}

/// A question about any value, for [`Builder::switch`](crate::Builder::switch). None of them raises.
///
/// Constants, tuples and constructors mix in one switch. Each of the others must be the only case of its own.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Test {
    /// It equals this constant. Floats compare as IEEE does.
    Constant(Constant),
    /// It is a tuple of so many fields.
    Tuple(usize),
    /// This constructor made it.
    Constructor(Constructor),
    /// It is a record with this field.
    Field(String),
    /// It is an integer of 63 bits.
    Int,
    /// It is an `f64`.
    Float,
    /// It is a boolean.
    Bool,
    /// It is a string.
    String,
    /// It is a reference.
    Ref,
    /// It is an array.
    Array,
    /// It is a function.
    Function,
}

impl Test {
    pub(crate) fn stands_alone(&self) -> bool {
        !matches!(self, Test::Constant(_) | Test::Tuple(_) | Test::Constructor(_))
    }

    pub(crate) fn to_core(&self, is_trusted: bool) -> Result<modc_ir::Test, String> {
        use modc_ir::Test as Core;
        Ok(match self {
            Test::Constant(constant) => Core::Constant(constant.to_test(is_trusted)?.canonical()),
            Test::Tuple(width) => Core::Shape(tuple_shape(*width)?),
            Test::Constructor(it) => Core::Shape(it.shape(it.fields(), is_trusted)?),
            Test::Field(name) => Core::HasField(name.into()),
            Test::Int => Core::Kind(Kind::Int),
            Test::Float => Core::Kind(Kind::FLOAT),
            Test::Bool => Core::Kind(Kind::Bool),
            Test::String => Core::Kind(Kind::String),
            Test::Ref => Core::Kind(Kind::Ref),
            Test::Array => Core::Kind(Kind::Array),
            Test::Function => Core::Kind(Kind::Function),
        })
    }
}
