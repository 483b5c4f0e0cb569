//! Signatures, structures, functors, files and the whole project.

use std::ops::RangeInclusive;

use super::signature::{Functor, Signature};
use super::{Generator, MODULE_RULES, POINTER, RESUME, Sml};
use crate::code::{Code, code};
use crate::generate::Variable;
use crate::program::{Module, Program, SML_BASE};
use crate::recipe::Recipe;
use crate::sml::{show, simplest, written};
use crate::ty::{Head, Ty};

fn substitute(ty: &Ty, old: &Ty, new: &Ty) -> Ty {
    ty.rewrite(&mut |head| (*head == old.head).then(|| new.clone()))
}

impl Generator<Sml> {
    pub fn program(mut self, recipe: Recipe) -> Program {
        let pointer = self.own.scalars.contains(&"Pointer").then_some(("Pointer", POINTER));
        let optional = pointer.into_iter().chain(self.own.resumes.then_some(("Resume", RESUME)));
        let ready_made = [("Base", SML_BASE.1)]
            .into_iter()
            .chain(optional)
            .chain(self.kits.iter().map(|kit| (kit.name, kit.source)));
        let mut modules: Vec<Module> = ready_made.map(Module::ready_made).collect();
        for number in 1..=self.rng.u8(recipe.size.modules()) {
            modules.push(Module::generated(&format!("M{number}"), self.file(recipe.size.definitions(false))));
        }
        let mut main = self.file(recipe.size.definitions(true));
        // A functor gives no code until it is applied.
        while let Some(unused) = self.own.functors.iter().position(|functor| !functor.is_applied) {
            main.push(self.charging(|g| g.application(unused, 10)));
        }
        main.extend(self.scope.clone().iter().map(|variable| self.probe(variable)));
        if recipe.ends_abruptly {
            main.extend(self.abrupt_end());
        }
        modules.push(Module::generated("Main", main));
        Program { modules, recipe }
    }

    /// Ends with an exception from `raise` or from an operation, perhaps under a top-level handler that looks inside it.
    fn abrupt_end(&mut self) -> Vec<Code> {
        let (exn, int) = (Head::Exn.into(), Head::Int.into());
        let handler = (!self.own.is_portable && self.chance(50)).then(|| {
            let rules = self.rules_of_match(&exn, &Head::Str.into(), 16, 100);
            let line = code!["Base.line ((case e' of ", rules, ") handle _ => \"again\")"];
            code!["val () = MLton.Exn.setTopLevelHandler (fn e' => (", line, "; OS.Process.exit OS.Process.success))"]
        });
        let end = match self.rng.u8(..5) {
            0 => code!["val _ = 1 div Base.hide 0 + ", self.expr(&int, 4)],
            1 => code!["val _ = String.sub (\"\", ", self.expr(&int, 4), ")"],
            _ => code!["val () = raise ", self.expr(&exn, 8)],
        };
        handler.into_iter().chain([end]).collect()
    }

    pub fn file(&mut self, definitions: RangeInclusive<u8>) -> Vec<Code> {
        let (imported, mut decls) = (self.scope.len(), Vec::new());
        for _ in 0..self.rng.u8(definitions) {
            let first = self.scope.len();
            decls.push(self.top_level());
            for variable in self.scope.clone().iter().skip(first) {
                if self.chance(35) {
                    decls.push(self.probe(variable));
                }
            }
            if imported > 0 && self.chance(50) {
                let variable = self.scope[self.rng.usize(..imported)].clone();
                decls.push(self.probe(&variable));
            }
            if self.chance(30) {
                decls.push(code!["val () = ", self.expr(&Head::Unit.into(), 12), " handle _ => ()"]);
            }
        }
        decls
    }

    fn top_level(&mut self) -> Code {
        let (result, size) = (self.ty(2), self.rng.usize(2..26));
        match self.rng.u8(..100) {
            0..12 => self.datatype(),
            12..18 => self.exception(),
            18..28 => self.charging(|g| g.ascription(size)),
            28..35 => self.functor(size),
            35..50 if !self.own.functors.is_empty() => {
                let functor = self.rng.usize(..self.own.functors.len());
                self.charging(|g| g.application(functor, size))
            }
            50..58 => self.charging(|g| g.declaration_among(&Vec::from_iter(&*MODULE_RULES), size).unwrap_or_default()),
            58..64 => {
                let ([hidden, shown], exports) = self.with_private_part(size);
                self.scope.extend(exports);
                code!["local ", hidden, "\nin ", shown, " end"]
            }
            _ => self.definition(&result, size),
        }
    }

    /// Private declarations, then public ones, and the names of those that mention no private type.
    fn with_private_part(&mut self, size: usize) -> ([Code; 2], Vec<Variable>) {
        let outer = self.own.named.len();
        self.locally(|g| {
            let types = if g.chance(50) { g.datatype() } else { g.exception() };
            let (private, public) = (g.ty(2), g.ty(1));
            let hidden = code![types, "\n", g.definition(&private, size / 2)];
            let first = g.scope.len();
            let shown = code![g.definition(&public, size), "\n", g.definition(&public, size / 2)];
            let is_private = |head: &Head| g.own.named[outer..].iter().any(|ty| ty.head == *head);
            ([hidden, shown], g.scope[first..].iter().filter(|it| !it.ty.mentions(&is_private)).cloned().collect())
        })
    }

    fn signature(&mut self) -> Signature {
        let mut signature = Signature { admits_equality: self.chance(35), values: Vec::new() };
        let own = signature.ty("");
        self.locally(|g| {
            g.own.named.extend([own.clone(), own.clone()]);
            let made = Ty::function(&g.parameters(0), own.clone());
            let others = (0..g.rng.u8(1..3)).map(|_| if g.chance(30) { g.ty(2) } else { g.function_type() });
            let types: Vec<Ty> = others.chain([made]).collect();
            signature.values = types.into_iter().map(|ty| (g.fresh("v"), ty)).collect();
        });
        signature
    }

    fn function_type(&mut self) -> Ty {
        Ty::function(&self.parameters(1), self.ty(1))
    }

    /// Declarations that match the signature, and the type that they give to `t`.
    fn implement(&mut self, signature: &Signature, size: usize) -> (Code, Ty) {
        let actual = self.ty_for(if signature.admits_equality { 'G' } else { 'A' });
        let (ty, seed, show) = (written(&actual), simplest(&actual), show(&actual));
        let mut code = code![format!("type t = {ty} val seed : t = {seed} fun show (a' : t) = {show} a'")];
        self.scoped(1, |g| {
            for (name, ty) in &signature.values {
                let ty = substitute(ty, &signature.ty(""), &actual);
                code.push(code!["\n  ", g.define(name, &ty, size / 2)]);
                g.bind(name, &ty);
            }
        });
        (code, actual)
    }

    fn bind_values(&mut self, signature: &Signature, structure: &str, actual: &Ty) {
        for (name, ty) in &signature.values {
            self.bind(&format!("{structure}.{name}"), &substitute(ty, &signature.ty(""), actual));
        }
    }

    fn ascription(&mut self, size: usize) -> Code {
        let (name, signature, is_opaque) = (self.fresh("S"), self.signature(), self.chance(70));
        let (body, mut ty) = self.implement(&signature, size);
        if is_opaque {
            ty = signature.ty(&format!("{name}."));
            self.own.named.push(ty.clone());
        }
        self.bind_values(&signature, &name, &ty);
        let colon = if is_opaque { ":>" } else { ":" };
        code![format!("structure {name} {colon} sig {} end = struct\n  ", signature.text()), body, "\nend"]
    }

    fn functor(&mut self, size: usize) -> Code {
        let (name, argument, parameter) = (self.fresh("F"), self.fresh("X"), self.signature());
        let ty = parameter.ty(&format!("{argument}."));
        let ([hidden, shown], exports) = self.locally(|g| {
            g.own.named.push(ty.clone());
            g.bind_values(&parameter, &argument, &ty);
            g.with_private_part(size)
        });
        let head = format!("functor {name} ({argument} : sig {} end) = struct\n", parameter.text());
        self.own.functors.push(Functor { name, parameter, ty, exports, is_applied: false });
        code![head, hidden, "\n", shown, "\nend"]
    }

    fn application(&mut self, functor: usize, size: usize) -> Code {
        self.own.functors[functor].is_applied = true;
        let (name, functor) = (self.fresh("S"), self.own.functors[functor].clone());
        let (argument, actual) = self.implement(&functor.parameter, size);
        for export in &functor.exports {
            self.spend(export.work);
            self.bind(&format!("{name}.{}", export.name), &substitute(&export.ty, &functor.ty, &actual));
        }
        code![format!("structure {name} = {} (", functor.name), argument, ")"]
    }
}
