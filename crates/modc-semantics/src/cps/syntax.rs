//! Continuation-passing style with a `let` form, and with a choice in place of every conditional.

use modc_ir::{Name, Site};

/// Each is an index into its table in [`Program`].
pub type Var = usize;
pub type LamId = usize;
pub type CallId = usize;

/// What needs no evaluation. All but a variable are also the abstract values.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Exp {
    Lam(LamId),
    Int(i64),
    /// Any value that is no function.
    Data,
    Var(Var),
}

/// `(λ (v₁ … vₙ) call)`
pub struct Lam {
    pub name: String,
    /// The function that it is, or is a partial application of. A continuation has none.
    pub function: Option<Name>,
    pub params: Vec<Var>,
    pub body: CallId,
}

pub enum Call {
    /// `(f e₁ … eₙ)`
    Apply(Exp, Vec<Exp>),
    /// `(let ((v e) …) call)`
    Let(Vec<(Var, Exp)>, CallId),
    /// Any one of these.
    Choose(Vec<CallId>),
    /// The end of the program, and how it came about.
    Stop(&'static str),
}

pub struct Variable {
    pub name: String,
    pub owner: Option<Name>,
}

#[derive(Default)]
pub struct Program {
    pub vars: Vec<Variable>,
    pub lams: Vec<Lam>,
    pub calls: Vec<(Call, Option<Site>)>,
    pub start: CallId,
}

impl Program {
    pub fn show(&self, exp: Exp) -> String {
        match exp {
            Exp::Lam(lam) => self.lams[lam].name.clone(),
            Exp::Int(n) => n.to_string(),
            Exp::Data => "data".to_owned(),
            Exp::Var(var) => self.vars[var].name.clone(),
        }
    }

    /// A call, without those inside it.
    pub fn show_call(&self, call: CallId) -> String {
        match &self.calls[call].0 {
            Call::Apply(f, args) => {
                format!("({})", [f].into_iter().chain(args).map(|e| self.show(*e)).collect::<Vec<_>>().join(" "))
            }
            Call::Let(bindings, _) => {
                let bindings = bindings.iter().map(|(v, e)| format!("({} {})", self.vars[*v].name, self.show(*e)));
                format!("(let ({}) …)", bindings.collect::<Vec<_>>().join(" "))
            }
            Call::Choose(_) => "(choose …)".to_owned(),
            Call::Stop(how) => format!("({how})"),
        }
    }

    pub fn qualified(&self, var: Var) -> String {
        let Variable { name, owner } = &self.vars[var];
        owner.as_ref().map_or_else(|| name.clone(), |owner| format!("{owner}/{name}"))
    }
}
