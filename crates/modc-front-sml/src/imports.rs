//! The names that a file gets from outside, each asked for once.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::default_types::LibraryView;
use crate::env::{Access, Env, EnvEntry, Reads, Status, TypeDef, Value, Watch};
use crate::syntax::ast::{Fixity, Program, Symbol};
use crate::types::Type;
use crate::{DefaultTypes, Dialect, FoundExport, InputFile, MemberReads, Namespace, Scope, initial, library, syntax};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question {
    Name(Namespace),
    Constructor,
    LibraryStructure,
}

impl Question {
    fn namespace(self) -> Namespace {
        match self {
            Question::Name(namespace) => namespace,
            Question::Constructor => Namespace::Value,
            Question::LibraryStructure => Namespace::Structure,
        }
    }
}

pub(crate) struct Imports<'a> {
    scope: &'a mut dyn Scope,
    pub in_library: bool,
    default_types: DefaultTypes,
    answers: FxHashMap<(Question, Symbol), Option<EnvEntry>>,
    /// The views of the structures in parts and of their parts, by the library's names for them.
    seen_parts: FxHashMap<Symbol, EnvEntry>,
    /// The program's structures that were found, by the names that this file has for them.
    watched: Vec<(Symbol, FoundExport, Arc<Watch>)>,
    met_faults: bool,
    /// If missing names may be taken from [`Scope::find_fallback`], those that were.
    pub fallbacks: Option<Vec<Symbol>>,
    /// Whether any answer was a name of the Basis in its form of 1997, for which the fallback has today's.
    met_1997: bool,
}

impl<'a> Imports<'a> {
    pub fn new(scope: &'a mut dyn Scope, dialect: Dialect) -> Imports<'a> {
        let (in_library, default_types) = (dialect.primitives, dialect.default_types);
        Imports {
            scope,
            in_library,
            default_types,
            answers: FxHashMap::default(),
            seen_parts: FxHashMap::default(),
            watched: Vec::new(),
            met_faults: false,
            fallbacks: None,
            met_1997: false,
        }
    }

    /// Whether [`Scope::find_fallback`] has any name that was missed, or has it in another form.
    pub fn could_fall_back(&mut self) -> bool {
        let missed = self.answers.iter().filter(|(_, answer)| answer.is_none());
        let mut missed: Vec<_> = missed.map(|((question, name), _)| (name, question.namespace())).collect();
        missed.sort_unstable_by_key(|&(name, namespace)| (name, namespace as u8));
        self.met_1997 || missed.into_iter().any(|(name, namespace)| self.scope.find_fallback(namespace, name).is_some())
    }

    /// Of each structure that was not read as a whole.
    pub fn member_reads(&mut self) -> Vec<MemberReads> {
        let of_structure = |(name, found, watch): &(Symbol, FoundExport, Arc<Watch>)| {
            let reads = Some(watch.reads()).filter(|reads| !matches!(reads, Reads::Whole))?;
            let reads = postcard::to_stdvec(&reads).expect("reads are plain data");
            let digest = found.interface.digest_of_members(&found.name, &reads, &mut |it| self.scope.interface(it))?;
            Some(MemberReads { name: name.clone(), reads, digest })
        };
        self.watched.iter().filter_map(of_structure).collect()
    }

    /// Whether any answer came from a file with errors.
    pub fn met_faults(&self) -> bool {
        self.met_faults
    }

    /// Notes an error that may follow from one that has been reported. The file gets no code.
    pub fn excuse(&mut self) {
        self.met_faults = true;
    }

    /// Whether a name that is missing may be one that a syntax error has hidden. If so, this file gets no code.
    pub fn excuse_missing(&mut self) -> bool {
        self.met_faults |= self.scope.may_lack_names();
        self.scope.may_lack_names()
    }

    pub fn find(&mut self, namespace: Namespace, name: &Symbol) -> Option<EnvEntry> {
        self.ask(Question::Name(namespace), name)
    }

    pub fn find_constructor(&mut self, name: &Symbol) -> Option<EnvEntry> {
        self.ask(Question::Constructor, name)
    }

    /// What an earlier file has decided for a type that another left open.
    pub fn decision(&mut self, name: &str) -> Option<Type> {
        let found = self.scope.find_anywhere(Namespace::Type, name)?;
        if let EnvEntry::Type(definition) = self.read(Namespace::Type, &found)? { Some(definition.body) } else { None }
    }

    pub fn fixity(&mut self, name: &str) -> Option<Fixity> {
        if let EnvEntry::Fixity(fixity) = self.find(Namespace::Fixity, &name.into())? { Some(fixity) } else { None }
    }

    /// One of the Basis Library's structures, whatever is in scope.
    pub fn library_structure(&mut self, name: &str) -> Option<Env> {
        if let EnvEntry::Structure(env) = self.ask(Question::LibraryStructure, &name.into())? {
            Some(env)
        } else {
            None
        }
    }

    /// A substructure of a structure that the library keeps in parts, or without a name all
    /// of it. The library itself puts those together.
    pub fn part(&mut self, entry: &EnvEntry, name: &str) -> Option<EnvEntry> {
        let whole = self.in_parts(entry)?;
        let sized = self.view(|view| view.sized_name(name));
        sized.into_iter().chain([name.into()]).find_map(|name| {
            let name = format!("{whole}'{name}");
            let part = self.library_structure(&name)?;
            Some(self.part_as_seen(&name, &EnvEntry::Structure(part)))
        })
    }

    /// The values and types of such a structure, and any other entry itself.
    pub fn without_parts(&mut self, entry: EnvEntry) -> EnvEntry {
        self.in_parts(&entry).map(|name| self.part_as_seen(name, &entry)).unwrap_or(entry)
    }

    fn part_as_seen(&mut self, name: &str, entry: &EnvEntry) -> EnvEntry {
        if !self.seen_parts.contains_key(name) {
            let seen = self.as_seen("", entry.clone());
            self.seen_parts.insert(name.into(), seen);
        }
        self.seen_parts[name].clone()
    }

    fn in_parts<'e>(&self, entry: &'e EnvEntry) -> Option<&'e str> {
        let EnvEntry::Structure(env) = entry else { return None };
        let export_ref = env.export_ref().filter(|export_ref| export_ref.is_library && !self.in_library)?;
        library::attributes(Namespace::Structure, &export_ref.name).is_in_parts.then_some(&export_ref.name)
    }

    /// Looks at the library's declarations as this file sees them.
    pub fn view<T>(&mut self, look: impl FnOnce(&mut LibraryView<'_>) -> T) -> T {
        let defaults = self.default_types;
        look(&mut LibraryView { defaults, library: &mut |name| self.library_structure(name) })
    }

    pub fn names(&mut self, namespace: Namespace) -> Vec<Symbol> {
        self.scope.names(namespace)
    }

    fn ask(&mut self, question: Question, name: &Symbol) -> Option<EnvEntry> {
        if let Some(answer) = self.answers.get(&(question, name.clone())) {
            return answer.clone();
        }
        let namespace = question.namespace();
        let found = match question {
            Question::Name(_) => self.scope.find(namespace, name),
            Question::Constructor => self.scope.find_constructor(name),
            Question::LibraryStructure => self.scope.library_structure(name),
        };
        let answer = match found {
            Some(found) if question == Question::LibraryStructure => self.read(namespace, &found),
            Some(found)
                if found.interface.is_library && library::attributes(namespace, &found.name).replaces == Some(name) =>
            {
                self.met_1997 = true;
                self.fall_back(question, name).or_else(|| self.read_as_seen(namespace, &found))
            }
            Some(found) => match self.read_as_seen(namespace, &found) {
                Some(EnvEntry::Structure(env)) if !found.interface.is_library && self.may_watch(&env) => {
                    let watch = Watch::new(env);
                    self.watched.push((name.clone(), found, watch.clone()));
                    Some(EnvEntry::Structure(Env::watched(&watch)))
                }
                other => other,
            },
            None => match initial::find(namespace, name, self.in_library) {
                Some(entry) => Some(self.as_seen(name, entry)),
                None => self.fall_back(question, name),
            },
        };
        self.answers.insert((question, name.clone()), answer.clone());
        answer
    }

    /// Another name for a structure in parts must keep its export reference.
    fn may_watch(&self, env: &Env) -> bool {
        env.export_ref().is_none_or(|export_ref| !export_ref.is_library)
    }

    fn fall_back(&mut self, question: Question, name: &Symbol) -> Option<EnvEntry> {
        self.fallbacks.as_ref()?;
        let found = self.scope.find_fallback(question.namespace(), name)?;
        let entry = self.read_as_seen(question.namespace(), &found)?;
        if question == Question::Constructor {
            // An earlier file may have bound the name as a variable.
            let is_variable = matches!(entry, EnvEntry::Value(Value { status: Status::Variable, .. }));
            if is_variable || self.scope.find(Namespace::Value, name).is_some() {
                return None;
            }
        }
        self.fallbacks.as_mut()?.push(name.clone());
        Some(entry)
    }

    fn as_seen(&mut self, name: &str, entry: EnvEntry) -> EnvEntry {
        if self.default_types.are_the_librarys() { entry } else { self.view(|view| view.top_level(name, entry)) }
    }

    fn read_as_seen(&mut self, namespace: Namespace, found: &FoundExport) -> Option<EnvEntry> {
        let entry = self.read(namespace, found)?;
        // A structure in parts is known by its export reference, which a view lacks.
        let is_viewed = found.interface.is_library && self.in_parts(&entry).is_none();
        Some(if is_viewed { self.as_seen(&found.name, entry) } else { entry })
    }

    fn read(&mut self, namespace: Namespace, FoundExport { interface, name }: &FoundExport) -> Option<EnvEntry> {
        self.met_faults |= interface.is_faulty;
        let entry = interface.entry(namespace, name, &mut |module| self.scope.interface(module)).cloned();
        // What a faulty file declares may refer to something that is missing. The fault has been reported there.
        entry.or_else(|| match namespace {
            _ if !interface.is_faulty => None,
            Namespace::Value => Some(EnvEntry::Value(Value {
                scheme: Type::error().into(),
                status: Status::Variable,
                access: Access::Absent,
            })),
            Namespace::Type => Some(EnvEntry::Type(TypeDef::plain(0, Type::error()))),
            Namespace::Structure => Some(EnvEntry::Structure(Env::partial())),
            _ => None,
        })
    }
}

pub(crate) fn parse(unit: &InputFile<'_>, imports: &mut Imports<'_>) -> Program {
    syntax::parse_tolerantly(unit.source, unit.dialect, &mut |name| imports.fixity(name))
}
