//! Datatypes and exceptions, declared or specified, and how their values are laid out.

use std::sync::Arc;

use modc_ir::report::quote;
use modc_ir::{Constructor, Name};

use super::lexical::Bound;
use super::lookup::spell;
use super::{Checker, TyconKind};
use crate::env::{Access, Con, Entry, Passing, Status, TypeDef, Value, Variant};
use crate::syntax::ast::{DatatypeBinding, Datatypes, ExceptionBinding, Ident, Path, Symbol, Ty};
use crate::term::{Binding, Local};
use crate::types::{Base, Equality, Representation, Scheme, Tycon, Type};

/// A constructor holds the fields of a record up to this wide itself, and a pointer to a wider one.
const MOST_FIELDS_HELD: usize = 10;

fn passing(argument: &Type) -> Passing {
    match argument.without_alias() {
        ty if ty.is_record() && (2..=MOST_FIELDS_HELD).contains(&ty.args().len()) => {
            Passing::Fields(ty.args().len() as u32)
        }
        _ => Passing::Whole,
    }
}

impl Checker<'_, '_> {
    /// Binds the types and their constructors, and gives the types.
    pub(super) fn datatypes(&mut self, datatypes: &Datatypes, is_specification: bool) -> Vec<Tycon> {
        let mut tycons = Vec::new();
        for DatatypeBinding { tyvars, name, constructors } in &datatypes.bindings {
            let (path, kind) = match constructors.iter().all(|(_, argument)| argument.is_none()) {
                _ if is_specification => (name.name.clone(), TyconKind::Flexible),
                true => (self.path_to(&name.name), TyconKind::Rigid(Representation::Identity)),
                false if constructors.len() == 1 => (self.path_to(&name.name), TyconKind::Wrapper),
                false => (self.path_to(&name.name), TyconKind::Rigid(Representation::Other)),
            };
            let tycon = self.new_tycon(path, tyvars.len(), Equality::IfArguments, kind);
            self.scope.bind(name.name.clone(), Entry::Type(TypeDef::plain(tycon.arity, tycon.as_function())));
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
        for ((binding, tycon), arguments) in datatypes.bindings.iter().zip(&tycons).zip(arguments) {
            let constructors: Arc<[_]> = self.constructors(binding, tycon, arguments).into();
            self.uses.define_constructors(binding.constructors.iter().map(|(name, _)| name), &constructors);
            self.bind_datatype(&binding.name, TypeDef { arity: tycon.arity, body: tycon.as_function(), constructors });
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
    ) -> Vec<(Symbol, Value)> {
        let data = self.unique_name(if tycon.is_flexible { "specified data" } else { "data" }, &tycon.name);
        let variant = |(index, argument): (usize, &Option<Type>)| {
            let name = binding.constructors[index].0.name.clone();
            if argument.is_some() && arguments.len() == 1 {
                return Variant { name, constructor: None, argument: Some(Passing::Whole) };
            }
            let fields = match argument {
                Some(ty) if passing(ty) != Passing::Whole => ty.without_alias().args(),
                whole => whole.as_slice(),
            };
            let columns: Vec<_> = fields.iter().map(|ty| self.types.representation(ty).columns()).collect();
            let constructor = Some(Constructor::typed(&data, index as u32, name.clone(), &columns));
            Variant { constructor, name, argument: argument.as_ref().map(passing) }
        };
        let variants: Arc<[Variant]> = arguments.iter().enumerate().map(variant).collect();
        let declare = |(index, argument): (usize, Option<Type>)| {
            let ty = argument.into_iter().fold(tycon.as_function(), |to, from| Type::function(from, to));
            let parameters = binding.tyvars.iter().map(|tyvar| tyvar.name.starts_with("''"));
            let access = Access::Constructor(Con::Data(variants.clone(), index as u32));
            (
                variants[index].name.clone(),
                Value { scheme: Scheme::new(parameters, ty), status: Status::Constructor, access },
            )
        };
        arguments.into_iter().enumerate().map(declare).collect()
    }

    pub(super) fn bind_datatype(&mut self, name: &Ident, definition: TypeDef) {
        for (name, value) in definition.constructors.iter() {
            let (name, definition) = (name.clone(), self.uses.of_constructor(value));
            self.scope.add(Bound { name, entry: Entry::Value(value.clone()), definition });
        }
        self.scope.bind(name.name.clone(), Entry::Type(definition));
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
            entries.push((name, Entry::Value(value)));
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
        let argument = from.as_ref().map(passing);
        let fields = argument.map_or(0, Passing::width) + usize::from(token.is_some());
        let constructor = Some(Constructor::new(identity, 0, name.name.clone(), fields as u32));
        let con = Con::Exception(Variant { name: name.name.clone(), constructor, argument }, token);
        let ty = from.into_iter().fold(Base::Exn.ty(), |to, from| Type::function(from, to));
        Value { scheme: ty.into(), status: Status::Exception, access: Access::Constructor(con) }
    }
}
