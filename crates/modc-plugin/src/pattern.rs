//! Patterns, checked as they are put together.

use modc_ir::{Pattern as Core, Shape};

use crate::name::check_fields;
use crate::{Constant, Constructor};

/// Passes over patterns recurse.
const MAX_DEPTH: usize = 200;

/// What a value may look like, for [`Builder::begin_match`](crate::Builder::begin_match).
///
/// A value of another kind just does not match. A pattern that is ill formed, or nested more than 200 deep, makes
/// the module that uses it invalid.
#[derive(Clone, Debug)]
pub struct Pattern {
    core: Result<Core, String>,
    depth: usize,
    pub(crate) bindings: usize,
}

impl Pattern {
    /// Matches every value.
    pub fn any() -> Pattern {
        Pattern::over([], |_| Ok(Core::Any))
    }

    /// Matches what this pattern does, and gives the value to the arm. `Pattern::any().bind()` is a variable.
    ///
    /// An arm gets its bindings from left to right, an outer one before those inside it.
    pub fn bind(self) -> Pattern {
        let bound = Pattern::over([self], |mut inner| Ok(Core::Bind(0, Box::new(inner.remove(0)))));
        Pattern { bindings: bound.bindings + 1, ..bound }
    }

    /// Matches what equals the constant.
    pub fn constant(constant: Constant) -> Pattern {
        Pattern::over([], |_| Ok(Core::Constant(constant.into_core()?)))
    }

    /// Matches a tuple with just so many fields.
    pub fn tuple(fields: impl IntoIterator<Item = Pattern>) -> Pattern {
        Pattern::over(fields, |fields| Ok(Core::Shape(Shape::Tuple(fields.len() as u32), fields)))
    }

    /// Matches what the constructor made. It takes a pattern for each field.
    pub fn constructor(constructor: &Constructor, fields: impl IntoIterator<Item = Pattern>) -> Pattern {
        Pattern::over(fields, |fields| Ok(Core::Shape(constructor.shape(fields.len())?, fields)))
    }

    /// Matches any record that has these fields, of which there is at least one.
    pub fn record<'a>(fields: impl IntoIterator<Item = (&'a str, Pattern)>) -> Pattern {
        let (names, fields): (Vec<&str>, Vec<Pattern>) = fields.into_iter().unzip();
        Pattern::over(fields, |fields| {
            check_fields(&names)?;
            Ok(Core::Fields(names.into_iter().map(Into::into).zip(fields).collect()))
        })
    }

    fn over(parts: impl IntoIterator<Item = Pattern>, make: impl FnOnce(Vec<Core>) -> Result<Core, String>) -> Pattern {
        let parts: Vec<Pattern> = parts.into_iter().collect();
        let depth = 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0);
        let bindings = parts.iter().map(|part| part.bindings).sum();
        let core = match depth <= MAX_DEPTH {
            true => parts.into_iter().map(|part| part.core).collect::<Result<_, _>>().and_then(make),
            false => Err(format!("a pattern is nested more than {MAX_DEPTH} deep")),
        };
        Pattern { core, depth, bindings }
    }

    /// The pattern with its bindings numbered.
    pub(crate) fn to_core(&self) -> Result<Core, String> {
        let mut core = self.core.clone()?;
        number(&mut core, &mut 0);
        Ok(core)
    }
}

fn number(pattern: &mut Core, next: &mut usize) {
    match pattern {
        Core::Bind(binding, inner) => {
            *binding = *next;
            *next += 1;
            number(inner, next);
        }
        Core::Shape(_, fields) => fields.iter_mut().for_each(|field| number(field, next)),
        Core::Fields(fields) => fields.iter_mut().for_each(|(_, field)| number(field, next)),
        _ => {}
    }
}
