//! Choosing a rule and filling its holes.

use std::collections::BTreeMap;

use super::Generator;
use crate::code::Code;
use crate::rule::{Makes, Piece, Rule};
use crate::ty::{GENERIC, Head, Substitution, Ty};

/// What the names and type variables of a rule stand for in one use of it.
#[derive(Default)]
struct Instance {
    names: BTreeMap<&'static str, String>,
    types: Substitution,
}

impl Generator {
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
        let choices: Vec<_> = (self.rules.iter().filter(|rule| self.can_run(rule)))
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
                Piece::Hole(hole) => {
                    let (ty, size) = (self.instantiate(&hole.ty, &mut instance.types), self.share(size, holes));
                    code.push(self.scoped(hole.repeats, |g| {
                        g.bind_all(&hole.sees, instance);
                        if hole.settled { g.settled(&ty, size) } else { g.expr(&ty, size) }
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
}
