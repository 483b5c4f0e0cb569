//! The types that a file leaves open, as that of `val r = ref []`. As in MLton, a later file may decide them.
//!
//! The first file is compiled with a new type in the place of each, of which it assumes nothing. A later file takes
//! that type for a variable again, and declares what it finds under a name that no program can write. Every file after
//! it asks for that name, whatever it sees, so all agree.
//!
//! A functor's body is treated alike, and each application gets its own such types to decide.

use modc_source::report::quote;
use smol_str::{SmolStr, format_smolstr};

use super::{Checker, TyconKind};
use crate::env::{Env, EnvEntry, Retype, TypeDef};
use crate::syntax::ast::Symbol;
use crate::types::{Equality, Inference, Memo, Realisation, Scheme, Tycon, Type};

/// Messages show this before the name of such a type, and no program can write it.
const UNDECIDED: &str = "?.";

fn name_of_decision(tycon: &Tycon) -> SmolStr {
    format_smolstr!("{UNDECIDED}{:x}", tycon.id)
}

/// Writes out all that inference has found.
struct Solved<'a>(&'a Inference, &'a mut Realisation);

impl Retype for Solved<'_> {
    fn ty(&mut self, ty: &Type) -> Type {
        self.0.solved(&self.1.apply(ty))
    }

    fn scheme(&mut self, scheme: &Scheme) -> Scheme {
        let Scheme { parameters, ty, .. } = scheme.written_out(self.0);
        Scheme::new(parameters, self.ty(&ty))
    }
}

impl Checker<'_, '_> {
    /// Puts variables in the place of the types that earlier files left open.
    pub(super) fn reopen(&mut self, ty: Type) -> Type {
        let mut met = Vec::new();
        ty.find_undecided(&mut met);
        if met.is_empty() {
            return ty;
        }
        for tycon in met {
            if self.undecided.variables.get(&tycon).is_some() {
                continue;
            }
            let variable = self.types.outermost_variable(tycon.equality() != Equality::Never, tycon.born);
            self.undecided.variables.insert(&tycon, variable.clone());
            let decided = (tycon.born == 0).then(|| self.imports.decision(&name_of_decision(&tycon))).flatten();
            match decided.map(|decided| self.reopen(decided)) {
                Some(decided) if self.types.unify(&variable, &decided).is_ok() => {}
                _ => self.undecided.open.push((tycon, variable)),
            }
        }
        self.undecided.variables.apply(&ty)
    }

    /// Makes a new type of each that a functor's body has left open since the time `start`, when so many variables
    /// were `monomorphic`. Gives the result in a form that applications can realise.
    pub(super) fn close_result(&mut self, result: &Env, monomorphic: usize, start: u32) -> Env {
        let owner_functor = self.body.owner_functor;
        for (tycon, variable) in
            self.undecided.open.extract_if(.., |it| it.0.owner_functor == owner_functor).collect::<Vec<_>>()
        {
            self.leave_open(&variable, &tycon.name, start);
        }
        for (name, ty, _) in self.monomorphic.split_off(monomorphic) {
            self.leave_open(&ty, &format_smolstr!("{UNDECIDED}{}", name.name), start);
        }
        result.retype(&mut Solved(&self.types, &mut self.undecided.variables)).0
    }

    /// Makes a new type of each that is still open at the end of the file. Gives the declarations of its decisions.
    pub(super) fn determine_the_rest(&mut self) -> Vec<(Symbol, EnvEntry)> {
        let mut decided = std::mem::take(&mut self.undecided.open);
        for (tycon, variable) in &decided {
            let has_equality = tycon.equality() != Equality::Never;
            if self.types.unsolved(variable).is_some_and(|it| it.needs_equality == has_equality) {
                self.types.force(variable, tycon.as_function());
            }
        }
        decided.retain(|(tycon, variable)| self.types.resolve(variable).tycon() != Some(tycon));
        for (tycon, variable) in &decided {
            self.leave_open(variable, &tycon.name, 0);
        }
        for (name, ty, is_written_here) in std::mem::take(&mut self.monomorphic) {
            if is_written_here && self.report.errors() == 0 && !self.open_in(&ty).is_empty() {
                let (name, span, shown) = (quote(&name.name), name.span, self.printer().ty(&ty));
                self.report
                    .warning(span, format!("{name} cannot be polymorphic, and this file leaves its type {shown} open"))
                    .help("annotate it, or if it is a function, write it with `fun`");
            }
            self.leave_open(&ty, &format_smolstr!("{UNDECIDED}{}", name.name), 0);
        }
        self.types.shorten_chains(0);
        decided
            .into_iter()
            .map(|(tycon, ty)| (name_of_decision(&tycon), EnvEntry::Type(TypeDef::plain(0, ty))))
            .collect()
    }

    fn open_in(&self, ty: &Type) -> Vec<Type> {
        let mut open = Vec::new();
        self.types.find_unsolved(ty, &mut Memo::default(), &mut open);
        open
    }

    fn leave_open(&mut self, ty: &Type, name: &SmolStr, start: u32) {
        for variable in self.open_in(ty) {
            let Some(unsolved) = self.types.unsolved(&variable).filter(|it| it.born >= start) else { continue };
            let equality = if unsolved.needs_equality { Equality::Always } else { Equality::Never };
            let tycon = self.new_tycon(name.clone(), 0, equality, TyconKind::Undecided);
            self.types.force(&variable, tycon.as_function());
        }
    }
}
