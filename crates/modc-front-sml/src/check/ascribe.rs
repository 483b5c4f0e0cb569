//! Signature matching (section 5.6 of the Definition).
//!
//! The structure's types give a realisation of those that the signature binds. Each specification, so realised, is then
//! checked against the structure, and the result takes its types from the signature and its values from the structure.

use std::sync::Arc;

use modc_ir::Constructor;
use modc_ir::report::{count, quote};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::{Checker, TyconKind, explain};
use crate::Namespace;
use crate::default_types::Side;
use crate::env::{Access, Con, Env, Passing, Signature, Status, TypeDef, Value};
use crate::foreign::Hidden;
use crate::syntax::ast::Span;
use crate::types::{Equality, Head, Realisation, Representation, Tycon, TyconInfo, Type};

struct Matching {
    span: Span,
    /// The bound types that have not been found yet.
    open: FxHashSet<u64>,
    actual: Realisation,
    /// What the result has in their place, if it hides any of them.
    opaque: Option<Realisation>,
}

fn always_admits_equality(ty: &Type) -> bool {
    let ty = ty.without_alias();
    ty.tycon().is_some_and(|tycon| tycon.equality() == Equality::Always)
        || ty.is_record() && ty.args().iter().all(always_admits_equality)
}

impl Checker<'_, '_> {
    pub(super) fn ascribe(&mut self, actual: &Env, signature: &Signature, is_opaque: bool, span: Span) -> Arc<Env> {
        let mut matching = self.begin_matching(actual, signature, span);
        matching.opaque = is_opaque.then(|| self.abstraction(signature, Some(&matching.actual)));
        Arc::new(self.thin(&signature.env, actual, "", &mut matching))
    }

    /// Ascribes a functor's argument. That is transparent, except for a type that ignores a parameter, such as
    /// `type 'a t = int`: inference in the body must still learn `'a` from `'a t`, as it did at the declaration. Such a
    /// type gets a stand-in, and the realisation leads from the stand-ins back to the types.
    pub(super) fn ascribe_argument(&mut self, actual: &Env, signature: &Signature, span: Span) -> (Env, Realisation) {
        let mut matching = self.begin_matching(actual, signature, span);
        let (mut shown, mut stand_ins) = (Realisation::default(), Realisation::default());
        for old in &signature.bound {
            let function = matching.actual.get(old).cloned().unwrap_or_else(Type::error);
            if *function.head() == Head::Error || function.uses_parameters(old.arity) {
                shown.insert(old, function);
            } else {
                let kind = TyconKind::StandIn(self.types.representation(&function));
                let new = self.new_tycon(self.path_to(&old.name), old.arity, old.equality(), kind);
                Hidden::of(&function).into_iter().for_each(|it| _ = new.hidden.set(it));
                shown.insert(old, new.as_function());
                stand_ins.insert(&new, function);
            }
        }
        matching.opaque = (!stand_ins.is_empty()).then_some(shown);
        (self.thin(&signature.env, actual, "", &mut matching), stand_ins)
    }

    /// Finds the structure's types for those that the signature binds.
    fn begin_matching(&mut self, actual: &Env, signature: &Signature, span: Span) -> Matching {
        let open = signature.bound.iter().map(|tycon| tycon.id).collect();
        let mut matching = Matching { span, open, actual: Realisation::default(), opaque: None };
        self.find_types(&signature.env, actual, "", &mut matching);
        for missing in signature.bound.iter().filter(|tycon| matching.open.contains(&tycon.id)) {
            matching.actual.insert(missing, Type::error());
        }
        matching
    }

    /// A structure of which nothing is known but its signature.
    pub(super) fn abstract_instance(&mut self, signature: &Signature) -> Arc<Env> {
        let mut env = signature.env.realise(&mut self.abstraction(signature, None));
        self.tell_exceptions_apart(&mut env);
        Arc::new(env)
    }

    /// Two structures of one signature need not have the same exceptions, so a match may name those of both.
    fn tell_exceptions_apart(&mut self, env: &mut Env) {
        for value in env.values.values_mut() {
            if let Access::Constructor(Con::Exception(variant, _)) = &mut value.access {
                let identity = self.unique_name("specified exception", &variant.name);
                let fields = variant.argument.map_or(0, Passing::width) as u32;
                variant.constructor = Some(Constructor::new(&identity, 0, variant.name.clone(), fields));
            }
        }
        env.structures.values_mut().for_each(|inner| self.tell_exceptions_apart(Arc::make_mut(inner)));
    }

    /// A new type for each that the signature binds.
    fn abstraction(&mut self, signature: &Signature, actual: Option<&Realisation>) -> Realisation {
        let mut realisation = Realisation::default();
        for old in &signature.bound {
            let hidden = actual.and_then(|actual| actual.get(old));
            let kind = TyconKind::Rigid(hidden.map_or(Representation::Any, |ty| self.types.representation(ty)));
            // The Basis says that `Array2.array` admits equality whatever it holds, which no signature can.
            let is_by_identity = self.imports.in_library
                && old.equality() == Equality::IfArguments
                && hidden.is_some_and(|ty| always_admits_equality(self.types.resolve(ty)));
            let equality = if is_by_identity { Equality::Always } else { old.equality() };
            let new = self.new_tycon(self.path_to(&old.name), old.arity, equality, kind);
            hidden.and_then(Hidden::of).into_iter().for_each(|it| _ = new.hidden.set(it));
            realisation.insert(old, new.as_function());
        }
        realisation
    }

    fn mismatch(&mut self, span: Span, complaint: String) -> modc_ir::report::Reported<'_> {
        self.error(span, format!("the structure does not match the signature: {complaint}"))
    }

    fn find_types(&mut self, wanted: &Env, actual: &Env, prefix: &str, matching: &mut Matching) {
        // An abbreviation of a type in a substructure comes after that substructure.
        for (name, inner) in &wanted.structures {
            if let Some(actual) = actual.structures.get(name) {
                self.find_types(inner, actual, &format!("{prefix}{name}."), matching);
            }
        }
        for (name, specified) in &wanted.types {
            let found = actual.types.get(name).filter(|found| found.arity == specified.arity);
            let (Some(tycon), Some(found)) = (specified.as_tycon(), found) else { continue };
            if !matching.open.remove(&tycon.id) {
                continue;
            }
            if tycon.equality() != Equality::Never && !self.types.admits_equality(&found.body) {
                let (path, shown) = (quote(&format!("{prefix}{name}")), self.printer().ty(found.body.without_alias()));
                self.mismatch(matching.span, format!("the type {path} must admit equality, but it is {shown}"));
            }
            matching.actual.insert(tycon, found.body.clone());
        }
    }

    fn thin(&mut self, wanted: &Env, actual: &Env, prefix: &str, matching: &mut Matching) -> Env {
        let mut result = Env { is_partial: wanted.is_partial, ..Env::default() };
        let path = |name: &str| quote(&format!("{prefix}{name}"));
        let lack = |this: &mut Self, span: Span, noun: &str, name: &str| {
            if !actual.is_partial && !this.imports.excuse_missing() {
                this.mismatch(span, format!("it has no {noun} {}", path(name)));
            }
        };
        for (name, specified) in &wanted.types {
            match actual.types.get(name) {
                Some(found) => self.match_type(specified, found, || path(name), matching),
                None => lack(self, matching.span, "type", name),
            }
        }
        for (name, inner) in &wanted.structures {
            let found = actual.structures.get(name).cloned().unwrap_or_else(|| {
                lack(self, matching.span, "structure", name);
                Env::partial()
            });
            result
                .structures
                .insert(name.clone(), Arc::new(self.thin(inner, &found, &format!("{prefix}{name}."), matching)));
        }
        result.values.reserve(wanted.values.len());
        for (name, specified) in &wanted.values {
            let mut value = specified.realise(&mut matching.actual);
            let mut access = None;
            match actual.values.get(name) {
                Some(found) => access = self.match_value(&value, found, || path(name), matching.span),
                None => lack(self, matching.span, noun(specified.status), name),
            }
            if let Some(opaque) = &mut matching.opaque {
                value = specified.realise(opaque);
            }
            result.values.insert(name.clone(), Value { access: access.unwrap_or(value.access), ..value });
        }
        for (name, specified) in &wanted.types {
            let body = matching.opaque.as_mut().unwrap_or(&mut matching.actual).apply(&specified.body);
            let constructors = specified.constructors.iter().filter_map(|(name, _)| result.values.get_key_value(name));
            let constructors = constructors.map(|(name, value)| (name.clone(), value.clone())).collect();
            result.types.insert(name.clone(), TypeDef { arity: specified.arity, body, constructors });
        }
        for (key @ (namespace, name), &definition) in &actual.definitions {
            match namespace {
                _ if wanted.find(*namespace, name).is_none() => {}
                // The signature cannot do without it.
                Namespace::Type => self.uses.mark(Some(definition)),
                _ => _ = result.definitions.insert(key.clone(), definition),
            }
        }
        result
    }

    fn match_type(&mut self, specified: &TypeDef, found: &TypeDef, path: impl Fn() -> String, matching: &mut Matching) {
        let wanted = matching.actual.apply(&specified.body);
        let names =
            |definition: &TypeDef| definition.constructors.iter().map(|it| it.0.clone()).collect::<FxHashSet<_>>();
        let complaint = if *found.body.head() == Head::Error {
            return;
        } else if specified.arity != found.arity {
            format!("should take {}, but takes {}", count(specified.arity, "argument"), found.arity)
        } else if self.types.unify(&wanted, &found.body).is_err() {
            // As variables, the parameters get the same names on both sides.
            let parameters: Vec<Type> = (0..found.arity).map(|_| self.types.fresh()).collect();
            let mut printer = self.printer();
            let [should, is] = [&wanted, &found.body].map(|ty| printer.ty(&ty.without_alias().substitute(&parameters)));
            format!("should be {should}, but is {is}")
        } else if specified.constructors.is_empty() {
            return;
        } else if found.constructors.is_empty() {
            "should be a datatype".into()
        } else {
            let (wanted, has) = (names(specified), names(found));
            match wanted.symmetric_difference(&has).min() {
                Some(name) if has.contains(name) => format!("has a constructor {} that is not specified", quote(name)),
                Some(name) => format!("has no constructor {}", quote(name)),
                None => return,
            }
        };
        self.mismatch(matching.span, format!("the type {} {complaint}", path()));
    }

    /// Gives the value's access, if it is of the right sort.
    fn match_value(&mut self, wanted: &Value, found: &Value, path: impl Fn() -> String, span: Span) -> Option<Access> {
        if wanted.status != Status::Variable && wanted.status != found.status {
            self.mismatch(span, format!("{} is not declared as the {} that is specified", path(), noun(wanted.status)));
            return None;
        }
        if let Access::Overloaded(..) = found.access {
            self.mismatch(span, format!("{} is overloaded, which a signature cannot specify", path()));
            return None;
        }
        let arbitrary: Vec<Type> = wanted.scheme.parameters.iter().map(|equality| self.arbitrary(*equality)).collect();
        let instance = self.instantiate(&found.scheme, span);
        let specified = wanted.scheme.ty.substitute(&arbitrary);
        if let Err(clash) = self.types.unify(&specified, &instance) {
            // An operator is lowered by the type of its use, which must therefore be its own.
            if !matches!(found.access, Access::Operator(_))
                && let Some(conversion) = self.coercion(&specified, &instance)
            {
                return Some(conversion.around(&found.access, Side::Library));
            }
            let mut printer = self.printer();
            let (should, has) = (printer.scheme(&wanted.scheme), printer.scheme(&found.scheme));
            let help = match explain(&mut printer, &clash) {
                Some(help) if help.contains(ARBITRARY) => {
                    Some("its type is less general than the specified one".into())
                }
                help => help,
            };
            self.mismatch(span, format!("{} should have type {should}, but has type {has}", path())).maybe_help(help);
            return None;
        }
        Some(found.access.clone())
    }

    /// A type of which nothing is known, to stand for a variable of a specification.
    fn arbitrary(&mut self, has_equality: bool) -> Type {
        let (born, equality) = (self.types.tick(), if has_equality { Equality::Always } else { Equality::Never });
        let info = TyconInfo {
            id: u64::MAX - u64::from(born),
            name: SmolStr::new_static(ARBITRARY),
            arity: 0,
            representation: Representation::Any.into(),
            hidden: Default::default(),
            is_flexible: false,
            born,
            equality: equality.into(),
        };
        Tycon::new(info).as_function()
    }
}

const ARBITRARY: &str = "<any type>";

fn noun(status: Status) -> &'static str {
    match status {
        Status::Variable => "value",
        Status::Constructor => "constructor",
        Status::Exception => "exception",
    }
}
