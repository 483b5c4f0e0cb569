//! Choosing a rule and filling its holes.

use std::collections::BTreeMap;

use super::{Generator, Syntax};
use crate::code::{Code, Expr};
use crate::rule::{Makes, Piece, Rule};
use crate::ty::{GENERIC, Head, Substitution, Ty};

/// What the names and type variables of a rule stand for in one use of it.
#[derive(Default)]
struct Instance {
    names: BTreeMap<&'static str, String>,
    types: Substitution,
}

impl<L: Syntax> Generator<L> {
    /// One of `parts` parts of an expression of this size.
    pub fn part(&mut self, ty: &Ty, size: usize, parts: usize) -> Expr {
        let size = self.share(size, parts);
        L::expr(self, ty, size)
    }

    pub fn parts(&mut self, types: &[Ty], size: usize) -> Vec<Expr> {
        types.iter().map(|ty| self.part(ty, size, types.len())).collect()
    }

    pub fn rule_for_type(&mut self, ty: &Ty, size: usize) -> Option<Code> {
        self.expression_rule(ty, size, |made| !matches!(made.head, Head::Var('A'..='F')))
    }

    pub fn rule_for_all_types(&mut self, ty: &Ty, size: usize) -> Option<Code> {
        self.expression_rule(ty, size, |made| matches!(made.head, Head::Var('A'..='F')))
    }

    fn expression_rule(&mut self, ty: &Ty, size: usize, wanted: fn(&Ty) -> bool) -> Option<Code> {
        let mut choices = Vec::new();
        for &rule in &self.rules {
            let mut types = Substitution::new();
            if let Makes::Expr(made) = &rule.makes
                && wanted(made)
                && made.matches(ty, &mut types)
                && rule.holes().count() <= size + 1
                && self.can_run(rule)
            {
                choices.push((rule.weight, (rule, types)));
            }
        }
        let (rule, types) = self.weighted(&choices)?;
        Some(self.fill(rule, &mut Instance { types, ..Instance::default() }, size))
    }

    /// Declarations, whose public names are left in scope.
    pub fn declaration_rule(&mut self, size: usize) -> Option<Code> {
        self.declaration_among(&self.rules.clone(), size)
    }

    pub fn declaration_among(&mut self, rules: &[&'static Rule], size: usize) -> Option<Code> {
        let choices: Vec<_> = (rules.iter().filter(|rule| self.can_run(rule)))
            .filter_map(
                |&rule| if let Makes::Decls(names) = &rule.makes { Some((rule.weight, (rule, names))) } else { None },
            )
            .collect();
        let (rule, defined) = self.weighted(&choices)?;
        let types = GENERIC.map(|letter| (letter, Head::Var(letter).into())).into();
        let mut instance = Instance { types, ..Instance::default() };
        let code = self.fill(rule, &mut instance, size);
        self.bind_all(defined, &mut instance);
        Some(code)
    }

    fn can_run(&self, rule: &Rule) -> bool {
        rule.holes().all(|hole| self.may_repeat(hole.repeats))
    }

    fn fill(&mut self, rule: &'static Rule, instance: &mut Instance, size: usize) -> Code {
        let holes = rule.holes().count();
        let mut code = Code::default();
        for piece in &rule.pieces {
            match piece {
                Piece::Text(text) => code.push(text),
                Piece::Name(stem) => code.push(self.name_in(instance, stem)),
                Piece::About(ty, write) => code.push(write(&self.instantiate(ty, &mut instance.types))),
                Piece::Hole(hole) => {
                    let (ty, size) = (self.instantiate(&hole.ty, &mut instance.types), self.share(size, holes));
                    code.push(self.scoped(hole.repeats, |g| {
                        g.bind_all(&hole.sees, instance);
                        if hole.settled { L::settled(g, &ty, size) } else { L::expr(g, &ty, size) }
                    }));
                }
            }
        }
        code
    }

    fn bind_all(&mut self, bindings: &'static [(String, Ty)], instance: &mut Instance) {
        for (stem, ty) in bindings {
            let (name, ty) = (self.name_in(instance, stem), self.instantiate(ty, &mut instance.types));
            self.bind(&name, &ty);
        }
    }

    fn name_in(&mut self, instance: &mut Instance, stem: &'static str) -> String {
        instance.names.entry(stem).or_insert_with(|| self.fresh(stem)).clone()
    }

    /// A type that the variable of this letter may stand for.
    pub fn ty_for(&mut self, letter: char) -> Ty {
        loop {
            let ty = L::ty(self, 2);
            if ty.fits(letter) {
                return ty;
            }
        }
    }

    /// Applies the substitution, first choosing a type for each variable that it lacks.
    pub fn instantiate(&mut self, ty: &Ty, substitution: &mut Substitution) -> Ty {
        ty.rewrite(&mut |head| match *head {
            Head::Var(letter) => Some(substitution.entry(letter).or_insert_with(|| self.ty_for(letter)).clone()),
            _ => None,
        })
    }
}
