//! The type of an `_import`, which must be one that C can have.

use modc_abi::value::MAX_ARITY;
use modc_ir::report::quote;

use super::Checker;
use crate::foreign::{Crossing, Import};
use crate::syntax::ast::{self, Span, TyKind};
use crate::types::{Head, Type};

const TYPES: &str =
    "C takes integers and words of 8, 16, 32 or 64 bits, reals, pointers, `bool`, `char`, strings and bytes";

impl Checker<'_, '_> {
    /// `ty` is what the annotation means. Gives `None` after an error.
    pub(super) fn import(&mut self, import: &ast::Import, ty: &Type) -> Option<Import> {
        let ty = ty.without_alias();
        let (Head::Function, [from, to]) = (ty.head(), ty.args()) else {
            if *ty.head() != Head::Error {
                self.error(import.ty.span, "the type of an `_import` must be that of a function".to_owned());
            }
            return None;
        };
        // An abbreviation hides where the parts are written.
        let (from_written, to_written) = match &import.ty.kind {
            TyKind::Function(from, to) => (&**from, &**to),
            _ => (&import.ty, &import.ty),
        };
        let from = from.without_alias();
        let parts = if *from.head() == Head::Tuple { from.args() } else { std::slice::from_ref(from) };
        let place = |index: usize| match &from_written.kind {
            TyKind::Tuple(parts) => parts[index].span,
            _ => from_written.span,
        };
        let params: Vec<_> = (parts.iter().enumerate())
            .map(|(index, part)| self.crossing(part, place(index), Crossing::VOID, "take"))
            .collect();
        let result = self.crossing(to, to_written.span, Crossing::BUFFER, "give");
        if params.len() > MAX_ARITY {
            self.error(
                from_written.span,
                format!("this has {} parameters, but the limit is {MAX_ARITY}", params.len()),
            );
            return None;
        }
        let made = Import::new(&import.name.name, params.into_iter().collect::<Option<_>>()?, result?, import.is_pure);
        if made.is_none() {
            let name = quote(&import.name.name);
            self.error(import.name.span, format!("{name} is not the name of a C function that a program may call"));
        }
        made
    }

    fn crossing(&mut self, ty: &Type, span: Span, refused: Crossing, verb: &str) -> Option<Crossing> {
        let crossing = Crossing::of(ty.without_alias());
        let help = match crossing {
            Some(crossing) if crossing != refused => return Some(crossing),
            _ if *ty.without_alias().head() == Head::Error => return None,
            Some(Crossing::VOID) => "`unit` can only be the whole argument",
            Some(_) => "take the result as a pointer, and copy what it points to",
            None => TYPES,
        };
        self.error(span, format!("a C function cannot {verb} a value of this type")).help(help);
        None
    }
}
