//! Datatypes and exceptions, declared or specified.

use std::sync::Arc;

use modc_plugin::Name;
use modc_source::report::quote;
use rustc_hash::FxHashMap;

use super::lexical::Bound;
use super::lookup::spell;
use super::state::Hit;
use super::{Checker, TyconKind};
use crate::env::{Access, Con, Datatype, EnvEntry, Source, Status, TypeDef, Value};
use crate::syntax::ast::{DatatypeBinding, Datatypes, ExceptionBinding, Ident, Path, Symbol, Ty};
use crate::term::{Binding, Local};
use crate::types::{
    Base, Dependence, Equality, Memo, Realisation, Representation, Scheme, Tycon, Type, obstacles_to_equality,
};

/// Notes what a functor's argument decides about a group of datatypes in its body, given their constructors' arguments.
///
/// A group that `is_local` to an expression keeps its equality: nothing after an application can name it, and it may
/// mention type variables, which a recipe cannot judge.
fn write_recipes(tycons: &[Tycon], arguments: &[Vec<Option<Type>>], is_local: bool) {
    let indices: FxHashMap<u64, usize> = tycons.iter().map(|tycon| tycon.id).zip(0..).collect();
    let (mut as_anything, mut as_arguments) = (Realisation::default(), Realisation::default());
    for tycon in tycons {
        as_anything.insert(tycon, Type::error());
        as_arguments.insert(tycon, Type::tuple((0..tycon.arity).map(Type::parameter)));
    }
    // For each type: what keeps its own arguments from admitting equality, and which of the group they mention.
    let direct = |arguments: &Vec<Option<Type>>| {
        if is_local {
            return (None, Vec::new());
        }
        let (mut memo, mut mentioned) = (Memo::default(), Vec::new());
        for ty in arguments.iter().flatten() {
            ty.find_flexible(&mut memo, &mut |tycon| mentioned.extend(indices.get(&tycon.id).copied()));
        }
        let own: Vec<Type> = arguments.iter().flatten().map(|ty| as_arguments.apply(ty)).collect();
        (obstacles_to_equality(&own), mentioned)
    };
    let direct: Vec<(Option<Vec<Type>>, Vec<usize>)> = arguments.iter().map(direct).collect();
    let obstacles = |first: usize| {
        let (mut seen, mut work, mut found) = (vec![false; tycons.len()], vec![first], Vec::new());
        while let Some(index) = work.pop() {
            if tycons[index].equality() == Equality::Never && !std::mem::replace(&mut seen[index], true) {
                found.extend(direct[index].0.as_ref()?);
                work.extend(&direct[index].1);
            }
        }
        obstacles_to_equality(found)
    };
    for (index, tycon) in tycons.iter().enumerate() {
        let wraps = if let [Some(argument)] = &arguments[index][..] { Some(as_anything.apply(argument)) } else { None };
        let dependence = Dependence::Data { wraps, equal_if: obstacles(index).unwrap_or_default() };
        dependence.pruned().into_iter().for_each(|dependence| _ = tycon.dependence.set(dependence));
    }
}

impl Checker<'_, '_> {
    /// Binds the types and their constructors, and gives the types.
    pub(super) fn datatypes(&mut self, datatypes: &Datatypes, is_specification: bool) -> Vec<Tycon> {
        let mut tycons = Vec::new();
        for DatatypeBinding { tyvars, name, constructors } in &datatypes.bindings {
            let (path, kind) = match constructors.iter().all(|(_, argument)| argument.is_none()) {
                _ if is_specification => (name.name.clone(), TyconKind::Specified),
                true => (self.path_to(&name.name), TyconKind::Rigid(Representation::Identity)),
                false if constructors.len() == 1 => (self.path_to(&name.name), TyconKind::Wrapper),
                false => (self.path_to(&name.name), TyconKind::Rigid(Representation::Other)),
            };
            let tycon = self.new_tycon(path, tyvars.len(), Equality::IfArguments, kind);
            self.probe_origin([&tycon].into_iter(), name.span, || "declared here".into());
            self.scope.bind(name.name.clone(), EnvEntry::Type(TypeDef::plain(tycon.arity, tycon.as_function())));
            tycons.push(tycon);
        }
        self.abbreviations(&datatypes.withtype);
        let mut arguments: Vec<Vec<Option<Type>>> = Vec::new();
        for DatatypeBinding { tyvars, constructors, .. } in &datatypes.bindings {
            arguments.push(constructors.iter().map(|(_, ty)| ty.as_ref().map(|ty| self.ty_over(tyvars, ty))).collect());
        }
        self.maximise_equality(&tycons, &arguments);
        for (tycon, arguments) in tycons.iter().zip(&arguments) {
            if let [Some(argument)] = &arguments[..] {
                _ = tycon.representation.set(self.types.representation(argument));
            }
        }
        if self.in_functor() && !is_specification {
            write_recipes(&tycons, &arguments, self.depth > 0);
        }
        for ((binding, tycon), arguments) in datatypes.bindings.iter().zip(&tycons).zip(arguments) {
            let constructors: Arc<[_]> = self.constructors(binding, tycon, arguments, is_specification).into();
            self.uses.define_constructors(binding.constructors.iter().map(|(name, _)| name), &constructors);
            for ((name, _), (_, value)) in binding.constructors.iter().zip(&*constructors) {
                self.probe(name.span, |_| Some(Hit::Name(name.name.clone(), EnvEntry::Value(value.clone()), None)));
            }
            self.bind_datatype(&binding.name, TypeDef::new(tycon.arity, tycon.as_function(), constructors));
        }
        tycons
    }

    /// Section 4.9 of the Definition: as many of the types admit equality as can.
    fn maximise_equality(&mut self, tycons: &[Tycon], arguments: &[Vec<Option<Type>>]) {
        let mut admitting: Vec<usize> = (0..tycons.len()).collect();
        loop {
            let before = admitting.len();
            admitting.retain(|&index| {
                let admits = arguments[index].iter().flatten().all(|argument| self.types.admits_equality(argument));
                if !admits {
                    tycons[index].set_equality(Equality::Never);
                }
                admits
            });
            if admitting.len() == before {
                return;
            }
            admitting.reverse();
        }
    }

    fn constructors(
        &mut self,
        binding: &DatatypeBinding,
        tycon: &Tycon,
        arguments: Vec<Option<Type>>,
        is_specification: bool,
    ) -> Vec<(Symbol, Value)> {
        let identity = self.unique_name(if is_specification { "specified data" } else { "data" }, &tycon.name);
        let names = binding.constructors.iter().map(|(name, _)| name.name.clone());
        let datatype = Arc::new(Datatype { identity, constructors: names.zip(arguments).collect() });
        let variants = datatype.variants(&self.types);
        let declare = |((name, argument), index): (&(Symbol, Option<Type>), u32)| {
            let ty = argument.iter().fold(tycon.as_function(), |to, from| Type::function(from.clone(), to));
            let parameters = binding.tyvars.iter().map(|tyvar| tyvar.name.starts_with("''"));
            let con = Con::Data(variants.clone(), index);
            let access = match self.in_functor() && !is_specification {
                true => Access::late(Source::Data(datatype.clone()), Some(con)),
                false => Access::Constructor(con),
            };
            (name.clone(), Value { scheme: Scheme::new(parameters, ty), status: Status::Constructor, access })
        };
        datatype.constructors.iter().zip(0..).map(declare).collect()
    }

    pub(super) fn bind_datatype(&mut self, name: &Ident, definition: TypeDef) {
        for (name, value) in definition.located() {
            let definition = self.uses.of_constructor(&value);
            self.scope.add(Bound { name, entry: EnvEntry::Value(value), definition });
        }
        let entry = EnvEntry::Type(definition);
        self.probe_name(name, &entry);
        self.scope.bind(name.name.clone(), entry);
    }

    /// What `datatype t = datatype path` makes of `t`.
    pub(super) fn replica(&mut self, path: &Path) -> TypeDef {
        self.resolve_type(path).unwrap_or_else(|| {
            self.scope.is_partial = true;
            TypeDef::plain(0, Type::error())
        })
    }

    pub(super) fn exceptions(&mut self, bindings: &[ExceptionBinding], out: &mut Vec<Binding>) {
        let mut entries = Vec::new();
        for binding in bindings {
            let (name, value) = match binding {
                ExceptionBinding::New(name, argument) => {
                    // Outside an expression a declaration runs once, so its constructor is new enough.
                    let token = (self.depth > 0).then(|| self.new_local(name, &Type::error()));
                    out.extend(token.map(Binding::Exception));
                    let identity = self.unique_name("exception", &self.path_to(&name.name));
                    (name, self.exception(name, argument.as_ref(), &identity, token))
                }
                ExceptionBinding::Alias(name, path) => match self.resolve_value(path) {
                    Some(value) if value.status == Status::Exception => (name, value),
                    other => {
                        if other.is_some() {
                            let message =
                                format!("{} is not an exception, so {} cannot be", spell(path), quote(&name.name));
                            self.error(path.span, message);
                        }
                        (name, Value::variable(Type::error().into(), Access::Absent))
                    }
                },
            };
            entries.push((name, EnvEntry::Value(value)));
        }
        entries.into_iter().for_each(|(name, entry)| self.declare(name, entry));
    }

    pub(super) fn exception(
        &mut self,
        name: &Ident,
        argument: Option<&Ty>,
        identity: &Name,
        token: Option<Local>,
    ) -> Value {
        let from = argument.map(|ty| self.ty(ty));
        let con = Con::exception(identity, &name.name, from.as_ref(), token);
        let access = match self.in_functor() {
            true => Access::late(Source::Exception(identity.clone(), from.clone()), Some(con)),
            false => Access::Constructor(con),
        };
        let ty = from.into_iter().fold(Base::Exn.ty(), |to, from| Type::function(from, to));
        Value { scheme: ty.into(), status: Status::Exception, access }
    }
}
