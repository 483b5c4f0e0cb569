//! The places where a string [may stand for a vector](crate::types::Inference::coerce) of characters, or the reverse.

use std::sync::Arc;

use super::Checker;
use crate::default_types::{Conversion, Side};
use crate::env::{Access, Converted};
use crate::syntax::ast::{Exp, Span};
use crate::term::{Pattern, Term, TermKind};
use crate::types::{Base, Type};

impl Checker<'_, '_> {
    /// Unifies two types, or else coerces one to the other. The library never needs that, so there it would be a slip.
    pub(super) fn coercion(&mut self, wanted: &Type, found: &Type) -> Option<Conversion> {
        match self.types.unify(wanted, found) {
            Ok(()) => Some(Conversion::Same),
            Err(_) if self.imports.in_library => None,
            Err(_) => self.types.coerce(wanted, found),
        }
    }

    /// Like [`Checker::expect`], for a term that can be coerced.
    pub(super) fn fit(
        &mut self,
        term: &mut Term,
        exp: &Exp,
        wanted: &Type,
        found: &Type,
        what: impl FnOnce() -> String,
    ) -> bool {
        match self.coercion(wanted, found) {
            None => return self.expect_of(Some(exp), exp.span, [wanted, found], what),
            Some(Conversion::Same) => {}
            Some(conversion) => term.kind = TermKind::Coerced(Box::new(take(term)), conversion),
        }
        true
    }

    /// Makes a pattern of the type `own` match values of the type `ty`.
    pub(super) fn fit_pattern(
        &mut self,
        span: Span,
        ty: &Type,
        own: &Type,
        check: impl FnOnce(&mut Self) -> Pattern,
    ) -> Pattern {
        let conversion = self.coercion(own, ty).unwrap_or_else(|| {
            self.expect_pattern(span, ty, own);
            Conversion::Same
        });
        let pattern = check(self);
        if conversion == Conversion::Same {
            return pattern;
        }
        // It is matched as the argument of a converted constructor is.
        let conversion = Conversion::Function(Arc::new([conversion, Conversion::Same]));
        Pattern::Converted(conversion, Side::Library, span, Box::new(pattern))
    }
}

fn take(term: &mut Term) -> Term {
    Term { kind: std::mem::replace(&mut term.kind, TermKind::Record(Vec::new())), span: term.span }
}

/// Turns `Vector.sub (s, i)` into `String.sub (s, i)` and so on, since a copy for each would make a loop quadratic.
pub(crate) fn read_in_place(function: &mut Term, argument: &mut Term) {
    let TermKind::Use(access, ty, _) = &mut function.kind else { return };
    let sequence = match argument {
        Term { kind: TermKind::Record(fields), .. } => match &mut fields[..] {
            [(0, first), _] => first,
            _ => return,
        },
        whole => whole,
    };
    if let TermKind::Coerced(inner, Conversion::Text(Base::String, _)) = &mut sequence.kind
        && let Some(twin) = twin(access)
    {
        // The type is no longer true, and without one nothing is promised.
        (*access, *ty) = (twin, Type::error());
        *sequence = take(inner);
    }
}

/// What reads a vector as this reads a string, or the reverse.
fn twin(access: &Access) -> Option<Access> {
    let name = match access {
        Access::Primitive(name) => name,
        Access::Converted(outer) if let Conversion::Function(sides) = &outer.conversion => {
            // Only the index and the length may be converted, not the sequence.
            let sequence = if let Conversion::Record(fields) = &sides[0] { &fields[0] } else { &sides[0] };
            let access = twin(&outer.access).filter(|_| *sequence == Conversion::Same)?;
            return Some(Access::Converted(Arc::new(Converted { access, ..Converted::clone(outer) })));
        }
        _ => return None,
    };
    Some(Access::Primitive(
        match name.as_str() {
            "array_length" => "string_length",
            "array_get" => "string_get",
            "string_length" => "array_length",
            "string_get" | "bytes_get" => "array_get",
            _ => return None,
        }
        .into(),
    ))
}
