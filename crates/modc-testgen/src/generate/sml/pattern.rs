//! Patterns, which are atoms and leave their variables in scope, and matches.

use super::value::labels;
use super::{Generator, Sml, annotated};
use crate::code::{Code, code};
use crate::ty::{Head, Ty};

impl Generator<Sml> {
    /// A pattern that may test parts down to this depth, so that at 0 it always matches.
    pub fn pattern(&mut self, ty: &Ty, tests: usize) -> Code {
        let is_product = matches!(ty.head, Head::Tuple | Head::Record(_));
        if (tests > 0 || is_product || ty.head == Head::Ref || !self.constructors(ty).is_empty())
            && self.chance(if tests > 0 { 85 } else { 70 })
            && let Some(pattern) = self.shape(ty, tests)
        {
            return if self.chance(15) { code!["(", self.bind_fresh(ty), " as ", pattern, ")"] } else { pattern };
        }
        let name = if self.chance(12) { "_".into() } else { self.bind_fresh(ty) };
        if self.chance(self.own.percent_annotated) { annotated(name, ty) } else { name.into() }
    }

    fn shape(&mut self, ty: &Ty, tests: usize) -> Option<Code> {
        if tests > 0 && !self.own.is_portable && self.chance(15) {
            return self.alternatives(ty, tests);
        }
        let inner = tests.saturating_sub(1);
        Some(match &ty.head {
            Head::Tuple if self.chance(85) => {
                code!["(", Code::join(ty.args.iter().map(|part| self.pattern(part, tests)), ", "), ")"]
            }
            Head::Tuple | Head::Record(_) => {
                let mut fields: Vec<_> = labels(ty).into_iter().zip(&ty.args).collect();
                self.rng.shuffle(&mut fields);
                let is_flexible = self.chance(50);
                fields.retain(|_| !is_flexible || self.chance(60));
                let fields = fields.into_iter().map(|(label, part)| code![label, " = ", self.pattern(part, tests)]);
                let record = code!["{", Code::join(fields.chain(is_flexible.then(|| "...".into())), ", "), "}"];
                if is_flexible { annotated(record, ty) } else { record }
            }
            Head::Ref if !ty.holds_code() => code!["(ref ", self.pattern(&ty.args[0], tests), ")"],
            Head::Named(_) | Head::Exn => {
                let constructors = self.constructors(ty);
                let constructor = self.rng.choice(&constructors).filter(|_| tests > 0 || constructors.len() == 1)?;
                self.constructor_pattern(constructor, inner)
            }
            _ if tests == 0 || ty.fits('K') => return None,
            Head::Option if self.chance(30) => "NONE".into(),
            Head::Option => code!["(SOME ", self.pattern(&ty.args[0], inner), ")"],
            Head::List if self.chance(50) => {
                code!["(", self.pattern(&ty.args[0], inner), " :: ", self.pattern(ty, inner), ")"]
            }
            Head::List => {
                code!["[", Code::join((0..self.rng.u8(..3)).map(|_| self.pattern(&ty.args[0], inner)), ", "), "]"]
            }
            _ => self.literal(ty)?,
        })
    }

    fn constructor_pattern(&mut self, (name, fields): &(String, Vec<Ty>), tests: usize) -> Code {
        fields.first().map_or(name.into(), |field| code!["(", name, " ", self.pattern(field, tests), ")"])
    }

    /// An or-pattern. Its alternatives share one variable if each has one of the same type, and drop the others.
    fn alternatives(&mut self, ty: &Ty, tests: usize) -> Option<Code> {
        let first = self.scope.len();
        let mut sides = Vec::new();
        for _ in 0..self.rng.u8(2..4) {
            sides.push(self.scoped(1, |g| Some((g.shape(ty, tests)?.to_string(), g.scope[first..].to_vec())))?);
        }
        let is_everywhere = |ty: &&Ty| sides.iter().all(|(_, bound)| bound.iter().any(|other| other.ty == **ty));
        let shared = sides[0].1.iter().map(|variable| &variable.ty).find(is_everywhere);
        let shared = shared.map(|ty| (self.bind_fresh(ty), ty));
        let sides = sides.iter().map(|(text, bound)| {
            let kept = shared.as_ref().and_then(|(name, ty)| Some((bound.iter().rfind(|it| it.ty == **ty)?, name)));
            let renamed = text.split_inclusive(|c: char| !c.is_alphanumeric()).map(|piece| {
                let (word, rest) = piece.split_at(piece.find(|c: char| !c.is_alphanumeric()).unwrap_or(piece.len()));
                match kept {
                    Some((old, new)) if old.name == word => format!("{new}{rest}"),
                    _ if bound.iter().any(|variable| variable.name == word) => format!("_{rest}"),
                    _ => piece.to_owned(),
                }
            });
            renamed.collect::<String>().replace("_ as ", "")
        });
        Some(code!["(", Code::join(sides, " | "), ")"])
    }

    fn is_testable(&self, ty: &Ty) -> bool {
        match ty.head {
            Head::Tuple | Head::Record(_) | Head::Ref => ty.args.iter().any(|part| self.is_testable(part)),
            Head::Bool | Head::List | Head::Option => true,
            _ => ty.fits('L') && !ty.fits('K') || !self.constructors(ty).is_empty(),
        }
    }

    /// How deep each rule of a match tests. The last rarely tests anything.
    pub fn depths(&mut self, subjects: &[Ty], percent_branching: u8) -> Vec<usize> {
        let count = if subjects.iter().any(|ty| self.is_testable(ty)) && self.chance(percent_branching) {
            self.rng.usize(1..4)
        } else {
            0
        };
        let last = usize::from(count > 0 && self.chance(6));
        (0..count).map(|_| self.rng.usize(1..3)).chain([last]).collect()
    }

    pub fn rules_of_match(&mut self, subject: &Ty, result: &Ty, size: usize, percent_branching: u8) -> Code {
        let mut depths = self.depths(std::slice::from_ref(subject), percent_branching);
        let mut constructors = self.constructors(subject);
        if depths.len() > 1 && subject.head != Head::Exn && !constructors.is_empty() && self.chance(60) {
            depths.pop();
        } else {
            constructors.clear();
        }
        let count = depths.len() + constructors.len();
        let rules = (0..count).map(|rule| {
            self.scoped(1, |g| {
                let pattern = match depths.get(rule) {
                    Some(&tests) => g.pattern(subject, tests),
                    None => g.constructor_pattern(&constructors[rule - depths.len()], 0),
                };
                code![pattern, " => ", g.part(result, size, count)]
            })
        });
        Code::join(rules, "\n    | ")
    }
}
