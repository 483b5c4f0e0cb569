//! Unification, with Rémy's levels.
//!
//! A variable knows how deeply nested the declaration is that made it, and is generalised when that declaration ends,
//! unless it has been unified with something from further out. It also knows its age, and cannot stand for a type
//! that was declared later.

use rustc_hash::FxHashMap;

use super::{Args, Base, Class, Equality, Head, Memo, Tycon, Type, VARIABLES, compare_labels};
use crate::DefaultTypes;
use crate::syntax::ast::Symbol;

/// Records with more fields than this are compared only once.
const WIDE: usize = 16;

/// What a variable may stand for.
#[derive(Clone)]
pub(crate) enum Sort {
    Any,
    Overloaded(Class),
    /// A record with these fields at least, sorted.
    Record(Vec<(Symbol, Type)>),
    /// Nothing but itself: the user wrote it.
    Explicit(Symbol),
}

#[derive(Clone)]
pub(crate) struct Unsolved {
    pub sort: Sort,
    pub needs_equality: bool,
    pub(super) level: u32,
    pub born: u32,
}

#[derive(Clone)]
pub(super) enum Variable {
    Solved(Type),
    Unsolved(Unsolved),
}

/// Why two types do not unify.
pub(crate) enum Clash {
    Different,
    Circular,
    NoEquality(Type),
    NotInClass(Class),
    NoField(Symbol),
    Explicit(Symbol),
    DeclaredLater(Tycon),
}

#[derive(Default)]
pub(crate) struct Inference {
    pub(super) variables: Vec<Variable>,
    /// What the unification under way has overwritten.
    trail: Vec<(u32, Variable)>,
    pub(super) level: u32,
    clock: u32,
    /// How many variables there were when chains were last shortened.
    shortened: usize,
    /// The wide records that were made equal. Holding them keeps their addresses in use.
    equal: FxHashMap<[usize; 2], [Type; 2]>,
}

impl Inference {
    pub fn fresh(&mut self) -> Type {
        self.variable(Sort::Any, false)
    }

    pub fn variable(&mut self, sort: Sort, needs_equality: bool) -> Type {
        let id = self.variables.len() as u32;
        self.variables.push(Variable::Unsolved(Unsolved { sort, needs_equality, level: self.level, born: self.clock }));
        Type::new(Head::Variable(id), Args::new())
    }

    /// One that is as if made at the top level, at that time.
    pub fn outermost_variable(&mut self, needs_equality: bool, born: u32) -> Type {
        let ty = self.variable(Sort::Any, needs_equality);
        if let Some(Variable::Unsolved(unsolved)) = self.variables.last_mut() {
            (unsolved.level, unsolved.born) = (0, born);
        }
        ty
    }

    /// How many variables have been made.
    pub fn size(&self) -> usize {
        self.variables.len()
    }

    pub fn now(&self) -> u32 {
        self.clock
    }

    /// The birth date of a new type constructor.
    pub fn tick(&mut self) -> u32 {
        self.clock += 1;
        self.clock
    }

    /// Looks through solved variables.
    pub fn follow<'a>(&'a self, mut ty: &'a Type) -> &'a Type {
        while let Head::Variable(id) = ty.head()
            && let Variable::Solved(next) = &self.variables[*id as usize]
        {
            ty = next;
        }
        ty
    }

    /// Looks through solved variables and aliases.
    pub fn resolve<'a>(&'a self, mut ty: &'a Type) -> &'a Type {
        loop {
            ty = self.follow(ty);
            let Head::Alias(_) = ty.head() else { return ty };
            ty = &ty.args()[0];
        }
    }

    /// Makes each solved variable that is new since the last call lead straight to its solution.
    pub fn shorten_new_chains(&mut self) {
        self.shorten_chains(self.shortened);
    }

    /// The same for all from the variable `first` on.
    pub fn shorten_chains(&mut self, first: usize) {
        self.shortened = self.variables.len();
        // A variable is only ever solved by an older one.
        for id in first..self.variables.len() {
            if let Variable::Solved(ty) = &self.variables[id] {
                self.variables[id] = Variable::Solved(self.follow(ty).clone());
            }
        }
    }

    /// What is known of a type, if it is a variable without a solution.
    pub fn unsolved(&self, ty: &Type) -> Option<&Unsolved> {
        let Head::Variable(id) = self.resolve(ty).head() else { return None };
        self.state(*id)
    }

    fn state(&self, id: u32) -> Option<&Unsolved> {
        if let Variable::Unsolved(unsolved) = &self.variables[id as usize] { Some(unsolved) } else { None }
    }

    fn set(&mut self, id: u32, variable: Variable) {
        self.trail.push((id, std::mem::replace(&mut self.variables[id as usize], variable)));
    }

    /// If it fails it changes nothing, so a message shows both types as they were.
    pub fn unify(&mut self, a: &Type, b: &Type) -> Result<(), Clash> {
        self.attempt(|this| this.unify_within(a, b, &mut Memo::default()))
    }

    /// Undoes the unifications of `work` if it fails.
    pub(super) fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, Clash>) -> Result<T, Clash> {
        self.trail.clear();
        let result = work(self);
        if result.is_err() {
            self.trail.drain(..).rev().for_each(|(id, variable)| self.variables[id as usize] = variable);
            self.equal.clear();
        }
        result
    }

    pub(super) fn unify_within(&mut self, given_a: &Type, given_b: &Type, memo: &mut Memo<()>) -> Result<(), Clash> {
        let (a, b) = (self.resolve(given_a).clone(), self.resolve(given_b).clone());
        match (a.head(), b.head()) {
            _ if a.address() == b.address() => Ok(()),
            (Head::Variable(a_id), Head::Variable(b_id)) if a_id == b_id => Ok(()),
            (Head::Variable(a_id), Head::Variable(b_id)) if a_id > b_id => self.merge(*a_id, &b, *b_id, memo),
            (Head::Variable(a_id), Head::Variable(b_id)) => self.merge(*b_id, &a, *a_id, memo),
            (Head::Variable(id), _) => self.solve(*id, &self.follow(given_b).clone(), memo),
            (_, Head::Variable(id)) => self.solve(*id, &self.follow(given_a).clone(), memo),
            (Head::Error, _) => b.args().iter().try_for_each(|arg| self.unify_new(arg, &a, memo)),
            (_, Head::Error) => a.args().iter().try_for_each(|arg| self.unify_new(arg, &b, memo)),
            _ if a.args().len() > WIDE && self.equal.contains_key(&[a.address(), b.address()]) => Ok(()),
            (left, right) if left != right || a.args().len() != b.args().len() => Err(Clash::Different),
            _ if !memo.is_first_visit(&a, &b) => Ok(()),
            _ => {
                a.args().iter().zip(b.args()).try_for_each(|(a, b)| self.unify_within(a, b, memo))?;
                if a.args().len() > WIDE {
                    self.equal.insert([a.address(), b.address()], [a, b]);
                }
                Ok(())
            }
        }
    }

    fn unify_new(&mut self, a: &Type, b: &Type, memo: &mut Memo<()>) -> Result<(), Clash> {
        if memo.is_first_visit(a, b) { self.unify_within(a, b, memo) } else { Ok(()) }
    }

    fn open(&self, id: u32) -> Unsolved {
        self.state(id).expect("the variable was resolved").clone()
    }

    /// Solves the younger of two variables by the older.
    fn merge(&mut self, young: u32, ty: &Type, old: u32, memo: &mut Memo<()>) -> Result<(), Clash> {
        let (a, b) = (self.open(young), self.open(old));
        let needs_equality = a.needs_equality || b.needs_equality;
        let mut common = Vec::new();
        let sort = match (a.sort, b.sort) {
            (Sort::Explicit(name), Sort::Any) | (Sort::Any, Sort::Explicit(name))
                if needs_equality && !name.starts_with("''") =>
            {
                let explicit = if matches!(self.open(old).sort, Sort::Any) { young } else { old };
                return Err(Clash::NoEquality(Type::new(Head::Variable(explicit), Args::new())));
            }
            (Sort::Any, sort) | (sort, Sort::Any) => sort,
            (Sort::Explicit(name), _) | (_, Sort::Explicit(name)) => return Err(Clash::Explicit(name)),
            (Sort::Overloaded(a), Sort::Overloaded(b)) => {
                let clash = || Clash::NotInClass(if a.describe().is_some() { a } else { b });
                Sort::Overloaded(a.meet(b).ok_or_else(clash)?)
            }
            (Sort::Record(more), Sort::Record(mut fields)) => {
                for (label, ty) in more {
                    match fields.binary_search_by(|(other, _)| compare_labels(other, &label)) {
                        Ok(index) => common.push((ty, fields[index].1.clone())),
                        Err(index) => fields.insert(index, (label, ty)),
                    }
                }
                Sort::Record(fields)
            }
            _ => return Err(Clash::Different),
        };
        let merged = Unsolved { sort, needs_equality: false, level: a.level.min(b.level), born: a.born.min(b.born) };
        self.set(young, Variable::Solved(ty.clone()));
        self.set(old, Variable::Unsolved(merged.clone()));
        if let Sort::Record(fields) = &merged.sort {
            let mut parts = fields.iter().map(|(_, ty)| ty).chain(common.iter().map(|(ty, _)| ty));
            parts.try_for_each(|field| self.adjust(field, old, &merged, &mut Memo::default()))?;
        }
        if needs_equality {
            self.require_equality(ty, &mut Memo::default())?;
        }
        common.iter().try_for_each(|(a, b)| self.unify_within(a, b, memo))
    }

    fn solve(&mut self, id: u32, solution: &Type, memo: &mut Memo<()>) -> Result<(), Clash> {
        let (variable, ty) = (self.open(id), self.resolve(solution).clone());
        match &variable.sort {
            Sort::Explicit(_) if *ty.head() == Head::Error => return Ok(()),
            _ if *ty.head() == Head::Error => {}
            Sort::Explicit(name) => return Err(Clash::Explicit(name.clone())),
            Sort::Overloaded(class) if !Base::of(&ty).is_some_and(|base| class.contains(base)) => {
                return Err(Clash::NotInClass(*class));
            }
            Sort::Record(_) if !ty.is_record() => return Err(Clash::Different),
            _ => {}
        }
        self.adjust(&ty, id, &variable, &mut Memo::default())?;
        self.set(id, Variable::Solved(solution.clone()));
        if let (Sort::Record(fields), true) = (&variable.sort, ty.is_record()) {
            for (label, field) in fields {
                let index = ty.find_field(label).ok_or_else(|| Clash::NoField(label.clone()))?;
                self.unify_within(field, &ty.args()[index], memo)?;
            }
        }
        if variable.needs_equality { self.require_equality(&ty, &mut Memo::default()) } else { Ok(()) }
    }

    /// Prepares a type to be part of the solution of the variable `id`: the occurs check, levels and ages.
    fn adjust(&mut self, ty: &Type, id: u32, limits: &Unsolved, memo: &mut Memo<()>) -> Result<(), Clash> {
        let ty = self.resolve(ty);
        if ty.0.contents & VARIABLES == 0 && ty.0.latest <= limits.born || !memo.is_first_visit(ty, ty) {
            return Ok(());
        }
        let ty = ty.clone();
        match ty.head() {
            Head::Variable(other) if *other == id => Err(Clash::Circular),
            Head::Variable(other) => {
                let old = self.open(*other);
                if let Sort::Record(fields) = &old.sort {
                    fields.iter().try_for_each(|(_, field)| self.adjust(field, id, limits, memo))?;
                }
                if old.level > limits.level || old.born > limits.born {
                    let (level, born) = (old.level.min(limits.level), old.born.min(limits.born));
                    self.set(*other, Variable::Unsolved(Unsolved { level, born, ..old }));
                }
                Ok(())
            }
            Head::Con(tycon) if tycon.born > limits.born => Err(Clash::DeclaredLater(tycon.clone())),
            _ => ty.args().iter().try_for_each(|arg| self.adjust(arg, id, limits, memo)),
        }
    }

    fn require_equality(&mut self, given: &Type, memo: &mut Memo<()>) -> Result<(), Clash> {
        let ty = self.resolve(given).clone();
        let refusal = || Clash::NoEquality(given.clone());
        match ty.head() {
            _ if !memo.is_first_visit(&ty, &ty) => Ok(()),
            Head::Variable(id) => {
                let mut variable = self.open(*id);
                match &mut variable.sort {
                    _ if variable.needs_equality => return Ok(()),
                    Sort::Any => {}
                    Sort::Overloaded(class) => *class = class.meet(Class::WITH_EQUALITY).ok_or_else(refusal)?,
                    Sort::Record(fields) => fields.iter().try_for_each(|it| self.require_equality(&it.1, memo))?,
                    Sort::Explicit(name) if name.starts_with("''") => {}
                    Sort::Explicit(_) => return Err(refusal()),
                }
                self.set(*id, Variable::Unsolved(Unsolved { needs_equality: true, ..variable }));
                Ok(())
            }
            Head::Con(tycon) if tycon.equality() == Equality::Always => Ok(()),
            Head::Con(tycon) if tycon.equality() == Equality::Never => Err(refusal()),
            Head::Function => Err(refusal()),
            _ => ty.args().iter().try_for_each(|arg| self.require_equality(arg, memo)),
        }
    }

    /// Whether a type function admits equality, if its parameters do. Its only variables are explicit ones.
    pub fn admits_equality(&mut self, ty: &Type) -> bool {
        self.require_equality(ty, &mut Memo::default()).is_ok()
    }

    /// Hands a type's variables to the declaration around the one that has ended.
    pub fn keep_monomorphic(&mut self, ty: &Type) {
        let limits = Unsolved { sort: Sort::Any, needs_equality: false, level: self.level, born: u32::MAX };
        // With these limits nothing can clash.
        let _ = self.adjust(ty, u32::MAX, &limits, &mut Memo::default());
    }

    /// Keeps every declaration from generalising a type's variables.
    pub fn never_generalise(&mut self, ty: &Type) {
        let level = std::mem::take(&mut self.level);
        self.keep_monomorphic(ty);
        self.level = level;
    }

    /// The variables without a solution in a type.
    pub fn find_unsolved(&self, ty: &Type, memo: &mut Memo<()>, found: &mut Vec<Type>) {
        let ty = self.follow(ty);
        match ty.head() {
            _ if ty.0.contents & VARIABLES == 0 || !memo.is_first_visit(ty, ty) => {}
            Head::Variable(_) => found.push(ty.clone()),
            _ => ty.args().iter().for_each(|arg| self.find_unsolved(arg, memo, found)),
        }
    }

    /// Solves a variable that nothing has determined, whatever its sort.
    pub fn force(&mut self, variable: &Type, solution: Type) {
        if let Head::Variable(id) = *self.resolve(variable).head() {
            self.variables[id as usize] = Variable::Solved(solution);
        }
    }

    /// Gives an overloaded variable its default type.
    pub fn choose_default(&mut self, ty: &Type, defaults: DefaultTypes) {
        if let Some(Unsolved { sort: Sort::Overloaded(class), .. }) = self.unsolved(ty) {
            self.force(ty, defaults.of_class(*class).ty());
        }
    }
}
