//! Statements that print what a value is, and what the functions inside it give.

use super::value::applied;
use super::{Generator, Variable};
use crate::code::{Code, Expr, code};
use crate::ty::{Head, Ty};

impl Generator {
    /// A declaration that uses the variable and prints the result.
    pub fn probe(&mut self, variable: &Variable) -> Code {
        let size = self.rng.usize(1..10);
        let statement = |g: &mut Self| {
            let value = g.use_of(variable, size);
            g.print(value)
        };
        if !variable.ty.holds_code() || self.chance(60) {
            return code!["do ", statement(self)];
        }
        let repeated = self.scoped(4, |g| {
            let turn = g.bind_fresh(&Head::Int.into());
            code![format!("List.iter (fn {turn} => "), statement(g), ") (List.range (-1) 3)"]
        });
        code!["do ", repeated.typed(Head::Unit)]
    }

    /// Prints the value, or else what computing it raises.
    pub fn print(&mut self, value: Expr) -> Expr {
        let statement = self.observe(value, 3);
        if !self.own.effects {
            return statement;
        }
        code!["try ", statement, "\n  catch e => (println e; Fuel.refill ()) end"].typed(Head::Unit)
    }

    fn observe(&mut self, value: Expr, depth: usize) -> Expr {
        let hides = |head: &Head| matches!(head, Head::Ref | Head::Array);
        if depth == 0 || !(value.ty.holds_code() || value.ty.mentions(&hides)) {
            return code!["println ", value].typed(Head::Unit);
        }
        let (ty, name) = (value.ty.clone(), self.fresh("seen"));
        let inside = self.observe_inside(&name, &ty, depth - 1);
        code!["let ", &name, " = ", value, " in ", inside.typed(Head::Unit)].typed(Head::Unit)
    }

    fn observe_inside(&mut self, name: &str, ty: &Ty, depth: usize) -> Code {
        let see = |g: &mut Self, text: String, ty: &Ty| g.observe(Code::from(text).typed(ty.clone()), depth);
        let item = self.fresh("item");
        let each = |g: &mut Self, list: String| {
            code![format!("List.iter (fn {item} => "), see(g, item.clone(), &ty.args[0]), format!(") {list}")]
        };
        match &ty.head {
            Head::Fun => {
                let (mut params, mut result) = (Vec::new(), ty);
                while result.head == Head::Fun {
                    params.push(result.args[0].clone());
                    result = &result.args[1];
                }
                let calls = (0..self.rng.u8(1..=2)).map(|_| {
                    let call = applied(name, self.parts(&params, 3)).typed(result.clone());
                    self.observe(call, depth)
                });
                code!["(", Code::join(calls, "; "), ")"]
            }
            Head::Ref => see(self, format!("!{name}"), &ty.args[0]).into(),
            Head::List => each(self, name.to_owned()),
            Head::Kit(kit) => each(self, format!("({kit}.results {name})")),
            Head::Array => each(self, format!("(List.map (Array.get {name}) (List.range 0 (Array.length {name})))")),
            Head::Record(fields) => {
                let fields = fields.iter().zip(&ty.args).map(|(field, ty)| see(self, format!("{name}.{field}"), ty));
                code!["(", Code::join(fields, "; "), ")"]
            }
            Head::Any if self.own.effects => {
                format!("(println {name}; try println ({name} 1) catch TypeError _ => () end)").into()
            }
            Head::Tuple | Head::Option | Head::Data { .. } => self.scoped(1, |g| {
                let first = g.scope.len();
                let pattern = g.refutable(ty, 0);
                let mut code = code![format!("(println {name}; case {name} of {pattern} => (()")];
                for variable in g.scope.split_off(first) {
                    code = code![code, "; ", see(g, variable.name, &variable.ty)];
                }
                code![code, ") | _ => () end)"]
            }),
            _ => format!("println {name}").into(),
        }
    }
}
