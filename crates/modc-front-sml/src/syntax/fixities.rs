//! Which identifiers are infix where.

use super::ast::Fixity;

/// The tables are indexed like the file's names.
pub(super) struct Fixities<'a> {
    pub ask_outer: &'a mut dyn FnMut(&str) -> Option<Fixity>,
    /// The answers so far.
    pub outer: Vec<Option<Fixity>>,
    pub declared: Vec<Option<Fixity>>,
    /// Each directive in force, as its name and what it hides.
    trail: Vec<(usize, Option<Fixity>)>,
}

impl<'a> Fixities<'a> {
    pub fn new(names: usize, ask_outer: &'a mut dyn FnMut(&str) -> Option<Fixity>) -> Self {
        Fixities { ask_outer, outer: vec![None; names], declared: vec![None; names], trail: Vec::new() }
    }

    pub(super) fn declare(&mut self, name: usize, fixity: Option<Fixity>) {
        self.trail.push((name, std::mem::replace(&mut self.declared[name], fixity)));
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Undoes the directives between two marks, and keeps those after them.
    pub fn forget(&mut self, from: usize, to: usize) {
        if from == to {
            return;
        }
        let kept: Vec<_> = self.trail[to..].iter().map(|&(name, _)| (name, self.declared[name])).collect();
        self.trail.drain(from..).rev().for_each(|(name, hidden)| self.declared[name] = hidden);
        kept.into_iter().for_each(|(name, fixity)| self.declare(name, fixity));
    }
}
