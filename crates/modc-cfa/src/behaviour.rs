//! What a summary says of an opaque function in place of its body.
//!
//! It is the body's constraint graph, cut down to what a caller can observe: which arguments it only reads, and how
//! its result is made of its arguments and of the module's own closures. For
//!
//! ```text
//! fun named (name, f) = (...; if name = "" then NONE else SOME (name, f))
//! ```
//!
//! the result is `NONE | SOME ((#0, #1))`, so the caller knows which function it gets back.

use std::fmt;

use modc_ir::Shape;
use serde::{Deserialize, Serialize};

use crate::exported::Exported;
use crate::scalars::Scalars;

/// The most sets that describe one result.
pub(crate) const MAX_SETS: usize = 16;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Behaviour {
    /// A bit for each parameter of which it neither writes, returns nor lets go any part. It may call such a part.
    pub only_reads: u16,
    /// The first is the result.
    pub sets: Vec<Set>,
    /// Whether the data that it makes belongs to a typed language.
    pub is_typed: bool,
    /// Whether it may [capture](crate::effects) its continuation.
    pub may_capture: bool,
}

/// All that one value may be. Other sets are named by index.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Set {
    /// What does not depend on the arguments.
    pub value: Exported,
    /// A bit for each parameter.
    pub params: u16,
    /// New data, with the set of each field.
    pub made: Vec<(Shape, Vec<u8>)>,
    /// Fields of the data in other sets.
    pub parts: Vec<(u8, Shape, u32)>,
}

impl Set {
    pub fn of_scalars(scalars: Scalars) -> Set {
        Set { value: Exported { scalars, ..Exported::default() }, ..Set::default() }
    }
}

impl Behaviour {
    /// It may do anything with its arguments, and gives these.
    pub fn giving(scalars: Scalars) -> Behaviour {
        Behaviour { only_reads: 0, sets: vec![Set::of_scalars(scalars)], is_typed: false, may_capture: false }
    }

    pub fn only_reads(&self, param: usize) -> bool {
        self.only_reads >> param & 1 != 0
    }

    /// Whether it could have been written for a function with so many parameters.
    pub fn suits(&self, arity: usize) -> bool {
        let exists = |set: &u8| usize::from(*set) < self.sets.len();
        let is_whole = |set: &Set| {
            u32::from(set.params) >> arity == 0
                && set.made.iter().all(|(shape, fields)| {
                    !fields.is_empty() && shape.fields() == fields.len() && fields.iter().all(exists)
                })
                && set.parts.iter().all(|(holder, shape, index)| exists(holder) && (*index as usize) < shape.fields())
        };
        (1..=MAX_SETS).contains(&self.sets.len()) && self.sets.iter().all(is_whole)
    }
}

fn params(bits: u16) -> impl Iterator<Item = String> {
    (0..u16::BITS).filter(move |param| bits >> param & 1 != 0).map(|param| format!("#{param}"))
}

impl fmt::Display for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let made = self.made.iter().map(|(shape, fields)| {
            format!("{shape} ({})", fields.iter().map(|set| format!("s{set}")).collect::<Vec<_>>().join(", "))
        });
        let parts = self.parts.iter().map(|(holder, shape, index)| format!("field {index} of {shape} s{holder}"));
        let members: Vec<String> = self.value.members().chain(params(self.params)).chain(made).chain(parts).collect();
        f.write_str(&members.join(" | "))
    }
}

impl fmt::Display for Behaviour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.may_capture {
            f.write_str("may capture and ")?;
        }
        if self.only_reads != 0 {
            write!(f, "only reads {} and ", params(self.only_reads).collect::<Vec<_>>().join(", "))?;
        }
        self.sets.iter().enumerate().try_for_each(|(index, set)| match index {
            0 => write!(f, "gives {set}"),
            1 => write!(f, " where s1 = {set}"),
            _ => write!(f, "; s{index} = {set}"),
        })
    }
}
