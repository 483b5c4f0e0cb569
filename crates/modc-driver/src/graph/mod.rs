//! The modules of a program and their imports.

mod discover;
pub mod identity;
mod language;
mod mixed;
mod names;
mod naming;
mod order;
mod projects;
mod resolve;
pub mod search;

use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use modc_ir::{Control, Diagnostic};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::digest::Digest;
use crate::project::{Border, ProjectModule};
use crate::{Import, Interface, ModuleOutline, SourceFile};
pub use language::Language;
use search::Layout;

/// Modules in the order in which they start, so each comes after its imports and the main module is the last.
pub struct Graph {
    pub nodes: Vec<Node>,
    /// The files that list those of a project.
    pub descriptions: Vec<PathBuf>,
    by_identity: FxHashMap<SmolStr, usize>,
}

pub struct Node {
    pub identity: SmolStr,
    /// The file that its places point into.
    pub source: Arc<SourceFile>,
    /// The file that is lowered, and that its diagnostics are about. It is `source`, unless that was compiled to Core.
    pub text: Arc<SourceFile>,
    pub language: Language,
    /// It is empty for a module of a project.
    pub part: ModuleOutline,
    /// It is a library's, and the user's cache keeps it for all projects.
    pub library: bool,
    /// If the user's cache keeps it for all projects though it is not the library's, what tells its versions apart.
    pub shared: Option<Digest>,
    /// Nothing imports it, so it need export nothing.
    pub main: bool,
    /// One for each import in the source; `None` if that is among the errors.
    pub imports: Vec<Option<usize>>,
    pub import_languages: Vec<Language>,
    pub prelude: Option<usize>,
    /// The modules that start before it, though it may not import them.
    pub earlier: Vec<usize>,
    /// The imports that are missing, unreadable or close a cycle.
    pub errors: Vec<Diagnostic>,
    /// In the order of the imports.
    pub missing: Vec<MissingImport>,
    /// What is known of a module of a project.
    pub checked: Option<ProjectModule>,
    pub border: Option<Border>,
    /// What the whole program was found to use.
    pub control: Control,
}

/// An import that names no file.
pub struct MissingImport {
    /// Its index among the node's imports.
    pub import: usize,
    /// Its index among the node's errors.
    pub error: usize,
    /// Its path as written.
    pub name: String,
    /// What stands in for it in an open program.
    pub hole: Option<Interface>,
}

impl Node {
    /// A module that depends on no other.
    pub fn new(identity: SmolStr, source: Arc<SourceFile>, library: bool) -> Node {
        let (imports, errors, missing, shared, prelude, checked, control) = Default::default();
        let (text, (language, part, import_languages, earlier, main)) = (source.clone(), Default::default());
        Node {
            identity,
            source,
            text,
            language,
            part,
            library,
            shared,
            main,
            imports,
            import_languages,
            prelude,
            earlier,
            errors,
            missing,
            checked,
            border: None,
            control,
        }
    }

    /// That of a border of this file, before its import is followed.
    pub fn of_border(border: &Border, file: Arc<SourceFile>) -> Node {
        let import = |module: &SmolStr| Import::new(module, border.span.clone());
        let part = ModuleOutline { imports: border.import.iter().map(import).collect(), ..ModuleOutline::default() };
        Node {
            language: Language::Border,
            part,
            border: Some(border.clone()),
            ..Node::new(border.identity.clone(), file, false)
        }
    }

    /// Whether it is compiled as a library's module is. A copy of one is too, wherever that is kept.
    pub fn has_library_code(&self) -> bool {
        self.library || self.part.is_library
    }

    /// Says which module of the file at `route` it is.
    pub fn set_part(&mut self, part: ModuleOutline, route: &Path, layout: &Layout) {
        self.source =
            part.source.as_ref().map_or_else(|| self.text.clone(), |path| layout.origin(route, path.as_ref()));
        self.part = part;
    }

    /// Covers all that the front end sees, but for the interfaces of what the file imports by name.
    pub fn inputs(&self) -> impl Hash {
        // Places in the text itself also depend on what comes before the module.
        let start = if self.part.source.is_some() { self.part.span.start } else { 0 };
        let own = self
            .checked
            .as_ref()
            .map(|checked| checked.inputs)
            .ok_or_else(|| &self.text.text[start..self.part.span.end]);
        let border = self.border.as_ref().map(|it| (&it.description, self.text.position(it.span.start)));
        (&self.source.label, own, border, self.control)
    }

    /// What stands in for the import with this index, if that is missing.
    pub fn hole(&self, import: usize) -> Option<&Interface> {
        self.missing[self.missing.binary_search_by_key(&import, |missing| missing.import).ok()?].hole.as_ref()
    }

    /// The modules that start before it, in that order.
    pub fn dependencies(&self) -> impl Iterator<Item = usize> + '_ {
        self.edges().flatten()
    }

    /// The same with the imports that have failed, which come last.
    fn edges(&self) -> impl Iterator<Item = Option<usize>> + '_ {
        [self.prelude].into_iter().chain(self.earlier.iter().copied().map(Some)).chain(self.imports.iter().copied())
    }
}

impl Graph {
    pub fn new(nodes: Vec<Node>) -> Graph {
        let by_identity = nodes.iter().enumerate().map(|(index, node)| (node.identity.clone(), index)).collect();
        Graph { nodes, descriptions: Vec::new(), by_identity }
    }

    /// Whether it has Standard ML and another language.
    pub fn is_mixed(&self) -> bool {
        self.nodes.iter().any(|node| node.border.is_some())
    }

    pub fn has_library_code(&self, identity: &str) -> bool {
        self.find(identity).is_some_and(|index| self.nodes[index].has_library_code())
    }

    pub fn find_in_library(&self, identity: &str) -> Option<usize> {
        self.find(identity).filter(|index| self.nodes[*index].library)
    }

    pub fn find(&self, identity: &str) -> Option<usize> {
        self.by_identity.get(identity).copied()
    }

    pub fn identities(&self) -> Vec<SmolStr> {
        self.nodes.iter().map(|node| node.identity.clone()).collect()
    }

    /// Those of each module.
    pub fn dependencies(&self) -> Vec<Vec<usize>> {
        self.nodes.iter().map(|node| node.dependencies().collect()).collect()
    }

    /// What a module's header says of its imports, given the digests of their interfaces.
    pub fn imports_of(&self, index: usize, interface: impl Fn(usize) -> Option<Digest>) -> Vec<(SmolStr, Digest)> {
        let describe = |import: usize| {
            let node = &self.nodes[import];
            let digest = if node.checked.is_some() { Digest::default() } else { interface(import)? };
            Some((node.identity.clone(), digest))
        };
        self.nodes[index].dependencies().filter_map(describe).collect()
    }

    /// The user's source files.
    pub fn files(&self) -> impl Iterator<Item = &Path> + Clone {
        let sources =
            self.nodes.iter().filter(|node| !node.library).flat_map(|node| [&node.source.path, &node.text.path]);
        sources.chain(&self.descriptions).map(PathBuf::as_path)
    }
}

/// The nodes that `roots` reach, each after those that it leads to, depth first in the order of `edges`.
///
/// An edge that closes a cycle is not followed. `on_cycle` gets the nodes of the cycle, the last of which has the
/// edge, and the edge's index there.
pub fn start_order(
    edges: &[Vec<Option<usize>>],
    roots: impl IntoIterator<Item = usize>,
    mut on_cycle: impl FnMut(&[usize], usize),
) -> Vec<usize> {
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        New,
        AtDepth(usize),
        Done,
    }
    let mut states = vec![State::New; edges.len()];
    let mut followed = vec![0; edges.len()];
    let mut order = Vec::new();
    for root in roots {
        let mut path = if states[root] == State::New { vec![root] } else { continue };
        while let Some(&node) = path.last() {
            states[node] = State::AtDepth(path.len() - 1);
            let edge = followed[node];
            followed[node] += 1;
            match edges[node].get(edge) {
                Some(&Some(next)) => match states[next] {
                    State::New => path.push(next),
                    State::AtDepth(depth) => on_cycle(&path[depth..], edge),
                    State::Done => {}
                },
                Some(None) => {}
                None => {
                    states[node] = State::Done;
                    order.extend(path.pop());
                }
            }
        }
    }
    order
}
