//! Choosing the form of an expression, and the forms that bind and branch.

use super::{Generator, Mod, Syntax};
use crate::code::{Code, Expr, code};
use crate::ty::{Head, Ty};

type Form = fn(&mut Generator, &Ty, usize) -> Option<Code>;

const FORMS: [(u32, Form); 9] = [
    (24, Generator::use_variable),
    (36, Generator::rule_for_type),
    (20, Generator::rule_for_all_types),
    (14, |g, ty, size| (!ty.args.is_empty() || matches!(ty.head, Head::Data { .. })).then(|| g.construct(ty, size))),
    (8, |g, ty, size| (size > 2).then(|| g.case(ty, size))),
    (5, |g, ty, size| (size > 2).then(|| g.let_pattern(ty, size))),
    (9, |g, ty, size| g.let_result(ty, size)),
    (6, |g, ty, size| (size > 6).then(|| g.let_functions(ty, size))),
    (2, |g, ty, size| (size > 8).then(|| g.with_module(ty, size))),
];

impl Syntax for Mod {
    fn expr(g: &mut Generator, ty: &Ty, size: usize) -> Expr {
        g.expr(ty, size)
    }

    fn settled(g: &mut Generator, ty: &Ty, size: usize) -> Expr {
        g.settled(ty, size)
    }

    fn ty(g: &mut Generator, depth: usize) -> Ty {
        g.ty(depth)
    }

    fn read(g: &mut Generator, whole: Code, ty: &Ty, part: usize) -> Code {
        match &ty.head {
            Head::Record(names) => code![whole, ".", &names[part]],
            Head::Tuple => {
                let name = g.fresh("x");
                let items: Vec<&str> = (0..ty.args.len()).map(|i| if i == part { &*name } else { "_" }).collect();
                code![format!("(let ({}) = ", items.join(", ")), whole, format!(" in {name})")]
            }
            head => {
                let fuel = if ty.args[part].holds_code() { "Fuel.burn (); " } else { "" };
                let (before, after) = if *head == Head::Ref { ("!", "") } else { ("Array.get ", " 0") };
                code!["(", fuel, before, whole, after, ")"]
            }
        }
    }
}

impl Generator {
    /// An expression of about `size` forms.
    pub fn expr(&mut self, ty: &Ty, size: usize) -> Expr {
        self.spend(1);
        if size > 0 && ty.head != Head::Count {
            for _ in 0..6 {
                if let Some(code) = self.weighted(&FORMS).and_then(|form| form(self, ty, size)) {
                    return self.maybe_printed(code.typed(ty.clone()));
                }
            }
        }
        let variable = if self.chance(75) { self.plain_variable(ty) } else { None };
        variable.unwrap_or_else(|| self.construct(ty, size)).typed(ty.clone())
    }

    fn maybe_printed(&mut self, value: Expr) -> Expr {
        if matches!(value.ty.head, Head::Fun | Head::Unit | Head::Ref | Head::Array)
            || !self.chance(self.percent_printed)
        {
            return value;
        }
        let (ty, name) = (value.ty.clone(), self.fresh("shown"));
        code!["let ", &name, " = ", value, format!(" in (println {name}; {name})")].typed(ty)
    }

    /// An expression that does not raise, so that a top-level definition does not end the program.
    pub fn settled(&mut self, ty: &Ty, size: usize) -> Expr {
        if !self.own.effects {
            return self.expr(ty, size);
        }
        let code = match ty.head {
            Head::Fun if self.chance(60) => self.lambda(ty, size),
            _ if self.chance(60) => self.assemble(ty, size, Self::settled),
            _ => code!["try ", self.expr(ty, size), " catch _ => ", self.assemble(ty, 0, Self::settled), " end"],
        };
        code.typed(ty.clone())
    }

    /// An expression that uses the variable that was bound last.
    pub fn using_latest(&mut self, ty: &Ty, size: usize) -> Expr {
        let Some(latest) = self.scope.last().cloned().filter(|v| self.affordable(v)) else {
            return self.expr(ty, size);
        };
        if self.chance(50)
            && let Some(code) = self.use_from(self.scope.len() - 1, ty, size)
        {
            return code.typed(ty.clone());
        }
        let value = self.use_of(&latest, size / 2);
        self.scoped(1, |g| {
            let pattern = g.irrefutable(&value.ty);
            code!["let ", pattern, " = ", value, " in ", g.part(ty, size, 2)].typed(ty.clone())
        })
    }

    fn case(&mut self, ty: &Ty, size: usize) -> Code {
        let subject = self.ty(2);
        let mut code = code!["case ", self.part(&subject, size, 2), " of"];
        let constructors = match subject.head {
            Head::Data { index, .. } if self.chance(60) => self.datas[index].constructors.clone(),
            _ => Vec::new(),
        };
        let refutable = self.rng.usize(usize::from(constructors.is_empty())..4);
        let arms = refutable + constructors.len().max(1);
        for arm in 0..arms {
            code.push(self.scoped(1, |g| {
                let pattern = match arm.checked_sub(refutable) {
                    None => g.refutable(&subject, 2),
                    Some(i) if i < constructors.len() => g.constructor_pattern(&constructors[i], Self::irrefutable),
                    Some(_) if g.own.effects && g.chance(5) => g.refutable(&subject, 1),
                    Some(_) => g.irrefutable(&subject),
                };
                let guarded = arm < refutable && g.chance(25);
                let guard = if guarded { code![" if ", g.part(&Head::Bool.into(), size, 6)] } else { Code::default() };
                code!["\n    | ", pattern, guard, " => ", g.part(ty, size, arms + 1)]
            }));
        }
        code![code, " end"]
    }

    fn let_pattern(&mut self, ty: &Ty, size: usize) -> Code {
        let bound = self.ty(2);
        self.scoped(1, |g| {
            let (value, pattern) = g.charging(|g| (g.part(&bound, size, 2), g.irrefutable(&bound)));
            code!["let ", pattern, " = ", value, " in\n    ", g.part(ty, size, 2)]
        })
    }

    /// Calls or takes apart something in scope, whatever that gives, and goes on with the result.
    fn let_result(&mut self, ty: &Ty, size: usize) -> Option<Code> {
        self.scoped(1, |g| {
            let (value, pattern) = g.charging(|g| {
                let value = g.any_use(size / 2)?;
                let pattern = g.irrefutable(&value.ty);
                Some((value, pattern))
            })?;
            Some(code!["let ", pattern, " = ", value, " in\n    ", g.part(ty, size, 2)])
        })
    }

    fn let_functions(&mut self, ty: &Ty, size: usize) -> Code {
        self.scoped(1, |g| {
            let functions = g.charging(|g| {
                let result = if g.chance(70) { ty.clone() } else { g.ty(2) };
                if g.may_repeat(8) && g.chance(60) {
                    g.recursive_group(&result, size / 2)
                } else {
                    g.function(&result, size / 2)
                }
            });
            code!["let ", functions, " in\n    ", g.using_latest(ty, size / 2)]
        })
    }

    fn with_module(&mut self, ty: &Ty, size: usize) -> Code {
        self.scoped(1, |g| code!["with { ", g.definition(size / 2), " } in\n    ", g.using_latest(ty, size / 2)])
    }
}
