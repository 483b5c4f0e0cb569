//! Follows the rules of a project's outline, and knows what each of its files sees and has declared.

use std::sync::{Arc, Mutex, OnceLock};

use modc_ir::report::nearest;
use modc_ir::{Diagnostic, Severity};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::env::{Map, Maps};
use super::outline::File;
use super::record::Record;
use super::rule::{Description, Rename, Rule};
use super::{Library, Missing, Name, Plan, Planner};
use crate::message::import_error;
use crate::store::Store;
use crate::sync::lock;
use crate::{Driver, Error, Interface, Result};

/// Where records are kept, if anywhere.
#[derive(Clone, Copy, Default)]
pub struct Stores<'a> {
    pub project: Option<&'a Store>,
    pub library: Option<&'a Store>,
}

/// What a name stands for.
#[derive(Clone)]
pub(super) struct Binding {
    pub module: usize,
    /// Its name there.
    pub name: SmolStr,
    pub is_constructor: bool,
}

/// The names of an environment.
#[derive(Clone, Copy, Default)]
pub(super) struct Seen {
    pub names: Map,
    pub fallback: Map,
}

impl From<Map> for Seen {
    fn from(names: Map) -> Seen {
        Seen { names, ..Seen::default() }
    }
}

/// A file that the pass has been through.
pub(super) struct Done {
    pub record: Record,
    /// With what it sees. `compile` and `link` know most files only from what was compiled before.
    pub file: Option<(File, Seen)>,
    /// Those of its top level and those of its functors. The cache has neither, so they are made again when needed.
    pub terms: Mutex<[Option<Arc<Interface>>; 2]>,
    /// Whether this run has checked it, and not taken its record from the cache.
    pub is_fresh: bool,
    pub failed: bool,
    pub is_partial: bool,
    /// These two are for its errors.
    pub missing: Vec<Missing>,
    pub error_contexts: Vec<u8>,
}

impl Done {
    pub fn new(record: Record, file: Option<(File, Seen)>) -> Done {
        let (terms, missing, error_contexts) = Default::default();
        Done { record, file, terms, is_fresh: false, failed: false, is_partial: false, missing, error_contexts }
    }
}

/// Files are counted through the library's, and on through the outline's entries.
pub(super) struct ProjectPass {
    pub library: Library,
    pub planner: Box<dyn Planner>,
    /// Whether a file may be more than one module.
    pub cuts: bool,
    pub identities: Vec<SmolStr>,
    pub by_identity: FxHashMap<SmolStr, usize>,
    /// A file without one declares nothing.
    pub done: Vec<OnceLock<Done>>,
    pub plans: Vec<OnceLock<Arc<Plan>>>,
    /// A name without a binding is the front end's own.
    maps: Maps<Option<Binding>>,
    /// What the library's files see.
    pub internal: Map,
    /// What each rule of the outline has given.
    pub envs: Vec<Seen>,
    pub kept: Kept,
    /// What stopped the pass while it was answering a question.
    fault: Mutex<Option<Error>>,
    /// Whether some file has a partial interface.
    pub may_lack_names: bool,
}

impl ProjectPass {
    pub fn new(driver: &Driver<'_>, cuts: bool) -> Result<ProjectPass> {
        let mut pass = ProjectPass {
            library: driver.projects().library(driver.flags().target)?,
            planner: driver.projects().planner(cuts),
            cuts,
            identities: Vec::new(),
            by_identity: FxHashMap::default(),
            done: Vec::new(),
            plans: Vec::new(),
            maps: Maps::new(),
            internal: Map::default(),
            envs: Vec::new(),
            kept: Kept::default(),
            fault: Mutex::default(),
            may_lack_names: false,
        };
        pass.add_files(pass.library.identities());
        pass.internal = pass.library_names();
        Ok(pass)
    }

    pub fn add_files(&mut self, identities: Vec<SmolStr>) {
        self.by_identity.extend(identities.iter().cloned().zip(self.identities.len()..));
        self.identities.extend(identities);
        self.done.resize_with(self.identities.len(), OnceLock::new);
        self.plans.resize_with(self.identities.len(), OnceLock::new);
    }

    /// The outline's first entry.
    pub fn first_member(&self) -> usize {
        self.library.files.len()
    }

    pub fn is_library(&self, module: usize) -> bool {
        module < self.first_member()
    }

    pub fn is_main(&self, module: usize) -> bool {
        !self.is_library(module) && module + 1 == self.identities.len()
    }

    pub fn record(&self, module: usize) -> Option<&Record> {
        Some(&self.done[module].get()?.record)
    }

    pub fn file(&self, module: usize) -> Option<&File> {
        Some(&self.done[module].get()?.file.as_ref()?.0)
    }

    pub fn binding(&self, map: Map, name: &Name) -> Option<&Binding> {
        self.maps.get(map, name)?.as_ref()
    }

    pub fn visible(&self, map: Map, space: u8) -> Vec<SmolStr> {
        self.maps.names(map, space)
    }

    pub fn note_fault(&self, error: Error) {
        lock(&self.fault).get_or_insert(error);
    }

    pub fn has_fault(&self) -> bool {
        lock(&self.fault).is_some()
    }

    pub fn take_fault(&self) -> Result<()> {
        lock(&self.fault).take().map_or(Ok(()), Err)
    }

    fn library_names(&mut self) -> Map {
        self.maps.of(self.library.files.iter().enumerate().flat_map(|(module, file)| {
            file.names.iter().map(move |&(ref name, is_constructor)| {
                (name.clone(), Some(Binding { module, name: name.text.clone(), is_constructor }))
            })
        }))
    }

    fn library_part(&mut self, part: usize) -> Map {
        let bind = |[name, declared]: &[Name; 2]| (name.clone(), self.binding(self.internal, declared).cloned());
        let bindings: Vec<_> = self.library.parts.get(part).into_iter().flatten().map(bind).collect();
        self.maps.of(bindings)
    }

    /// Follows the rules. `visit` gets each entry's file and what that sees. It may check the file, or give the names
    /// that the file is going to declare. The result says which renamings are of names that are not there, or only in a
    /// fallback.
    pub fn evaluate(
        &mut self,
        rules: &[Rule],
        mut visit: impl FnMut(&mut Self, usize, Seen) -> Result<Option<Vec<Name>>>,
    ) -> Result<Vec<(Description, Diagnostic)>> {
        let (mut maps, mut unbound) = (Vec::<Seen>::new(), Vec::new());
        self.kept = Kept::default();
        for rule in rules {
            maps.push(match rule {
                Rule::Empty => Seen::default(),
                Rule::Library(part) => self.library_part(*part).into(),
                Rule::Fallback(env) => Seen { fallback: maps[env.0].names, ..Seen::default() },
                Rule::Join(earlier, later) => Seen {
                    names: self.maps.join(maps[earlier.0].names, maps[later.0].names),
                    fallback: self.maps.join(maps[earlier.0].fallback, maps[later.0].fallback),
                },
                Rule::Rename(rename) => {
                    let (map, diagnostic) = self.rename(maps[rename.env.0], rename);
                    unbound.extend(diagnostic.map(|diagnostic| (rename.place.0, diagnostic)));
                    map.into()
                }
                Rule::Keep(env) => {
                    self.kept.maps.push(maps[env.0].names);
                    Seen::default()
                }
                Rule::Entry(index, env) => {
                    let module = self.first_member() + index;
                    let visited = visit(self, module, maps[env.0]);
                    self.take_fault()?;
                    self.declared(module, visited?).into()
                }
            });
        }
        self.envs = maps;
        Ok(unbound)
    }

    /// The file that declares a name, and what it calls it.
    pub fn declarer(&self, map: Map, name: &Name) -> Option<(usize, Name)> {
        let binding = self.binding(map, name)?;
        Some((binding.module, Name { space: name.space, text: binding.name.clone() }))
    }

    fn declared(&mut self, module: usize, foreseen: Option<Vec<Name>>) -> Map {
        let exports = self.done[module].get().into_iter().flat_map(|done| &done.record.exports);
        let exports = exports.map(|export| (export.name.clone(), export.is_constructor));
        self.maps.of(exports.chain(foreseen.into_iter().flatten().map(|name| (name, false))).map(
            |(name, is_constructor)| {
                let binding = Binding { module, name: name.text.clone(), is_constructor };
                (name, Some(binding))
            },
        ))
    }

    fn rename(&mut self, seen: Seen, Rename { new, old, noun, place, .. }: &Rename) -> (Map, Option<Diagnostic>) {
        self.kept.renamed.extend(self.declarer(seen.names, old).map(|old| (new.clone(), old)));
        if let Some(binding) = self.maps.get(seen.names, old) {
            return (self.maps.of([(new.clone(), binding.clone())]), None);
        }
        let (wanted, span) = (&old.text, place.1.clone());
        if let Some(binding) = self.maps.get(seen.fallback, old) {
            let message = format!("the {noun} `{wanted}` is in a part of the {} that is not listed", self.library.name);
            let warning = Diagnostic { severity: Severity::Warning, ..import_error(span, Error::new(message)) };
            return (self.maps.of([(new.clone(), binding.clone())]), Some(warning));
        }
        let names = self.maps.names(seen.names, old.space);
        let help = nearest(wanted, names.iter().map(SmolStr::as_str)).map(|near| format!("did you mean `{near}`?"));
        let error = Error::Input { message: format!("there is no {noun} `{wanted}` here"), help };
        // The new name is bound to nothing, so that renaming it in turn is no further error.
        (self.maps.of([(new.clone(), None)]), Some(import_error(span, error)))
    }
}

/// The uses that are not among the answers of any file.
#[derive(Default)]
pub(super) struct Kept {
    /// All of their names count as used, with all of their parts.
    pub maps: Vec<Map>,
    /// Each new name that a description has given, with the module and the name that it stands for.
    pub renamed: Vec<(Name, (usize, Name))>,
}
