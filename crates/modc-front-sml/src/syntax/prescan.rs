//! Tells from a file's tokens alone which modules it declares and names, so that files can be checked side by side.
//!
//! Parsing would need the fixities of earlier files. A wrong prescan only costs time, since checking has the last word.

use rustc_hash::FxHashSet;

use super::ast::Symbol;
use crate::lexer::token::{Kind, Token};
use crate::lexer::{self, Lexed};
use crate::{Dialect, Namespace};

pub struct Prescan {
    /// It is `None` if the file may declare anything but structures, signatures and functors.
    pub declares: Option<Vec<(Namespace, Symbol)>>,
    /// The names that may be those of other files' structures, signatures or functors.
    pub mentions: Vec<Symbol>,
}

pub fn prescan(source: &str, dialect: Dialect) -> Prescan {
    let Lexed { tokens, .. } = lexer::lex(source, dialect);
    let text = |token: &Token| &source[token.span.range()];
    let names = tokens.iter().filter(|token| matches!(token.kind, Kind::Name | Kind::Long));
    let mentions: FxHashSet<&str> = names.filter_map(|token| text(token).split('.').next()).collect();
    let declares = declared(&tokens).map(|all| all.into_iter().map(|(space, it)| (space, text(it).into())).collect());
    Prescan { declares, mentions: mentions.into_iter().map(Symbol::new).collect() }
}

fn declared(tokens: &[Token]) -> Option<Vec<(Namespace, &Token)>> {
    use Kind::*;
    // How many brackets are open that hide their declarations. The first part of a `local` is such a one.
    let (mut depth, mut in_local) = (0_usize, false);
    let (mut found, mut namespace, mut before) = (Vec::new(), None, Semicolon);
    for (index, token) in tokens.iter().enumerate() {
        let next = |ahead: usize| tokens.get(index + ahead).map(|token| token.kind);
        match token.kind {
            Local if depth == 0 => (depth, in_local) = (1, true),
            In if depth == 1 && in_local => (depth, in_local) = (0, false),
            Abstype if depth == 0 => return None,
            Let | Local | Struct | Sig | Abstype | OpenParen if depth > 0 || before != Semicolon => depth += 1,
            End | CloseParen => depth = depth.saturating_sub(1),
            _ if depth > 0 => {}
            Structure => namespace = Some(Namespace::Structure),
            Signature => namespace = Some(Namespace::Signature),
            Functor => namespace = Some(Namespace::Functor),
            Name if matches!(before, Structure | Signature | Functor | And) => found.push((namespace?, token)),
            Type if matches!(before, Where | And) && namespace.is_some() => {}
            Val => match (next(1)?, next(2)?) {
                (Underscore, Equals) | (OpenParen, CloseParen) => namespace = None,
                _ => return None,
            },
            And if namespace.is_none() => return None,
            Semicolon | EndOfFile => {}
            // An expression declares `it`.
            kind if kind.begins_declaration() || before == Semicolon => return None,
            _ => {}
        }
        before = token.kind;
    }
    Some(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn declares(source: &str) -> Option<String> {
        let names = prescan(source, Dialect::default()).declares?;
        Some(names.iter().map(|(space, name)| format!("{space:?} {name}")).collect::<Vec<_>>().join(", "))
    }

    #[test]
    fn only_the_modules_at_the_top_level_are_declared() {
        let source = "signature S = sig type t structure X : T end where type t = int and type u = int and R = S;
            local structure Hidden = struct end fun f x = let in x end in structure A = F (val x = 1) and B = A end
            functor G (X : S) :> S = let structure C = X in C end val _ = print (A.name) val () = ()";
        let expected = "Signature S, Signature R, Structure A, Structure B, Functor G";
        assert_eq!(declares(source).as_deref(), Some(expected));
    }

    #[test]
    fn a_declaration_of_the_core_leaves_it_open() {
        for source in
            ["open List", "val x = 1", "structure A = B; (A.run ())", "val _ = 1 and x = 2", "infix ++", "f 1"]
        {
            assert_eq!(declares(source), None, "{source}");
        }
    }
}
