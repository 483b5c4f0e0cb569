//! Lambdas, named functions and recursive groups. A named function is left in scope.

use super::Generator;
use super::value::applied;
use crate::code::{Code, Expr, code};
use crate::ty::{GENERIC, Head, Ty};

/// A function of a recursive group. A count, which every call lowers, comes before `params`.
#[derive(Clone)]
struct Member {
    name: String,
    params: Vec<Ty>,
}

impl Generator {
    /// Takes some or all of the parameters, so that functions of one type differ in arity.
    pub fn lambda(&mut self, ty: &Ty, size: usize) -> Code {
        self.scoped(1, |g| {
            let (mut code, mut rest) = (Code::from("fn"), ty);
            loop {
                code.push(format!(" {}", g.parameter(&rest.args[0])));
                rest = &rest.args[1];
                if rest.head != Head::Fun || g.chance(25) {
                    return code![code, " => ", g.expr(rest, size.saturating_sub(1))];
                }
            }
        })
    }

    fn parameter(&mut self, ty: &Ty) -> String {
        if self.own.effects && self.chance(2) { self.refutable(ty, 1) } else { self.irrefutable(ty) }
    }

    /// Now and then more than fit in the registers, or in a closure's arity field.
    fn parameter_types(&mut self, least: usize) -> Vec<Ty> {
        match self.rng.u8(..100) {
            0..84 => {
                let count = self.rng.usize(least..=3);
                self.types(count, 2)
            }
            roll => {
                let count = if roll < 94 { self.rng.usize(5..=11) } else { self.rng.usize(14..=20) };
                let depth = usize::from(self.chance(30));
                self.types(count, depth)
            }
        }
    }

    pub fn function(&mut self, result: &Ty, size: usize) -> Code {
        let params = self.parameter_types(1);
        self.function_of(&params, result, size)
    }

    pub fn function_of(&mut self, params: &[Ty], result: &Ty, size: usize) -> Code {
        let name = self.fresh("f");
        let code = self.scoped(1, |g| {
            let first = g.scope.len();
            let patterns: Vec<String> = params
                .iter()
                .map(|ty| if matches!(ty.head, Head::Rigid(_)) { g.bind_fresh(ty) } else { g.parameter(ty) })
                .collect();
            code![format!("fun {name} {} =\n    ", patterns.join(" ")), g.body(first, result, size)]
        });
        self.bind(&name, &Ty::function(params, result.clone()));
        code
    }

    /// A body that may begin by printing the parameters, which start at this position of the scope. A long list of
    /// them would otherwise go mostly unread.
    fn body(&mut self, first: usize, ty: &Ty, size: usize) -> Expr {
        let names: Vec<String> = self.scope[first..].iter().map(|variable| variable.name.clone()).collect();
        let body = self.expr(ty, size);
        if self.chance(if names.len() > 4 { 60 } else { 10 }) {
            return code![format!("(println ({}); ", names.join(", ")), body, ")"].typed(ty.clone());
        }
        body
    }

    /// A higher-order function that its callers use at different types.
    pub fn polymorphic_function(&mut self, size: usize) -> Code {
        let variables: Vec<Ty> = GENERIC[..self.rng.usize(1..=2)].iter().map(|&v| Head::Rigid(v).into()).collect();
        let over = |g: &mut Self| {
            let variable = g.pick(&variables);
            match g.rng.u8(..10) {
                0 => Ty::new(Head::List, [variable]),
                1 => Ty::new(Head::Tuple, [variable, g.pick(&variables)]),
                2 => Ty::function(&[g.scalar_ty()], variable),
                3 if g.own.effects => Ty::new(Head::Ref, [variable]),
                _ => variable,
            }
        };
        let mut params = variables.clone();
        for _ in 0..self.rng.u8(1..=2) {
            params.push(Ty::function(&[over(self)], over(self)));
        }
        self.rng.shuffle(&mut params);
        let result = over(self);
        let code = self.function_of(&params, &result, size);
        if let Some(function) = self.scope.last_mut() {
            let generalise =
                &mut |head: &Head| if let Head::Rigid(v) = *head { Some(Head::Var(v).into()) } else { None };
            function.ty = function.ty.rewrite(generalise);
        }
        code
    }

    pub fn recursive_group(&mut self, result: &Ty, size: usize) -> Code {
        let count = self.pick(&[1, 1, 1, 2, 2, 3]);
        let members: Vec<Member> =
            (0..count).map(|_| Member { name: self.fresh("go"), params: self.parameter_types(0) }).collect();
        let size = size / count;
        let definitions: Vec<Code> = (0..count)
            .map(|i| self.scoped(8, |g| g.member(&members[i], &members[(i + 1) % count], result, size)))
            .collect();
        for member in &members {
            let rest = Ty::function(&member.params, result.clone());
            self.bind(&member.name, &Ty::function(&[Head::Count.into()], rest));
        }
        code!["fun ", Code::join(definitions, "\n  and ")]
    }

    fn member(&mut self, member: &Member, next: &Member, result: &Ty, size: usize) -> Code {
        let first = self.scope.len();
        let n = self.bind_fresh(&Head::Int.into());
        let patterns: String = member.params.iter().map(|ty| format!(" {}", self.irrefutable(ty))).collect();
        let stop = self.body(first, result, size / 4);
        let mut step = self.recursive_step(next, &n, result, size * 3 / 4);
        if self.chance(35) {
            let (test, other) =
                (self.part(&Head::Bool.into(), size, 5), self.recursive_step(member, &n, result, size / 3));
            step = code!["if ", test, " then ", step, " else ", other].typed(result.clone());
        }
        code![format!("{} {n}{patterns} =\n    if {n} <= 0 then ", member.name), stop, "\n    else ", step]
    }

    /// One call of `callee`, in one of the many places where a recursive call can stand.
    fn recursive_step(&mut self, callee: &Member, n: &str, result: &Ty, size: usize) -> Expr {
        let name = &callee.name;
        let call_of = |g: &mut Self, function: String| {
            applied(format!("{function} ({n} - 1)"), g.parts(&callee.params, size)).typed(result.clone())
        };
        let call = |g: &mut Self| call_of(g, name.clone());
        let other = |g: &mut Self, ty: &Ty| g.part(ty, size, 3);
        let code = self.scoped(1, |g| match (g.rng.u8(..16), &result.head) {
            (0..8, Head::List) => code![other(g, &result.args[0]), " :: ", call(g)],
            (0..3, Head::Int | Head::Float) => code![other(g, result), g.pick(&[" + ", " - "]), call(g)],
            (8 | 9, _) => {
                let value = call(g);
                code!["let ", g.irrefutable(result), " = ", value, " in ", other(g, result)]
            }
            (10, _) => code!["(", other(g, &Head::Unit.into()), "; ", call(g), ")"],
            (11, _) => {
                let through = g.pick(&["Base.apply", "Base.identity", "Base.hide"]);
                call_of(g, format!("{through} {name}")).code
            }
            (12, _) => code!["Base.apply (fn () => ", call(g), ") ()"],
            (13, _) if g.own.effects => code!["try ", call(g), " catch _ => ", other(g, result), " end"],
            (14, _) if g.own.effects => code!["try ", other(g, result), " catch _ => ", call(g), " end"],
            _ => call(g).code,
        });
        code.typed(result.clone())
    }
}
