//! Random edits, for testing incremental builds.

use fastrand::Rng;

use crate::code::{Code, Expr, code};
use crate::program::Program;
use crate::recipe::Language;
use crate::sml;
use crate::ty::Head;

impl Program {
    /// Changes one module. The program still compiles, though it may now raise where it did not.
    pub fn edit(&mut self, seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let (needed, is_sml) = (self.needed(), self.language() == Language::Sml);
        let decls = &mut self.modules[needed[rng.usize(..needed.len())]].decls;
        let at = rng.usize(..=decls.len());
        let editable = |(i, decl): (usize, &Code)| {
            // A count bounds a recursion, and a `do` is of no interest to other modules.
            let exprs = if decl.to_string().starts_with("do ") { Vec::new() } else { decl.descendants() };
            let exprs = exprs.into_iter().enumerate().filter(|(_, expr)| expr.ty.head != Head::Count);
            exprs.map(|(j, expr)| (i, j, expr.clone())).collect::<Vec<_>>()
        };
        let exprs: Vec<_> = decls.iter().enumerate().flat_map(editable).collect();
        match (rng.u8(..10), rng.choice(exprs)) {
            (0, _) if is_sml => decls.insert(at, "(* A comment moves the lines below it. *)".into()),
            (0, _) => decls.insert(at, "# A comment moves the lines below it.".into()),
            (1, _) | (_, None) => decls.insert(at, format!("fun added{} x = fn y => (x, y)", rng.u32(..)).into()),
            (roll, Some((i, j, old))) if is_sml => decls[i].replace(j, edited_sml(roll, old)),
            (roll, Some((i, j, old))) => {
                let new = match (roll, &old.ty.head) {
                    (2, _) => code!["(println \"edited\"; ", old, ")"],
                    (3, _) => code!["Base.hide ", old],
                    (4, Head::Int | Head::Any) => "2.5".into(),
                    (4, Head::Float) => "2".into(),
                    (_, Head::Int) => code![old, " + 1"],
                    (_, Head::Bool) => code!["not ", old],
                    (5 | 6, Head::Fun) => code!["let edited = ", old, " in fn x => (println \"called\"; edited x)"],
                    _ => old.ty.simplest().into(),
                };
                decls[i].replace(j, new);
            }
        }
    }
}

fn edited_sml(roll: u8, old: Expr) -> Code {
    let (ty, simplest) = (sml::written(&old.ty), sml::simplest(&old.ty));
    match (roll, &old.ty.head) {
        (2, _) => code!["(print \"edited\"; ", old, ")"],
        (3, _) => code!["Base.hide ", old],
        (4..7, Head::Fun) => code!["(fn x => (print \"called\"; x)) o ", old],
        (4..7, _) if old.ty.fits('M') => code![old, " + ", simplest],
        _ => format!("{simplest} : {ty}").into(),
    }
}
