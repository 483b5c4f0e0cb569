//! `modc repl`: a project that grows at its end while it runs.
//!
//! Each step builds the whole project, which compiles only the new files, since no object depends on its clients. The
//! modules that the program does not have yet are added to it, with an object that starts just those.

use std::path::{Path, PathBuf};

use modc_link::{Exports, Patch};
use modc_low::IdentityUse;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::artifact::Object;
use crate::cache::LazyCache;
use crate::digest::Digest;
use crate::{Driver, Error, Result, files, linker};

pub struct Session {
    scratch: PathBuf,
    linked: Option<modc_link::Session>,
    /// The object of each module that the program has.
    loaded: FxHashMap<SmolStr, Digest>,
    identity_uses: Vec<(Vec<IdentityUse>, PathBuf)>,
}

/// What makes a step run.
pub enum Addition {
    /// The first step is a whole program.
    Executable(PathBuf),
    Patches(Vec<Patch>),
}

impl Session {
    /// It needs an empty folder for as long as it lasts.
    pub fn new(scratch: &Path) -> Session {
        Session { scratch: scratch.to_owned(), linked: None, loaded: FxHashMap::default(), identity_uses: Vec::new() }
    }
}

impl Driver<'_> {
    /// Builds the project in `file`, and gives what the session lacks of it. `find` gives the address of a C symbol in the
    /// running program. The project's last file is left out, since that is compiled as if nothing could follow.
    pub fn add_to_session(
        &self,
        session: &mut Session,
        file: &Path,
        find: &mut dyn FnMut(&[u8]) -> Option<u64>,
    ) -> Result<Addition> {
        let open = || self.open_cache(Some(&files::real_folder(files::folder_of(file))?.join(".modc")));
        let cache = LazyCache::new(&open);
        let (graph, cache) = (self.graph_with(file, Some(&cache))?, cache.into_open()?);
        let new = self.retrying_on_damage(&cache, || {
            self.progress.planned(graph.nodes.len());
            let mut new: Vec<(Object, Vec<u8>)> = Vec::new();
            for (object, node) in self.objects(&graph, &cache)?.into_iter().zip(&graph.nodes).filter(|it| !it.1.main) {
                match session.loaded.get(&node.identity) {
                    None => new.push(object.contents().map(|bytes| bytes.to_vec()).map(|bytes| (object, bytes))?),
                    Some(loaded) if *loaded == object.digest => {}
                    Some(_) => {
                        let message = format!("this would change {}, which is already running", node.identity);
                        return Err(Error::with_help(message, "start `modc repl` again"));
                    }
                }
            }
            Ok(new)
        })?;
        self.go_on()?;
        let modules: Vec<_> = new.iter().map(|(object, _)| object.about.identity.clone()).collect();
        let startup = self.startup(&modules, &cache.project)?;
        let startup = startup.contents()?;
        let (mut identity_uses, mut exports) = (Vec::new(), Vec::new());
        for (object, bytes) in &new {
            let (manifest, _) = object.metadata(bytes)?;
            identity_uses.push((manifest.identity_uses, object.path.clone()));
            exports.extend(manifest.exports.into_iter().map(|export| (export, object.about.source.as_str())));
        }
        linker::check_identities(
            session
                .identity_uses
                .iter()
                .chain(&identity_uses)
                .map(|(identity_uses, path)| (&identity_uses[..], &**path)),
        )?;
        let objects: Vec<&[u8]> = new.iter().map(|(_, bytes)| &bytes[..]).chain([&startup[..]]).collect();
        let addition = self.timed("linking", || match &mut session.linked {
            Some(linked) => Ok::<_, Error>(Addition::Patches(linked.add(&objects, find)?)),
            None => {
                let exports = self.merge_exports(exports.iter().map(|(export, source)| (export, *source)))?;
                let inputs = self.c_inputs(&Exports { library: None, all: &exports }, &session.scratch, &cache)?;
                let (linked, path) =
                    modc_link::Session::start(&objects, &inputs, &self.options.libraries, &session.scratch)?;
                session.linked = Some(linked);
                Ok(Addition::Executable(path))
            }
        })?;
        session.identity_uses.extend(identity_uses);
        session.loaded.extend(new.iter().map(|(object, _)| (object.about.identity.clone(), object.digest)));
        Ok(addition)
    }
}
