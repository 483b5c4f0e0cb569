//! `_import "Module" : SIGNATURE`, and the `_export Structure` that a build writes for an import of Standard ML.

use std::sync::Arc;

use modc_plugin::{Builtin, Constructor, Name};
use modc_source::report::quote;
use smol_str::{SmolStr, format_smolstr};

use super::{Checker, TyconKind};
use crate::Namespace;
use crate::border::describe::{Data, Describer, untyped, variant_of};
use crate::border::{self, Border, BorderSupport, Case, Description, Member, Twin};
use crate::env::{Access, Con, Directory, Env, EnvEntry, Location, Members, Status, Value};
use crate::syntax::ast::{Exp, ExpKind, Ident, Path, Sig, Span};
use crate::term::{Binding, Item, Pattern, symbol};
use crate::types::{Equality, Head, Realisation, Representation, Type};

/// A signature can name one structure so often that it has more paths than a build could hold.
const MOST_STRUCTURES: usize = 10_000;

/// What crosses one border, so far.
struct OpenBorder {
    describer: Describer,
    description: Description,
    span: Span,
}

/// A structure and those inside it, each with its path.
fn structures(env: &Env) -> Option<Vec<(Vec<SmolStr>, Env)>> {
    let (mut all, mut next) = (vec![(Vec::new(), env.clone())], 0);
    while let Some((path, env)) = all.get(next).cloned().filter(|_| all.len() <= MOST_STRUCTURES) {
        for (name, entry) in env.entries() {
            if let EnvEntry::Structure(inner) = entry {
                all.push((member(&path, name), inner));
            }
        }
        next += 1;
    }
    (all.len() <= MOST_STRUCTURES).then_some(all)
}

fn member(path: &[SmolStr], name: &SmolStr) -> Vec<SmolStr> {
    [path, std::slice::from_ref(name)].concat()
}

fn values(env: &Env) -> impl Iterator<Item = (&SmolStr, Value)> {
    env.entries()
        .filter_map(|(name, entry)| if let EnvEntry::Value(value) = entry { Some((name, value)) } else { None })
}

impl OpenBorder {
    /// Notes the datatypes whose layouts are known, and that `is_own` takes.
    fn add_datatypes(&mut self, all: &[(Vec<SmolStr>, Env)], is_own: impl Fn(u64) -> bool) {
        for (path, (_, entry)) in all.iter().flat_map(|(path, env)| std::iter::repeat(path).zip(env.entries())) {
            let EnvEntry::Type(definition) = entry else { continue };
            let Some(id) = definition.as_tycon().map(|tycon| tycon.id).filter(|id| is_own(*id)) else { continue };
            let constructors = definition.located().map(|(_, value)| variant_of(&value)).collect::<Option<Vec<_>>>();
            let Some(constructors) = constructors.filter(|all| !all.is_empty()) else { continue };
            for ((variant, argument), index) in constructors.iter().zip(0..) {
                if let Twin::Declared(twin) = self.describer.twin(path, (id, index), variant, argument.as_ref()) {
                    self.description.constructors.push((member(path, &variant.name), twin));
                }
            }
            self.describer.data.entry(id).or_insert(Data { path: path.clone(), constructors });
        }
    }

    /// Those that every border knows keep their usual form, and a second name for an exception gets the first one's.
    fn add_exception(&mut self, path: &[SmolStr], name: &SmolStr, value: &Value, identity: &Name) {
        let Some((mut typed, argument)) = variant_of(value) else { return };
        let same = [Builtin::Overflow, Builtin::DivideByZero, Builtin::OutOfBounds].map(Constructor::from);
        let (fail, failure) = (&self.description.library.fail, Constructor::from(Builtin::Failure));
        let known = self.description.exceptions.iter().filter_map(|case| match &case.untyped {
            Twin::Declared(twin) => Some((case.typed.constructor.as_ref()?, twin)),
            Twin::Imported(_) => None,
        });
        let usual = same.iter().zip(&same).chain([(fail, &failure)]);
        let found = usual.chain(known).find(|(own, _)| Some(*own) == typed.constructor.as_ref());
        if let Some(twin) = found.map(|(_, twin)| twin.clone()) {
            self.description.constructors.push((member(path, name), twin));
            return;
        }
        typed.name = name.clone();
        let untyped = self.describer.twin(path, (identity.digest(), 0), &typed, argument.as_ref());
        if let Twin::Declared(twin) = &untyped {
            self.description.constructors.push((member(path, name), twin.clone()));
        }
        let argument = argument.map(|ty| self.describer.value(&[], &ty));
        self.description.exceptions.push(Case { typed, argument, untyped });
    }

    fn finish(self, identity: SmolStr, file: Option<&SmolStr>) -> Border {
        let description = Description { forms: self.describer.forms, ..self.description };
        Border {
            identity,
            import: description.is_import.then(|| description.subject.clone()),
            span: self.span.range(),
            uses: [description.library.message.module().into()].into_iter().chain(file.cloned()).collect(),
            description: postcard::to_stdvec(&description).expect("a description is plain data"),
        }
    }
}

impl Checker<'_, '_> {
    fn crossing(&mut self, subject: &Ident, is_import: bool) -> Option<OpenBorder> {
        let border = self.imports.library_structure("Border")?;
        let exception = |name| variant_of(&border.value(name)?)?.0.constructor;
        let Access::Function(message, _) = border.value("message")?.access else { return None };
        let library = BorderSupport { message, fail: exception("Fail")?, untyped: exception("Untyped")? };
        let (is_missing, values, exceptions, constructors, forms) = Default::default();
        let (span, subject, mut describer) = (subject.span, subject.name.clone(), Describer::default());
        describer.is_import = is_import;
        let description =
            Description { subject, is_import, is_missing, values, exceptions, constructors, forms, library };
        Some(OpenBorder { describer, description, span })
    }

    fn all_structures(&mut self, env: &Env, span: Span) -> Vec<(Vec<SmolStr>, Env)> {
        structures(env).unwrap_or_else(|| {
            self.error(span, format!("over {MOST_STRUCTURES} structures cannot cross to another language"));
            Vec::new()
        })
    }

    /// The signature is opaque, and each of its values is one of the border's module.
    pub(super) fn import_module(&mut self, module: &Ident, sig: &Sig) -> Env {
        let (signature, mut realisation) = (self.signature(sig), Realisation::default());
        if self.in_functor() {
            self.error(module.span, "a module cannot be imported inside a functor")
                .help("import it at the top level, and name that structure here");
            return Env::partial();
        }
        let Some(mut crossing) = self.crossing(module, true) else { return Env::partial() };
        for old in signature.bound.iter() {
            let new = self.new_tycon(
                self.path_to(&old.name),
                old.arity,
                old.equality(),
                TyconKind::Rigid(Representation::Any),
            );
            crossing.describer.abstract_types.insert(new.id, old.equality() != Equality::Never);
            realisation.insert(old, new.as_function());
        }
        let env = signature.env.realise(&mut realisation);
        let all = self.all_structures(&env, sig.span);
        let own = crossing.describer.abstract_types.clone();
        crossing.add_datatypes(&all, |id| own.contains_key(&id));
        // A datatype that is nested too deeply must not pass for an untyped value.
        let Describer { data, abstract_types, .. } = &mut crossing.describer;
        abstract_types.retain(|id, _| !data.contains_key(id));

        let earlier = self.borders.iter().filter(|border| border.import.as_ref() == Some(&module.name)).count();
        let identity = border::import_identity(&self.body.id, &module.name, earlier);
        let location = if all.is_empty() { None } else { Some(self.imported(&env, &[], &identity, &mut crossing)) };
        self.borders.push(crossing.finish(identity, None));
        location.map_or_else(Env::partial, |location| env.at(location))
    }

    fn imported(&mut self, env: &Env, path: &[SmolStr], module: &str, crossing: &mut OpenBorder) -> Location {
        let mut directory = Directory::default();
        for (name, entry) in env.entries() {
            let (value, full) = match entry {
                EnvEntry::Value(value) => (value, member(path, name)),
                EnvEntry::Structure(inner) => {
                    directory
                        .structures
                        .insert(name.clone(), self.imported(&inner, &member(path, name), module, crossing));
                    continue;
                }
                _ => continue,
            };
            let (global, ty) = (Name::new(module, &symbol(&full.join("."))), value.scheme.ty.without_alias());
            let access = match value.status {
                Status::Constructor => value.access.clone(),
                Status::Exception => {
                    let argument = ty.args().first().filter(|_| *ty.head() == Head::Function);
                    let access = Access::Constructor(Con::exception(&global, name, argument, None));
                    crossing.add_exception(path, name, &Value { access: access.clone(), ..value.clone() }, &global);
                    access
                }
                Status::Variable => {
                    let form = crossing.describer.value(&value.scheme.parameters, ty);
                    let hiding = crossing
                        .describer
                        .unchecked
                        .take()
                        .map(|name| format!("inside a value of type {}", quote(&name)));
                    let is_lone = !value.scheme.parameters.is_empty() && *ty.head() != Head::Function;
                    if let Some(place) = hiding.or(is_lone.then(|| "outside a function".to_owned())) {
                        let message =
                            format!("{} has a type variable {place}, which cannot be checked", quote(&full.join(".")));
                        self.error(crossing.span, message).help("specify it at the type that the program needs");
                    }
                    crossing.description.values.push(Member { path: full, name: global.clone(), form });
                    Access::Border(global)
                }
            };
            directory.values.insert(name.clone(), access);
        }
        Location::Directory(Arc::new(directory))
    }

    /// Gives each value of the structure a top-level name, at the type at which it crosses.
    pub(super) fn export_structure(&mut self, name: &Ident) -> Env {
        let Some(mut crossing) = self.crossing(name, false) else { return Env::partial() };
        let (file, mut members) = (self.body.id.clone(), Members::default());
        crossing.description.is_missing = self.imports.find(Namespace::Structure, &name.name).is_none();
        let path = Path { structures: Vec::new(), name: name.name.clone(), span: name.span };
        let env =
            if crossing.description.is_missing { Members::default().into() } else { self.resolve_structure(&path) };
        let all = self.all_structures(&env, name.span);
        crossing.add_datatypes(&all, |_| true);
        for (path, (last, value)) in all.iter().flat_map(|(path, env)| std::iter::repeat(path).zip(values(env))) {
            let full = member(path, last);
            match (value.status, &value.access) {
                (Status::Exception, _) => {
                    crossing.add_exception(path, last, &value, &Name::new(&file, &full.join(".")))
                }
                (Status::Constructor, _) if variant_of(&value).is_some() => {}
                (_, Access::Overloaded(..)) => {}
                _ => {
                    let structures = [std::slice::from_ref(&name.name), path].concat();
                    let (global, form) =
                        self.exported(Path { structures, name: last.clone(), span: name.span }, &value, &mut crossing);
                    let kept = Value::variable(Type::tuple([]).into(), Access::Global(global.clone()));
                    members.insert(format_smolstr!("value{}", members.count()), EnvEntry::Value(kept), None);
                    crossing.description.values.push(Member { path: full, name: global, form });
                }
            }
        }
        self.borders.push(crossing.finish(format_smolstr!("{file}/border"), Some(&file)));
        members.into()
    }

    fn exported(&mut self, path: Path, value: &Value, crossing: &mut OpenBorder) -> (Name, border::FormId) {
        let (span, scheme) = (path.span, value.scheme.written_out(&self.types));
        let label = [&path.structures[1..], std::slice::from_ref(&path.name)].concat().join(".");
        let ty = scheme.ty.substitute(&vec![untyped(); scheme.parameters.len()]);
        let (local, exp) =
            (self.new_local(&Ident { name: path.name.clone(), span }, &ty), Exp { kind: ExpKind::Name(path), span });
        let (mut term, found) = self.expression(&exp);
        self.fit(&mut term, &exp, &ty, &found, || "to cross to another language, this value".into());
        let binding = Binding::Value([vec![Pattern::Bind(local, Box::new(Pattern::Any))]].into(), term, span);
        let (global, initializer) = (self.global_name(&label), self.global_name(&format!("{label}/init")));
        self.items.push(Item::Value(initializer, binding, vec![(local, global.clone())]));
        (global, crossing.describer.value(&scheme.parameters, &scheme.ty))
    }
}
