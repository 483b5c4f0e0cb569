//! Choosing the form of an expression, and the forms that bind and branch.

use super::{Generator, Sml, annotated};
use crate::code::{Code, Expr, code};
use crate::sml::{show, simplest};
use crate::ty::{Head, Ty};

type Form = fn(&mut Generator<Sml>, &Ty, usize) -> Option<Code>;

const FORMS: [(u32, Form); 9] = [
    (26, Generator::use_variable),
    (34, Generator::rule_for_type),
    (20, Generator::rule_for_all_types),
    (16, |g, ty, size| (!ty.fits('L')).then(|| g.construct(ty, size))),
    (8, |g, ty, size| (size > 2).then(|| g.case(ty, size))),
    (3, |g, ty, size| (size > 2).then(|| g.handle(ty, size))),
    (4, |g, ty, size| (size > 2).then(|| g.let_value(ty, size, |g, size| Some(g.any_expr(size)))).flatten()),
    (9, |g, ty, size| g.let_value(ty, size, Generator::any_use)),
    (8, |g, ty, size| (size > 6).then(|| g.let_declarations(ty, size))),
];

impl Generator<Sml> {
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
        let variable = if self.chance(85) { self.plain_variable(ty) } else { None };
        variable.unwrap_or_else(|| self.construct(ty, size)).typed(ty.clone())
    }

    pub fn any_expr(&mut self, size: usize) -> Expr {
        let ty = self.ty(2);
        self.expr(&ty, size)
    }

    fn maybe_printed(&mut self, value: Expr) -> Expr {
        if value.ty.holds_code() || value.ty.size() > 4 || !self.chance(self.percent_printed) {
            return value;
        }
        let ty = value.ty.clone();
        code!["Base.trace ", show(&ty), " ", value].typed(ty)
    }

    /// An expression that does not raise and states its type, as the value of a structure's `val` must.
    pub fn settled(&mut self, ty: &Ty, size: usize) -> Expr {
        annotated(self.harmless(ty, size), ty).typed(ty.clone())
    }

    fn harmless(&mut self, ty: &Ty, size: usize) -> Expr {
        let code = if self.chance(60) {
            self.assemble(ty, size, Self::harmless)
        } else {
            code![self.expr(ty, size), " handle _ => ", simplest(ty)]
        };
        code.typed(ty.clone())
    }

    fn case(&mut self, ty: &Ty, size: usize) -> Code {
        let used = if self.chance(40) { self.any_use(size / 3) } else { None };
        let subject = used.unwrap_or_else(|| self.any_expr(size / 3));
        let rules = self.rules_of_match(&subject.ty, ty, size - size / 3, 95);
        code!["case ", subject, " of ", rules]
    }

    fn handle(&mut self, ty: &Ty, size: usize) -> Code {
        let exn = Head::Exn.into();
        let (test, exception, body) =
            (self.part(&Head::Bool.into(), size, 6), self.part(&exn, size, 6), self.part(ty, size, 3));
        let rules = self.rules_of_match(&exn, ty, size / 3, 90);
        code!["(if ", test, " then raise ", exception, " else ", body, ") handle ", rules]
    }

    fn let_value(&mut self, ty: &Ty, size: usize, make: impl Fn(&mut Self, usize) -> Option<Expr>) -> Option<Code> {
        self.scoped(1, |g| {
            let (value, pattern) = g.charging(|g| {
                let (value, tests) = (make(g, size / 2)?, usize::from(g.chance(3)));
                let pattern = g.pattern(&value.ty, tests);
                Some((value, pattern))
            })?;
            Some(code!["let val ", pattern, " = ", value, " in\n    ", g.part(ty, size, 2), " end"])
        })
    }

    fn let_declarations(&mut self, ty: &Ty, size: usize) -> Code {
        self.locally(|g| {
            let types = match g.rng.u8(..10) {
                0 => g.datatype(),
                1 | 2 => g.exception(),
                _ => Code::default(),
            };
            let (first, result) = (g.scope.len(), if g.chance(60) { ty.clone() } else { g.ty(2) });
            let definition = g.definition(&result, size / 2);
            let direct = if g.chance(50) { g.use_from(first, ty, size / 2) } else { None };
            let body = direct.or_else(|| {
                let latest = g.scope.last().cloned().filter(|variable| g.affordable(variable))?;
                g.let_value(ty, size / 2, |g, size| Some(g.use_of(&latest, size)))
            });
            let body = body.map_or_else(|| g.expr(ty, size / 2), |body| body.typed(ty.clone()));
            code!["let ", types, " ", definition, " in\n    ", body, " end"]
        })
    }
}
