//! Patterns flattened to checks on the parts of the subject.
//!
//! `Some (x, 0)` becomes "the subject is a `Some`; then its field is a pair; then field 1 of that is 0", and
//! "binding 0 is field 0 of that pair". Arms that speak of the same part use the same number for it.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smol_str::SmolStr;

use super::pattern::{Arm, Pattern, Subject};
use crate::{Shape, Test, Var};

pub(super) type PartId = usize;
pub(super) type CheckId = usize;
pub(super) type ChoiceId = usize;

/// How to get at a part of the subject.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum SubjectPart {
    Given(Var),
    Tuple(Vec<Var>),
    Field(PartId, Shape, u32),
    Select(PartId, SmolStr),
}

pub(super) struct Check {
    pub part: PartId,
    pub question: Question,
}

pub(super) enum Question {
    /// The part passes the test, and then the checks on its fields pass.
    Test { test: Test, siblings: Option<usize>, then: Vec<CheckId> },
    /// One of these holds.
    Or(Vec<ChoiceId>),
}

/// A whole pattern, or one alternative of an or-pattern.
#[derive(Default)]
pub(super) struct Choice {
    pub checks: Vec<CheckId>,
    /// Every binding in it, but for those in or-patterns further in.
    pub binds: Vec<(usize, PartId)>,
}

pub(super) struct FlatArm {
    pub choice: ChoiceId,
    pub guarded: bool,
    pub bindings: usize,
    pub has_alternatives: bool,
    /// How many checks it has, at any depth.
    pub size: usize,
}

#[derive(Default)]
pub(super) struct Checks {
    pub parts: IndexSet<SubjectPart, FxBuildHasher>,
    pub checks: Vec<Check>,
    pub choices: Vec<Choice>,
    pub arms: Vec<FlatArm>,
}

impl Checks {
    pub fn new(subject: Subject<'_>, arms: &[Arm]) -> Checks {
        let mut this = Checks::default();
        let root = this.part(match subject {
            Subject::Value(var) => SubjectPart::Given(var),
            Subject::Tuple(vars) => SubjectPart::Tuple(vars.to_vec()),
        });
        for arm in arms {
            let (checks, choices) = (this.checks.len(), this.choices.len());
            let choice = this.choice(&arm.pattern, root);
            let binds = this.choices[choices..].iter().flat_map(|choice| &choice.binds);
            let bindings = binds.map(|(binding, _)| binding + 1).max().unwrap_or(0);
            let (size, has_alternatives) = (this.checks.len() - checks, this.choices.len() - choices > 1);
            this.arms.push(FlatArm { choice, guarded: arm.guarded, bindings, has_alternatives, size });
        }
        this
    }

    fn part(&mut self, part: SubjectPart) -> PartId {
        self.parts.insert_full(part).0
    }

    fn choice(&mut self, pattern: &Pattern, part: PartId) -> ChoiceId {
        let mut choice = Choice::default();
        self.flatten(pattern, part, None, &mut choice);
        self.choices.push(choice);
        self.choices.len() - 1
    }

    fn flatten(&mut self, pattern: &Pattern, part: PartId, siblings: Option<usize>, into: &mut Choice) {
        let outer = into.checks.len();
        match (pattern, &self.parts[part]) {
            (Pattern::Any, _) => {}
            (Pattern::Bind(binding, inner), _) => {
                into.binds.push((*binding, part));
                self.flatten(inner, part, siblings, into);
            }
            (Pattern::OneOf(count, inner), _) => self.flatten(inner, part, Some(*count), into),
            (Pattern::Or(alternatives), _) => {
                let choices = alternatives.iter().map(|alternative| self.choice(alternative, part)).collect();
                self.add(part, Question::Or(choices), into);
            }
            (Pattern::Shape(Shape::Tuple(_), fields), SubjectPart::Tuple(vars)) if fields.len() == vars.len() => {
                for (field, var) in fields.iter().zip(vars.clone()) {
                    let part = self.part(SubjectPart::Given(var));
                    self.flatten(field, part, None, into);
                }
            }
            // It cannot match, but its arm still has the bindings.
            (_, SubjectPart::Tuple(_)) => {
                let (first, nowhere) = (self.choices.len(), self.part(SubjectPart::Select(part, SmolStr::default())));
                self.choice(pattern, nowhere);
                let binds = self.choices[first..].iter().flat_map(|choice| &choice.binds);
                into.binds.extend(binds.map(|&(binding, _)| (binding, part)).collect::<BTreeSet<_>>());
                self.add(part, Question::Or(Vec::new()), into);
            }
            (Pattern::Constant(constant), _) => {
                // A value that equals one zero equals the other, and no value may pass two tests of a switch.
                let test = Test::Constant(constant.canonical());
                self.add(part, Question::Test { test, siblings, then: Vec::new() }, into);
            }
            (Pattern::Shape(shape, fields), _) => {
                assert_eq!(shape.fields(), fields.len(), "a pattern for {shape} has the wrong number of fields");
                for (index, field) in fields.iter().enumerate() {
                    let part = self.part(SubjectPart::Field(part, shape.clone(), index as u32));
                    self.flatten(field, part, None, into);
                }
                if siblings != Some(1) {
                    let then = into.checks.split_off(outer);
                    self.add(part, Question::Test { test: Test::Shape(shape.clone()), siblings, then }, into);
                }
            }
            (Pattern::Fields(fields), _) => {
                for (name, field) in fields {
                    let (outer, selected) = (into.checks.len(), self.part(SubjectPart::Select(part, name.clone())));
                    self.flatten(field, selected, None, into);
                    let then = into.checks.split_off(outer);
                    self.add(part, Question::Test { test: Test::HasField(name.clone()), siblings: None, then }, into);
                }
            }
        }
    }

    fn add(&mut self, part: PartId, question: Question, into: &mut Choice) {
        into.checks.push(self.checks.len());
        self.checks.push(Check { part, question });
    }
}
