//! The simple module language, and Lee and Yi's programs of several modules.

use std::collections::BTreeSet;
use std::ops::Index;

use smol_str::SmolStr;

/// A variable or a module identifier. Each is bound in one place, so a parameter also names its lambda.
pub type Ident = SmolStr;

/// A term, as its index in [`Terms`].
pub type Label = usize;

/// An expression `e` or a module `m`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    /// `x`
    Var(Ident),
    /// `λx.e`
    Fn(Ident, Label),
    /// `e e`
    App(Label, Label),
    /// `m ⋊ e`
    Link(Label, Label),
    /// `ε`
    Empty,
    /// `d`
    ModId(Ident),
    /// `val x e m`
    Val(Ident, Label, Label),
    /// `mod d m m`
    Mod(Ident, Label, Label),
}

/// Terms, each after its parts.
#[derive(Clone, Debug, Default)]
pub struct Terms(Vec<Term>);

impl Index<Label> for Terms {
    type Output = Term;

    fn index(&self, label: Label) -> &Term {
        &self.0[label]
    }
}

impl Terms {
    pub fn add(&mut self, term: Term) -> Label {
        self.0.push(term);
        self.0.len() - 1
    }

    /// The parameter and the body of a lambda.
    pub(super) fn lambda(&self, label: Label) -> (&Ident, Label) {
        match &self[label] {
            Term::Fn(x, body) => (x, *body),
            other => panic!("{other:?} is no lambda"),
        }
    }

    /// A term and all the terms inside it.
    pub fn within(&self, label: Label) -> Vec<Label> {
        let (mut found, mut pending) = (Vec::new(), vec![label]);
        while let Some(label) = pending.pop() {
            found.push(label);
            match self[label] {
                Term::Var(_) | Term::Empty | Term::ModId(_) => {}
                Term::Fn(_, a) => pending.push(a),
                Term::App(a, b) | Term::Link(a, b) | Term::Val(_, a, b) | Term::Mod(_, a, b) => pending.extend([b, a]),
            }
        }
        found
    }

    /// `FV(e)`, for a term of the λ-calculus.
    pub(super) fn free_variables(&self, label: Label) -> BTreeSet<Ident> {
        let (mut used, mut bound) = (BTreeSet::new(), BTreeSet::new());
        for label in self.within(label) {
            match &self[label] {
                Term::Var(x) => used.insert(x.clone()),
                Term::Fn(x, _) => bound.insert(x.clone()),
                _ => false,
            };
        }
        &used - &bound
    }
}

/// Lee and Yi's module: declarations `x = e` in the λ-calculus, and the variables that other modules may use.
#[derive(Clone, Debug, Default)]
pub struct SourceModule {
    pub declarations: Vec<(Ident, Label)>,
    pub signature: Vec<Ident>,
}

/// Modules, each after those whose variables it uses.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub terms: Terms,
    pub units: Vec<SourceModule>,
}

impl Program {
    /// Each declaration, with the index of its module.
    pub fn declarations(&self) -> impl DoubleEndedIterator<Item = (usize, &Ident, Label)> {
        let units = self.units.iter().enumerate();
        units.flat_map(|(index, unit)| unit.declarations.iter().map(move |(x, e)| (index, x, *e)))
    }

    /// The module that declares a variable.
    pub fn module_of(&self, x: &Ident) -> Option<usize> {
        self.declarations().find(|(_, declared, _)| *declared == x).map(|(unit, ..)| unit)
    }

    /// The other modules whose variables this one uses: every `M'` with `M' ⊏ M`.
    pub fn imports(&self, unit: usize) -> BTreeSet<usize> {
        let used = self.units[unit].declarations.iter().flat_map(|(_, e)| self.terms.free_variables(*e));
        used.filter_map(|x| self.module_of(&x)).filter(|module| *module != unit).collect()
    }

    /// The whole program as one module of the simple module language. Its expressions keep their labels.
    pub fn merged(&self) -> (Terms, Label) {
        let mut terms = self.terms.clone();
        let empty = terms.add(Term::Empty);
        let module = self.declarations().rfold(empty, |rest, (_, x, e)| terms.add(Term::Val(x.clone(), e, rest)));
        (terms, module)
    }
}

/// The analyses of a [`Program`] have rules for the λ-calculus only.
pub(super) fn outside_the_lambda_calculus(term: &Term) -> ! {
    panic!("a declaration holds {term:?}, which is no term of the λ-calculus")
}
