//! The types of `_import`, `_export`, `_address` and `_symbol`, which must be ones that C can have.

use modc_plugin::Foreign;
use modc_plugin::limits::MAX_ARITY;
use modc_source::report::quote;

use super::Checker;
use crate::env::{Access, Status};
use crate::foreign::{Crossing, Hidden, Import, Scalar};
use crate::syntax::ast::{self, ImportKind, Span, TyKind};
use crate::term::{Term, TermKind};
use crate::types::{Base, Head, Type};

const TYPES: &str = "C has `int`, `word` and their sizes of 8, 16, 32 and 64 bits, the reals, `bool`, `char` and \
                     `MLton.Pointer.t`; an argument may also be a string, or an array, a vector or a `ref` of those";

/// A type, with the text that stands for it or for an abbreviation that holds it.
#[derive(Clone, Copy)]
struct Written<'a> {
    ty: &'a Type,
    text: &'a ast::Ty,
}

impl<'a> Written<'a> {
    /// The sides of a function or the fields of a tuple, if it has this head.
    fn parts(self, head: Head) -> Option<Vec<Written<'a>>> {
        let ty = Some(self.ty.without_alias()).filter(|ty| *ty.head() == head)?;
        let text = |index: usize| match &self.text.kind {
            TyKind::Function(from, to) => [&**from, &**to][index],
            TyKind::Tuple(parts) => &parts[index],
            _ => self.text,
        };
        Some(ty.args().iter().enumerate().map(|(index, ty)| Written { ty, text: text(index) }).collect())
    }

    fn pair(self, head: Head) -> Option<[Written<'a>; 2]> {
        self.parts(head)?.try_into().ok()
    }

    fn is_unit(self) -> bool {
        self.parts(Head::Tuple).is_some_and(|fields| fields.is_empty())
    }
}

fn has_error(ty: &Type, depth: u32) -> bool {
    let ty = ty.without_alias();
    *ty.head() == Head::Error || depth > 0 && ty.args().iter().any(|arg| has_error(arg, depth - 1))
}

impl Checker<'_, '_> {
    /// `ty` is what the annotation means.
    pub(super) fn import(&mut self, import: &ast::Import, ty: &Type, span: Span) -> TermKind {
        let named = |import, ty: &Type| TermKind::Use(Access::Import(import), ty.clone(), Status::Variable);
        let applied = |import, (from, to): (Type, &Type), argument| {
            let function = Term { kind: named(import, &Type::function(from, to.clone())), span };
            TermKind::Apply(Box::new(function), vec![Term { kind: argument, span }])
        };
        let address = |import, ty: &Type| applied(import, (Type::tuple([]), ty), TermKind::Record(Vec::new()));
        let (whole, pointer) = (Written { ty, text: &import.ty }, Base::Pointer.ty());
        let mut checked = || {
            let written = if import.name.is_some() { whole } else { self.after_pointer(whole)? };
            Some(match (import.kind, &import.name) {
                (ImportKind::Function { is_pure, is_reentrant }, name) => {
                    named(self.function_of_c(name, written, is_pure, is_reentrant)?, ty)
                }
                (ImportKind::Export { is_public }, name) => {
                    let [export, definition] = self.function_for_c(name.as_ref()?, written, is_public)?;
                    applied(export, (pointer.clone(), ty), address(definition, &pointer))
                }
                (ImportKind::Address, name) => {
                    self.pointer(written)?;
                    address(self.address_of(name.as_ref()?, None)?, ty)
                }
                (ImportKind::Variable { .. }, None) => named(Import::Variable(self.variable_of_c(written)?), ty),
                (ImportKind::Variable { defines, is_public }, Some(name)) => {
                    let scalar = self.variable_of_c(written)?;
                    let symbol = self.address_of(name, defines.then_some((scalar, is_public)))?;
                    applied(Import::Variable(scalar), (pointer.clone(), ty), address(symbol, &pointer))
                }
            })
        };
        checked().unwrap_or_else(|| TermKind::Use(Access::Absent, ty.clone(), Status::Variable))
    }

    /// Reports a type, unless it has been reported already.
    fn refuse<T>(&mut self, written: Written<'_>, message: &str, help: Option<&str>) -> Option<T> {
        if !has_error(written.ty, 2) {
            let error = self.error(written.text.span, message.to_owned());
            if let Some(help) = help {
                error.help(help);
            }
        }
        None
    }

    fn pointer(&mut self, written: Written<'_>) -> Option<()> {
        let is_pointer = Scalar::of(written.ty) == Some(Scalar::POINTER);
        if is_pointer {
            Some(())
        } else {
            self.refuse(written, "an address must have the type `MLton.Pointer.t`", None)
        }
    }

    /// What is left of a type after `MLton.Pointer.t ->`.
    fn after_pointer<'t>(&mut self, written: Written<'t>) -> Option<Written<'t>> {
        let Some([address, rest]) = written.pair(Head::Function) else {
            return self.refuse(written, "after `*` the type must begin with `MLton.Pointer.t ->`", None);
        };
        self.pointer(address).map(|()| rest)
    }

    /// A variable that the program defines comes with its type, and whether it is public.
    fn address_of(&mut self, name: &ast::Ident, defined: Option<(Scalar, bool)>) -> Option<Import> {
        let import = match defined {
            Some((ty, is_public)) => Import::allocated(&name.name, ty, is_public),
            None => Foreign::address(&name.name).ok().map(Import::address),
        };
        import.or_else(|| self.misnamed(name, "symbol that a program may use"))
    }

    fn misnamed<T>(&mut self, name: &ast::Ident, what: &str) -> Option<T> {
        self.error(name.span, format!("{} is not the name of a C {what}", quote(&name.name)));
        None
    }

    fn variable_of_c(&mut self, written: Written<'_>) -> Option<Scalar> {
        let sides = written.pair(Head::Tuple).map(|pair| pair.map(|it| it.pair(Head::Function)));
        let (got, set) = match sides {
            Some([Some([from, got]), Some([set, to])]) if from.is_unit() && to.is_unit() => (got, set),
            _ => return self.refuse(written, "the type of a `_symbol` must be `(unit -> t) * (t -> unit)`", None),
        };
        let Some(scalar) = Scalar::of(got.ty) else {
            return self.refuse(got, "a C variable cannot hold a value of this type", Some(TYPES));
        };
        if Scalar::of(set.ty) != Some(scalar) {
            return self.refuse(set, "the setter must take the type that the getter gives", None);
        }
        Some(scalar)
    }

    fn function_of_c(
        &mut self,
        name: &Option<ast::Ident>,
        written: Written<'_>,
        is_pure: bool,
        is_reentrant: bool,
    ) -> Option<Import> {
        let (params, result) = match (written.pair(Head::Function), Hidden::of(written.ty)) {
            (Some([from, to]), _) => self.sides_in_c(from, to)?,
            (None, Some(Hidden::Function(params, result))) if params.len() <= MAX_ARITY => (params.to_vec(), result),
            _ => return self.refuse(written, "the type of an `_import` must be that of a function", None),
        };
        Import::call(name.as_ref().map(|it| it.name.as_str()), params, result, is_pure, is_reentrant)
            .or_else(|| self.misnamed(name.as_ref()?, "function that a program may call"))
    }

    fn function_for_c(&mut self, name: &ast::Ident, written: Written<'_>, is_public: bool) -> Option<[Import; 2]> {
        const FORM: &str = "the type of an `_export` must be `(a -> r) -> unit`";
        const POINTER: &str =
            "C has no objects of the heap to pass; take an `MLton.Pointer.t`, and copy what it points to";
        let Some([function, _]) = written.pair(Head::Function).filter(|[_, to]| to.is_unit()) else {
            return self.refuse(written, FORM, None);
        };
        let (params, result) = match (function.pair(Head::Function), Hidden::of(function.ty)) {
            (Some([from, to]), _) => {
                let params = from.parts(Head::Tuple).unwrap_or_else(|| vec![from]);
                let params: Vec<_> = params.into_iter().map(|param| (param, Crossing::of(param.ty))).collect();
                let result = Crossing::of(to.ty);
                if result.is_none() && !to.is_unit() {
                    return self.refuse(to, "an exported function cannot give a value of this type", Some(TYPES));
                }
                (params, result)
            }
            (None, Some(Hidden::Function(params, result))) => {
                (params.iter().map(|param| (function, Some(*param))).collect(), result.map(Crossing::Scalar))
            }
            _ => return self.refuse(function, FORM, None),
        };
        let scalar = |(param, crossing): (Written<'_>, _)| {
            let help = match crossing {
                Some(Crossing::Scalar(scalar)) => return Some(scalar),
                Some(_) => POINTER,
                None if param.is_unit() => "`unit` can only be the whole argument",
                None => TYPES,
            };
            self.refuse(param, "an exported function cannot take a value of this type", Some(help))
        };
        let params = params.into_iter().map(scalar).collect::<Option<_>>()?;
        Import::export(&name.name, params, result, is_public)
            .or_else(|| self.misnamed(name, "function that a program may define"))
    }

    fn sides_in_c(&mut self, from: Written<'_>, to: Written<'_>) -> Option<(Vec<Crossing>, Option<Scalar>)> {
        let params = from.parts(Head::Tuple).unwrap_or_else(|| vec![from]);
        let crossing = |param: &Written<'_>| {
            let help = if param.is_unit() { "`unit` can only be the whole argument" } else { TYPES };
            Crossing::of(param.ty)
                .or_else(|| self.refuse(*param, "a C function cannot take a value of this type", Some(help)))
        };
        let params: Vec<_> = params.iter().map(crossing).collect();
        let result = match Crossing::of(to.ty) {
            None if to.is_unit() => None,
            Some(Crossing::Scalar(scalar)) => Some(scalar),
            other => {
                let help = other.map_or(TYPES, |_| "take the result as a pointer, and copy what it points to");
                return self.refuse(to, "a C function cannot give a value of this type", Some(help));
            }
        };
        if params.len() > MAX_ARITY {
            let message = format!("this has {} parameters, but the limit is {MAX_ARITY}", params.len());
            return self.refuse(from, &message, None);
        }
        Some((params.into_iter().collect::<Option<_>>()?, result))
    }
}
