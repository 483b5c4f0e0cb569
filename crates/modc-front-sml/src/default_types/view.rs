//! The library's declarations, as a program with other default types sees them.

use std::sync::Arc;

use smol_str::{SmolStr, format_smolstr};

use super::{Conversion, DefaultTypes, Rounding, Side};
use crate::env::{Env, EnvEntry, Members, Signature, TypeDef, Value};
use crate::types::{Base, Class, Head, Inference, Scheme, Type};
use crate::{Namespace, library};

pub(crate) struct LibraryView<'a> {
    pub defaults: DefaultTypes,
    /// Finds one of the library's structures, as the library has it.
    pub library: &'a mut dyn FnMut(&str) -> Option<Env>,
}

impl LibraryView<'_> {
    /// One of the library's top-level names. A functor stays as it is, and is converted where it is applied.
    pub fn top_level(&mut self, name: &str, entry: EnvEntry) -> EnvEntry {
        let template = library::attributes(entry.namespace(), name).default;
        let (structure, member) = template.and_then(|it| it.split_once('.')).unzip();
        let sized = structure.and_then(|it| self.fill(it)).and_then(|it| (self.library)(&it));
        let member = member.unwrap_or(name);
        match sized.and_then(|sized| sized.find(entry.namespace(), &member.into())).unwrap_or(entry) {
            EnvEntry::Type(it) if Base::of(&it.body) == Some(Base::Real) => {
                EnvEntry::Type(TypeDef::plain(0, self.defaults.real.ty()))
            }
            EnvEntry::Type(definition) => EnvEntry::Type(self.definition(&definition)),
            EnvEntry::Value(value) => EnvEntry::Value(self.value(member, &value)),
            EnvEntry::Structure(env) => {
                let sized = self.sized_name(name).and_then(|sized| (self.library)(&sized));
                EnvEntry::Structure(self.structure(&sized.unwrap_or(env)))
            }
            EnvEntry::Signature(signature) => EnvEntry::Signature(self.signature(&signature)),
            other => other,
        }
    }

    pub fn signature(&mut self, signature: &Arc<Signature>) -> Arc<Signature> {
        match self.differs(&signature.env) {
            true => Arc::new(Signature::new(signature.bound.clone(), self.structure(&signature.env))),
            false => signature.clone(),
        }
    }

    pub fn structure(&mut self, env: &Env) -> Env {
        if !self.differs(env) {
            return env.clone();
        }
        let mut seen = Members { is_partial: env.is_partial(), ..Members::default() };
        for (name, entry) in env.entries() {
            let entry = match entry {
                EnvEntry::Value(value) => EnvEntry::Value(self.value(name, &value)),
                EnvEntry::Type(definition) => EnvEntry::Type(self.definition(&definition)),
                EnvEntry::Structure(inner) => {
                    let sized = self.sized_name(name).and_then(|sized| env.structure(&sized));
                    EnvEntry::Structure(self.structure(&sized.unwrap_or(inner)))
                }
                other => other,
            };
            seen.insert(name.clone(), entry, None);
        }
        seen.into()
    }

    fn differs(&self, env: &Env) -> bool {
        let env = env.members();
        let constructors = env.types.values().flat_map(|it| it.constructors.iter().map(|(_, value)| value));
        let of_values = env.values.values().chain(constructors).map(|value| &value.scheme.ty);
        of_values.chain(env.types.values().map(|it| &it.body)).any(|ty| self.conversion(ty) != Conversion::Same)
            || env.structures.iter().any(|(name, inner)| self.sized_name(name).is_some() || self.differs(inner))
    }

    /// `Int32Array` for `IntArray`, if `int` has 32 bits. A substructure follows the top-level one of its name.
    pub fn sized_name(&self, name: &str) -> Option<SmolStr> {
        self.fill(library::attributes(Namespace::Structure, name).default.filter(|it| !it.contains('.'))?)
    }

    /// Puts the structure of a default type in a template such as `{int}Array`, unless that type is the library's.
    fn fill(&self, template: &str) -> Option<SmolStr> {
        let (before, rest) = template.split_once('{')?;
        let (default, after) = rest.split_once('}')?;
        let base = match default {
            "int" => self.defaults.int,
            "word" => self.defaults.word,
            "real" => self.defaults.real,
            "position" => self.defaults.position()?,
            _ => return None,
        };
        Some(format_smolstr!("{before}{}{after}", base.structure()?))
    }

    fn conversion(&self, ty: &Type) -> Conversion {
        Conversion::of(ty, self.defaults, Rounding::Usual)
    }

    fn definition(&mut self, definition: &TypeDef) -> TypeDef {
        let constructors =
            definition.located().map(|(name, value)| (name.clone(), self.value(&name, &value))).collect();
        TypeDef::new(definition.arity, self.ty(&definition.body), constructors)
    }

    fn value(&mut self, name: &str, value: &Value) -> Value {
        let ty = &value.scheme.ty;
        // A function from `int` to a type of words keeps the low bits.
        let is_word = |ty: &Type| Base::of(ty.without_alias()).is_some_and(|it| Class::WORDS.contains(it));
        let wraps = sides(ty).is_some_and(|[from, to]| Base::of(from) == Some(Base::Int) && is_word(to));
        let rounding = if wraps { Rounding::Wrap } else { Rounding::Clamp };
        let access = match self.exact(name, value).or_else(|| self.on_words(name, value)) {
            Some(exact) if !value.access.is_absent() => exact.access,
            _ => Conversion::of(ty, self.defaults, rounding).around(&value.access, Side::Library),
        };
        Value { scheme: Scheme::new(value.scheme.parameters.clone(), self.ty(ty)), access, ..value.clone() }
    }

    /// The version of a function such as `Word64.toInt` that does not go by way of 63 bits, if that could lose any.
    fn exact(&mut self, name: &str, value: &Value) -> Option<Value> {
        if !matches!(self.defaults.int, Base::Int64 | Base::IntInf) {
            return None;
        }
        // `Real.toInt` takes a rounding mode first.
        let outer = sides(&value.scheme.ty)?;
        let other = match sides(&outer[1]).unwrap_or(outer) {
            [int, other] | [other, int] if Base::of(int) == Some(Base::Int) => other,
            _ => return None,
        };
        let other = match Base::of(other.without_alias())? {
            Base::Int => "Int63",
            Base::Word => "Word63",
            Base::Real => "Real64",
            base @ (Base::Int64 | Base::IntInf | Base::Word64 | Base::Real32) => base.structure()?,
            _ => return None,
        };
        let exact = (self.library)(&format!("Exact{}", self.defaults.int.structure()?))?;
        exact.structure(&other.into())?.value(name)
    }

    /// The version for the program's `word` of a function of `MLton.Pointer` or `MLton.Real` that depends on its size.
    fn on_words(&mut self, name: &str, value: &Value) -> Option<Value> {
        let ty = &value.scheme.ty;
        if !mentions(ty, Base::Word) || self.conversion(ty) == Conversion::Same {
            return None;
        }
        let subjects = [(Base::Pointer, "Pointer"), (Base::Real, "Real64"), (Base::Real32, "Real32")];
        let (_, subject) = subjects.into_iter().find(|(base, _)| mentions(ty, *base))?;
        (self.library)(&format!("{subject}{}", self.defaults.word.structure()?))?.value(name)
    }

    fn ty(&self, ty: &Type) -> Type {
        match self.conversion(ty) {
            Conversion::Same => ty.clone(),
            Conversion::Number(base, _) => base.ty(),
            _ => Type::new(ty.head().clone(), ty.args().iter().map(|arg| self.ty(arg)).collect()),
        }
    }

    /// The argument of one of the library's functors. `given` has matched the view of `wanted`, its parameter's
    /// signature.
    pub fn argument(&self, given: &Env, wanted: &Env, types: &Inference) -> Env {
        let value = |given: &Value, wanted: &Value| {
            let conversion = Conversion::of(&wanted.scheme.ty, self.defaults, Rounding::Clamp);
            let ty = conversion.retype(&given.scheme.ty, Side::Library, types);
            let access = conversion.around(&given.access, Side::Program);
            Value { scheme: Scheme::new(given.scheme.parameters.clone(), ty), access, ..given.clone() }
        };
        let (mut argument, wanted) =
            (Members { is_partial: given.is_partial(), ..Members::default() }, wanted.members());
        given.entries().for_each(|(name, entry)| argument.insert(name.clone(), entry, None));
        for (name, given) in &mut argument.values {
            wanted.values.get(name).into_iter().for_each(|wanted| *given = value(given, wanted));
        }
        for (name, given) in &mut argument.types {
            let Some(wanted) = wanted.types.get(name) else { continue };
            let body = self.conversion(&wanted.body).retype(&given.body, Side::Library, types);
            let constructors = given.constructors.iter().filter_map(|(name, _)| argument.values.get_key_value(name));
            *given =
                TypeDef::new(given.arity, body, constructors.map(|(name, it)| (name.clone(), it.clone())).collect());
        }
        for (name, given) in &mut argument.structures {
            if let Some(wanted) = wanted.structures.get(name) {
                *given = self.argument(given, wanted, types);
            }
        }
        argument.into()
    }
}

/// The argument and the result of a function type.
fn sides(ty: &Type) -> Option<&[Type; 2]> {
    ty.args().try_into().ok().filter(|_| *ty.head() == Head::Function)
}

fn mentions(ty: &Type, base: Base) -> bool {
    Base::of(ty) == Some(base) || ty.args().iter().any(|arg| mentions(arg, base))
}
