//! What a front end gives the match compiler, and what it gets back.

use smol_str::SmolStr;

use crate::{Constant, Label, Shape, Var};

/// What a value may look like. Passes over patterns recurse, so a front end should bound their depth.
#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    Any,
    /// Gives the value to the binding with this number. Each arm numbers its bindings from zero.
    Bind(usize, Box<Pattern>),
    Constant(Constant),
    /// Has a pattern for each field.
    Shape(Shape, Vec<Pattern>),
    /// Any record that has these fields.
    Fields(Vec<(SmolStr, Pattern)>),
    /// The first alternative that matches. All must have the same bindings.
    Or(Vec<Pattern>),
    /// A `Constant` or a `Shape`, with a typed front end's promise that the value is one of so many siblings, this
    /// one included. A switch that names them all needs no default, and a sole shape needs no test.
    OneOf(usize, Box<Pattern>),
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub pattern: Pattern,
    /// Whether the arm may still decline a value that matches, by a jump to [`ArmEntry::decline`].
    pub guarded: bool,
}

/// What is matched.
#[derive(Clone, Copy, Debug)]
pub enum Subject<'a> {
    Value(Var),
    /// The tuple of these values, which is built only for an arm that binds the whole of it.
    Tuple(&'a [Var]),
}

/// The blocks that a match leads to, for the front end to fill.
#[derive(Clone, Debug)]
pub struct Match {
    /// One for each arm.
    pub entries: Vec<ArmEntry>,
    /// Reached if no arm takes the value.
    pub failure: Label,
    /// Whether some arm is sure to take it. On a huge match this may err toward `false`.
    pub exhaustive: bool,
}

/// Where one arm's code goes.
#[derive(Clone, Debug)]
pub struct ArmEntry {
    pub label: Label,
    /// By their numbers.
    pub bindings: Vec<Var>,
    /// Where to go if the arm is guarded and its guard fails.
    pub decline: Label,
    /// Whether any value gets here. On a huge match this may err toward `true`.
    pub reachable: bool,
}
