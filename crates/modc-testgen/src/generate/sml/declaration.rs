//! Declarations of values and functions, which leave their names in scope.

use super::{Generator, Sml, annotated};
use crate::code::{Code, code};
use crate::generate::Variable;
use crate::sml::{show, written};
use crate::ty::{Head, Ty};

/// A function that counts an integer down.
struct Recursive {
    name: String,
    /// Without the counter.
    params: Vec<Ty>,
    /// Whether the counter comes in one tuple with the first parameter, or before it.
    is_tupled: bool,
}

impl Generator<Sml> {
    /// Its last name mostly gives a `result`.
    pub fn definition(&mut self, result: &Ty, size: usize) -> Code {
        self.charging(|g| match g.rng.u8(..100) {
            0..25 if let Some(code) = g.declaration_rule(size) => code,
            25..45 if g.may_repeat(6) => g.recursive_group(result, size),
            45..57 => g.polymorphic_function(size),
            0..80 => {
                let (name, params) = (g.fresh("f"), g.parameters(1));
                let code = code!["fun ", g.clauses(&name, &params, result, size)];
                g.bind(&name, &Ty::function(&params, result.clone()));
                code
            }
            _ => {
                let value = g.settled(result, size);
                code!["val ", g.pattern(result, 0), " = ", value]
            }
        })
    }

    /// Declares this name with this type, as a function's clauses or as a value.
    pub fn define(&mut self, name: &str, ty: &Ty, size: usize) -> Code {
        let (mut params, mut result) = (Vec::new(), ty);
        while result.head == Head::Fun && self.chance(80) {
            params.push(result.args[0].clone());
            result = &result.args[1];
        }
        if params.is_empty() {
            return code!["val ", name, " = ", self.settled(ty, size)];
        }
        code!["fun ", self.clauses(name, &params, result, size)]
    }

    fn clauses(&mut self, name: &str, params: &[Ty], result: &Ty, size: usize) -> Code {
        let depths = self.depths(params, 35);
        let clauses = depths.iter().map(|&tests| {
            self.scoped(1, |g| {
                let patterns = Code::join(params.iter().map(|param| g.pattern(param, tests)), " ");
                code![name, " ", patterns, " = ", g.part(result, size + 1, depths.len())]
            })
        });
        Code::join(clauses, "\n  | ")
    }

    /// Its first parameter has the type variable, so that the body has a value of that type.
    fn polymorphic_function(&mut self, size: usize) -> Code {
        let (name, first, admits_equality) = (self.fresh("poly"), self.fresh("x"), self.chance(35));
        let variable = self.fresh(if admits_equality { "''a" } else { "'a" });
        let rigid = Ty::named(variable.clone(), first.clone(), "(fn _ => \"_\")".into(), admits_equality);
        let (code, ty) = self.locally(|g| {
            g.own.named.extend([rigid.clone(), rigid.clone()]);
            g.bind(&first, &rigid);
            let (params, result) = (g.parameters(1), if g.chance(40) { rigid.clone() } else { g.ty(2) });
            let mut patterns: Vec<Code> = params.iter().map(|param| annotated(g.pattern(param, 0), param)).collect();
            let mut params = [vec![rigid.clone()], params].concat();
            patterns.insert(0, annotated(&first, &rigid));
            if g.chance(50) {
                let pair = Ty::new(Head::Tuple, params.drain(..2).collect::<Vec<_>>());
                let pattern = code!["(", Code::join(patterns.drain(..2), ", "), ")"];
                params.insert(0, pair);
                patterns.insert(0, pattern);
            }
            let head = code!["fun ", variable, " ", &name, " ", Code::join(patterns, " "), " : ", written(&result)];
            (code![head, " = ", g.expr(&result, size)], Ty::function(&params, result))
        });
        let generic = Head::Var(if admits_equality { 'S' } else { 'P' });
        self.bind(&name, &ty.rewrite(&mut |head| (*head == rigid.head).then(|| generic.clone().into())));
        code
    }

    fn recursive_group(&mut self, result: &Ty, size: usize) -> Code {
        let shared = self.parameters(1);
        let group: Vec<Recursive> = (0..self.pick(&[1, 1, 1, 2, 3]))
            .map(|_| {
                let params = if self.chance(70) { shared.clone() } else { self.parameters(1) };
                Recursive { name: self.fresh("loop"), params, is_tupled: self.chance(60) }
            })
            .collect();
        let size = size / group.len() + 2;
        let bodies = group.iter().map(|function| self.scoped(6, |g| g.recursive(function, &group, result, size)));
        let code = code!["fun ", Code::join(bodies, "\nand ")];
        for Recursive { name, mut params, is_tupled } in group {
            if is_tupled {
                params[0] = Ty::new(Head::Tuple, [vec![Head::Count.into()], spread(&params[0])].concat());
            } else {
                params.insert(0, Head::Count.into());
            }
            self.bind(&name, &Ty::function(&params, result.clone()));
        }
        code
    }

    fn recursive(&mut self, function: &Recursive, group: &[Recursive], result: &Ty, size: usize) -> Code {
        let (counter, callee) = (self.bind_fresh(&Head::Int.into()), &group[self.rng.usize(..group.len())]);
        let head = Code::join(self.call(function, counter.clone(), |g, ty| g.pattern(ty, 0)), " ");
        let base = self.part(result, size, 3);
        let call = |g: &mut Self| {
            // Arguments without a size are mostly the parameters again, in the same or another order.
            let mut words = g.call(callee, format!("({counter} - 1)"), |g, ty| {
                let size = g.pick(&[0, 0, 2, size / 3]);
                g.expr(ty, size).into()
            });
            let last = words.pop().unwrap_or_default();
            match g.rng.u8(..8) {
                0 => code!["Base.hide (", Code::join(words, " "), ") ", last],
                1 => code!["let val partial = ", Code::join(words, " "), " in partial ", last, " end"],
                _ => code![Code::join(words, " "), " ", last],
            }
        };
        let step = match self.rng.u8(..10) {
            0..2 => code!["if ", self.part(&Head::Bool.into(), size, 4), " then ", call(self), " else ", call(self)],
            2 => code!["(", call(self), ") handle _ => ", self.part(result, size, 4)],
            3..7 if result.head == Head::List => code![self.part(&result.args[0], size, 3), " :: (", call(self), ")"],
            3..6 => {
                let call = call(self);
                code!["let val ", self.pattern(result, 0), " = ", call, " in ", self.part(result, size, 2), " end"]
            }
            _ => call(self),
        };
        code![head, " =\n    if ", &counter, " <= 0 then ", base, " else (", step, ")"]
    }

    /// The function's name and its arguments, or its parameters.
    fn call(&mut self, function: &Recursive, counter: String, make: impl Fn(&mut Self, &Ty) -> Code) -> Vec<Code> {
        let (mut words, mut params) = (vec![Code::from(&function.name), counter.into()], &function.params[..]);
        if function.is_tupled {
            let parts = Code::join(spread(&params[0]).iter().map(|part| make(self, part)), ", ");
            words[1] = code!["(", words[1].clone(), ", ", parts, ")"];
            params = &params[1..];
        }
        words.extend(params.iter().map(|param| make(self, param)));
        words
    }

    /// Uses a variable and prints the result.
    pub fn probe(&mut self, variable: &Variable) -> Code {
        let size = self.rng.usize(2..9);
        let value = self.use_of(variable, size);
        let shown = code![show(&value.ty), " ", value].typed(Head::Str);
        code!["val () = Base.line (", shown, " handle e' => exnName e')"]
    }
}

pub fn spread(ty: &Ty) -> Vec<Ty> {
    if ty.head == Head::Tuple { ty.args.clone() } else { vec![ty.clone()] }
}
