//! Using what is in scope: a variable, then calls, fields and reads, until the wanted type comes out.

use super::{Generator, MAX_WORK, Syntax, Variable};
use crate::code::{Code, Expr, code};
use crate::ty::{Head, Substitution, Ty};

/// At each step, the index of the argument of the type that the use goes into.
type Path = Vec<usize>;

/// Every type that a value of this type leads to, with the way there.
fn paths(ty: &Ty) -> Vec<(Path, &Ty)> {
    let steps = match ty.head {
        Head::Fun => 1..2,
        Head::Tuple | Head::Record(_) | Head::Ref | Head::Array => 0..ty.args.len(),
        _ => 0..0,
    };
    let longer = steps.flat_map(|i| paths(&ty.args[i]).into_iter().map(move |(p, end)| ([vec![i], p].concat(), end)));
    [(Vec::new(), ty)].into_iter().chain(longer).collect()
}

impl<L: Syntax> Generator<L> {
    pub fn affordable(&self, variable: &Variable) -> bool {
        variable.work.saturating_mul(self.repeats) <= MAX_WORK
    }

    /// Favours the innermost variables.
    fn nearness(&self, position: usize) -> u32 {
        1 + 24 / (self.scope.len() - position + 1) as u32
    }

    pub fn recent_variable(&mut self) -> Option<Variable> {
        self.variable_where(|_| true)
    }

    pub fn variable_where(&mut self, test: impl Fn(&Ty) -> bool) -> Option<Variable> {
        let fitting = self.scope.iter().enumerate().filter(|(_, v)| self.affordable(v) && test(&v.ty));
        let choices: Vec<_> = fitting.map(|(i, _)| (self.nearness(i), i)).collect();
        self.weighted(&choices).map(|i| self.scope[i].clone())
    }

    pub fn plain_variable(&mut self, wanted: &Ty) -> Option<Code> {
        let anything = wanted.head == Head::Any && self.chance(40);
        let variable = self.variable_where(|ty| anything || ty.matches(wanted, &mut Substitution::new()))?;
        self.spend(variable.work);
        Some(variable.name.into())
    }

    pub fn use_variable(&mut self, wanted: &Ty, size: usize) -> Option<Code> {
        self.use_from(0, wanted, size)
    }

    /// Uses one of the variables from this position of the scope on.
    pub fn use_from(&mut self, first: usize, wanted: &Ty, size: usize) -> Option<Code> {
        let mut choices = Vec::new();
        for (i, variable) in self.scope.iter().enumerate().skip(first).filter(|(_, v)| self.affordable(v)) {
            for (path, end) in paths(&variable.ty) {
                let mut substitution = Substitution::new();
                // A bare variable would waste a large size.
                if (size < 3 || !path.is_empty()) && end.matches(wanted, &mut substitution) {
                    // A polymorphic result fits everywhere, and would crowd out the rest.
                    let weight = self.nearness(i) * if matches!(end.head, Head::Var(_)) { 1 } else { 5 };
                    choices.push((weight, (i, path, substitution)));
                }
            }
        }
        if self.rng.u32(..25) >= choices.iter().map(|(weight, _)| weight).sum() {
            return None;
        }
        let (i, path, mut substitution) = self.weighted(&choices)?;
        Some(self.follow(&self.scope[i].clone(), &path, &mut substitution, size).code)
    }

    pub fn any_use(&mut self, size: usize) -> Option<Expr> {
        let variable = self.variable_where(|ty| paths(ty).len() > 1)?;
        Some(self.use_of(&variable, size))
    }

    /// Mostly a use that goes past all the parameters.
    pub fn use_of(&mut self, variable: &Variable, size: usize) -> Expr {
        let weight = |path: &Path, end: &Ty| if end.head == Head::Fun || path.is_empty() { 1 } else { 8 };
        let choices: Vec<_> = paths(&variable.ty).into_iter().map(|(path, end)| (weight(&path, end), path)).collect();
        let path = self.weighted(&choices).unwrap_or_default();
        self.follow(variable, &path, &mut Substitution::new(), size)
    }

    fn follow(&mut self, variable: &Variable, path: &[usize], substitution: &mut Substitution, size: usize) -> Expr {
        self.spend(variable.work);
        let whole = self.instantiate(&variable.ty, substitution);
        let (mut ty, mut code) = (&whole, Code::from(&variable.name));
        let mut is_atom = true;
        for &step in path {
            let applies = ty.head == Head::Fun;
            let value = if is_atom || applies { code } else { code!["(", code, ")"] };
            let inner = &ty.args[step];
            code = match &ty.head {
                Head::Fun => {
                    let repeats = if ty.args[0].head == Head::Fun { 3 } else { 1 };
                    code![value, " ", self.scoped(repeats, |g| g.part(&ty.args[0], size, path.len()))]
                }
                _ => L::read(self, value, ty, step),
            };
            (ty, is_atom) = (inner, !applies);
        }
        code.typed(ty.clone())
    }
}
