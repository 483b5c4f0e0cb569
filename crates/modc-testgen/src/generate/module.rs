//! Declarations, modules and the whole program.

use super::{Data, Generator, Variable};
use crate::code::{Code, code};
use crate::program::{Module, Program};
use crate::recipe::{Recipe, Size};
use crate::rule::SUPPORT;
use crate::ty::{Head, Ty};

impl Generator {
    pub fn program(mut self, recipe: Recipe) -> Program {
        let mut modules = Vec::new();
        let mut exports: Vec<Vec<Variable>> = Vec::new();
        for number in 1..=self.rng.u8(recipe.size.modules()) {
            // Some modules do not see each other, and meet only in what they both import.
            self.scope = exports.iter().filter(|_| self.chance(70)).flatten().cloned().collect();
            let (module, exported) = self.module(&format!("M{number}"), recipe.size);
            modules.push(module);
            exports.push(exported);
        }
        self.scope.clear();
        self.program_after(modules, exports.concat(), recipe)
    }

    /// Adds the ready-made modules, and a main one that uses what is in scope and probes these exports.
    pub fn program_after(mut self, mut modules: Vec<Module>, exports: Vec<Variable>, recipe: Recipe) -> Program {
        let ready_made = SUPPORT.into_iter().chain(self.kits.iter().map(|kit| (kit.name, kit.source)));
        modules.splice(..0, ready_made.map(Module::ready_made));
        self.scope.extend(exports.clone());
        let (mut main, _) = self.module("Main", recipe.size);
        main.decls.extend(exports.iter().map(|variable| self.probe(variable)));
        if self.own.effects && recipe.ends_abruptly {
            main.decls.push(self.abrupt_end());
        }
        modules.push(main);
        Program { modules, recipe }
    }

    /// A module, and its exports as its clients name them.
    fn module(&mut self, name: &str, size: Size) -> (Module, Vec<Variable>) {
        let imported = self.scope.len();
        let hides = self.chance(70);
        let (mut decls, mut exported) = (Vec::new(), Vec::new());
        if self.chance(50) {
            decls.push(self.data(name, hides));
        }
        for _ in 0..self.rng.u8(size.definitions(name == "Main")) {
            let first = self.scope.len();
            let (mut decl, names) = self.top_level_definition();
            let defined = self.scope[first..].to_vec();
            let is_public = !hides || self.chance(75);
            if is_public {
                exported.extend(defined.iter().map(|v| Variable { name: format!("{name}.{}", v.name), ..v.clone() }));
            }
            if is_public && hides && !names.is_empty() {
                decl.push(format!("\nexport {}", names.join(", ")));
            }
            decls.push(decl);
            for variable in &defined {
                if !is_public || name == "Main" || self.chance(30) {
                    decls.push(self.probe(variable));
                }
            }
            if imported > 0 && self.chance(50) {
                let variable = self.scope[self.rng.usize(..imported)].clone();
                decls.push(self.probe(&variable));
            }
            if self.chance(40) {
                let (ty, size) = (self.ty(1), self.rng.usize(5..30));
                let value = self.expr(&ty, size);
                decls.push(code!["do ", self.print(value)]);
            }
        }
        (Module::generated(name, decls), exported)
    }

    /// Also gives the names by which to export it.
    fn top_level_definition(&mut self) -> (Code, Vec<String>) {
        let (first, size) = (self.scope.len(), self.rng.usize(2..28));
        let code = match self.rng.u8(..100) {
            0..12 => self.charging(|g| g.polymorphic_function(size)),
            12..19 => self.charging(Self::large_first_order_function),
            19..24 => {
                let (name, body) = (self.fresh("Inner"), self.definition(size));
                self.scope[first..].iter_mut().for_each(|v| v.name = format!("{name}.{}", v.name));
                return (code!["mod ", &name, " = { ", body, " }"], vec![name]);
            }
            _ => self.definition(size),
        };
        (code, self.scope[first..].iter().map(|variable| variable.name.clone()).collect())
    }

    /// Declarations that may stand in any module, whose names are left in scope.
    pub fn definition(&mut self, size: usize) -> Code {
        self.charging(|g| {
            let (ty, roll) = (g.ty(2), g.rng.u8(..100));
            match roll {
                0..36 => g.declaration_rule(size).unwrap_or_else(|| g.function(&ty, size)),
                36..54 if g.may_repeat(8) => g.recursive_group(&ty, size),
                36..78 => g.function(&ty, size),
                _ => {
                    let value = g.settled(&ty, size);
                    code!["val ", g.irrefutable(&ty), " = ", value]
                }
            }
        })
    }

    /// Clients see only the summary of such a function, not its body.
    fn large_first_order_function(&mut self) -> Code {
        let mut params: Vec<Ty> = (0..self.rng.u8(1..4)).map(|_| self.ty_for('D')).collect();
        if self.own.effects && self.chance(40) {
            params.push(Ty::new(self.pick(&[Head::Ref, Head::Array]), [self.scalar_ty()]));
        }
        let result = if self.chance(75) { self.ty_for('D') } else { self.ty(2) };
        self.function_of(&params, &result, 70)
    }

    fn data(&mut self, module: &str, needs_export: bool) -> Code {
        let mut constructors = Vec::new();
        for i in 0..self.pick(&[1, 1, 2, 3, 3, 4, 7]) {
            let count = self.pick(&[0, 0, 1, 1, 2, 2, 3, 4]);
            constructors.push((format!("{module}.{}", self.fresh("C")), self.types(count, usize::from(i > 0))));
        }
        let (name, fields) = &constructors[0];
        let simplest = format!("({name}{})", fields.iter().map(|f| format!(" {}", f.simplest())).collect::<String>());
        let holds_code = constructors.iter().flat_map(|(_, fields)| fields).any(Ty::holds_code);
        let ty = Ty::from(Head::Data { index: self.datas.len(), simplest, holds_code });
        for field in constructors.iter_mut().skip(1).flat_map(|(_, fields)| fields) {
            if self.chance(25) {
                *field = ty.clone();
            }
        }
        let (data, name) = (Data { ty, constructors }, self.fresh("T"));
        self.datas.push(data.clone());
        let export = if needs_export { format!("\nexport {name}") } else { String::new() };
        code![data.declaration(&name), export]
    }

    /// Ends the program early, or leaves it open to an uncaught exception.
    fn abrupt_end(&mut self) -> Code {
        let ty = self.ty(2);
        let value = self.expr(&ty, 12);
        match self.rng.u8(..5) {
            0 => code!["do (print ", value, "; Sys.exit 3; println 0)"],
            1 | 2 => code!["do println ", value],
            _ => code!["do (print 0; raise ", value, ")"],
        }
    }
}
