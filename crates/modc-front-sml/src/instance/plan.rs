//! Finds the instances that a file makes, and the modules that their code goes to, from the application table alone.
//!
//! ```text
//! val a = ...                    App/before-Set    a piece
//! structure Set = SetFn (Key)    App/Set           an instance, which may be cut in turn
//! val b = ...                    App               the last piece
//! ```
//!
//! An instance that has modules of its own is the root of a *group*, as a file is. The group also has the instances
//! that stay in those modules. Pieces run in order, and pass values as top-level definitions.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use modc_plugin::Name;
use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};
use xxhash_rust::xxh3::{Xxh3Default, xxh3_64, xxh3_64_with_seed};

use crate::interface::BodyOutline;
use crate::term::{BEFORE, Body};
use crate::types::LONGEST_PATH;
use crate::{FoundExport, Interface, Terms};

/// Functors that each apply the one before twice would otherwise never finish.
pub(super) const MOST_INSTANCES: usize = 1_000_000;

/// What becomes of one file.
#[derive(Default)]
pub struct Plan {
    /// The file's own is the first.
    pub groups: Vec<Group>,
    /// In the order in which they start. The last has the file's identity.
    pub pieces: Vec<Piece>,
    pub(super) instances: Vec<Instance>,
    /// The application with which the file has too many instances. It then has no others.
    pub(super) excess: Option<usize>,
    digests: FxHashMap<u64, u64>,
}

/// Modules that are lowered together.
pub struct Group {
    pub identity: SmolStr,
    /// Indices of the plan's, in order.
    pub pieces: Vec<usize>,
    /// The root is the first, and each comes after its parent.
    pub(super) instances: Vec<usize>,
}

/// One module.
pub struct Piece {
    pub identity: SmolStr,
    /// The file in which its code is written.
    pub source: SmolStr,
    /// Each as an instance and the index of a segment there.
    pub(super) segments: Vec<(usize, usize)>,
}

pub(super) struct Instance {
    pub interface: Arc<Interface>,
    outline: usize,
    /// See [`Body::id`].
    pub body: SmolStr,
    /// With the index of the application there.
    pub parent: Option<(usize, usize)>,
    /// One for each application.
    pub children: Vec<usize>,
    pub group: usize,
    /// The labels that lead to it, however the program is cut. Its constructors take their identities from this.
    pub path: SmolStr,
    /// What the paths of its definitions begin with in their modules.
    pub prefix: SmolStr,
    /// For each segment that has code.
    pub pieces: Vec<usize>,
}

impl Instance {
    pub fn outline(&self) -> &BodyOutline {
        &self.interface.application_table.outlines[self.outline]
    }
}

/// What can be asked of a group without reading any code. Each aspect has a digest of its own.
#[derive(Clone, Copy)]
pub(super) enum Aspect {
    Inside,
    /// Where the values of its root's result are, which a new member of a functor changes.
    Result,
}

impl Group {
    pub(super) fn key(&self, aspect: Aspect) -> u64 {
        xxh3_64_with_seed(self.identity.as_bytes(), aspect as u64)
    }
}

impl Plan {
    /// It is `None` if the interface of a functor's file is missing, or lacks the functor.
    pub(super) fn new(
        file: Arc<Interface>,
        outline: usize,
        identity: SmolStr,
        cuts: Cuts,
        sources: &mut dyn CheckedFiles,
    ) -> Option<Plan> {
        let mut planning = Planning { plan: Plan::default(), sources, counts: FxHashMap::default(), cuts };
        let mut total = 0;
        for (index, applied) in file.application_table.outlines.get(outline)?.applications.iter().enumerate() {
            total += planning.count(&applied.functor)?;
            if total > MOST_INSTANCES {
                planning.plan.excess = Some(index);
                break;
            }
        }
        let root = Instance::new(file, outline, None, identity.clone());
        planning.group(root, identity)?;
        let mut plan = planning.plan;
        plan.digests = plan.groups.iter().flat_map(|group| plan.digests_of(group)).collect();
        Some(plan)
    }

    /// Of a [`Consulted`](super::Consulted) key.
    pub fn digest(&self, key: u64) -> Option<u64> {
        self.digests.get(&key).copied()
    }

    pub fn digests(&self) -> impl Iterator<Item = (u64, u64)> {
        self.digests.iter().map(|(key, digest)| (*key, *digest))
    }

    fn digests_of(&self, group: &Group) -> [(u64, u64); 2] {
        let (root, mut hasher) = (&self.instances[group.instances[0]], Xxh3Default::new());
        (self.excess, root.parent.map(|(parent, index)| (&self.instances[parent].path, index))).hash(&mut hasher);
        for instance in group.instances.iter().map(|index| &self.instances[*index]) {
            let [inside, result] = instance.outline().digests;
            (&instance.body, &instance.path, &instance.prefix, inside).hash(&mut hasher);
            hasher.write_u64(if std::ptr::eq(instance, root) { 0 } else { result });
            instance.pieces.iter().for_each(|piece| self.pieces.get(*piece).map(|it| &it.identity).hash(&mut hasher));
        }
        [(group.key(Aspect::Inside), hasher.digest()), (group.key(Aspect::Result), root.outline().digests[1])]
    }
}

impl Instance {
    fn new(interface: Arc<Interface>, outline: usize, parent: Option<(usize, usize)>, path: SmolStr) -> Instance {
        let own = &interface.application_table.outlines[outline];
        let (body, pieces) = (Body::id(interface.module(), &own.path), vec![usize::MAX; own.has_code.len()]);
        Instance {
            interface,
            outline,
            body,
            parent,
            children: Vec::new(),
            group: 0,
            path,
            prefix: SmolStr::default(),
            pieces,
        }
    }
}

/// Joins two parts of a path. A long first part is replaced by its hash, after the file's identity if it has one.
fn join(outer: &str, between: &str, inner: &str) -> SmolStr {
    if outer.len() <= LONGEST_PATH {
        return format_smolstr!("{outer}{between}{inner}");
    }
    let file = outer.find('/').map_or("", |end| &outer[..=end]);
    format_smolstr!("{file}{:016x}{}{inner}", xxh3_64(outer.as_bytes()), if between.is_empty() { "." } else { between })
}

struct Planning<'a> {
    plan: Plan,
    sources: &'a mut dyn CheckedFiles,
    /// How many instances an application of each functor makes, or more than the limit.
    counts: FxHashMap<Name, usize>,
    cuts: Cuts,
}

impl Planning<'_> {
    fn find(&mut self, functor: &Name) -> Option<(Arc<Interface>, usize)> {
        let interface = self.sources.interface(functor.module())?;
        interface.application_table.find(functor.name()).map(|outline| (interface.clone(), outline))
    }

    fn count(&mut self, functor: &Name) -> Option<usize> {
        if let Some(count) = self.counts.get(functor) {
            return Some(*count);
        }
        // Summaries that do not fit together could form a cycle.
        self.counts.insert(functor.clone(), MOST_INSTANCES + 1);
        let ((interface, outline), mut count) = (self.find(functor)?, 1);
        for applied in &interface.application_table.outlines[outline].applications {
            count = (count + self.count(&applied.functor)?).min(MOST_INSTANCES + 1);
        }
        self.counts.insert(functor.clone(), count);
        Some(count)
    }

    /// Gives the index of its root.
    fn group(&mut self, root: Instance, identity: SmolStr) -> Option<usize> {
        let (group, mut open) = (self.plan.groups.len(), Vec::new());
        self.plan.groups.push(Group { identity: identity.clone(), pieces: Vec::new(), instances: Vec::new() });
        let index = self.instance(Instance { group, ..root }, &mut open)?;
        if group == 0 || !open.is_empty() {
            self.end_piece(group, identity, open);
        }
        Some(index)
    }

    /// `open` has the segments of the group's piece so far.
    fn instance(&mut self, instance: Instance, open: &mut Vec<(usize, usize)>) -> Option<usize> {
        let (interface, outline, group) = (instance.interface.clone(), instance.outline, instance.group);
        let (index, path, prefix) = (self.plan.instances.len(), instance.path.clone(), instance.prefix.clone());
        self.plan.groups[group].instances.push(index);
        self.plan.instances.push(instance);
        let outline = &interface.application_table.outlines[outline];
        for (segment, has_code) in outline.has_code.iter().enumerate() {
            if self.plan.excess.is_some() {
                break;
            }
            open.extend(has_code.then_some((index, segment)));
            let Some(applied) = outline.applications.get(segment) else { break };
            let (file, body) = self.find(&applied.functor)?;
            let stays = self.cuts == Cuts::None
                || file.module() == interface.module()
                || file.is_library
                || self.plan.instances[0].interface.is_library;
            let inner = Instance::new(file, body, Some((index, segment)), join(&path, "/", &applied.label));
            let label = join(&prefix, "", &applied.label);
            let child = if stays {
                self.instance(Instance { group, prefix: format_smolstr!("{label}."), ..inner }, open)?
            } else {
                let outer = self.plan.groups[group].identity.clone();
                if !open.is_empty() {
                    self.end_piece(group, join(&outer, &format!("/{BEFORE}"), &label), std::mem::take(open));
                }
                self.group(inner, join(&outer, "/", &label))?
            };
            self.plan.instances[index].children.push(child);
        }
        Some(index)
    }

    fn end_piece(&mut self, group: usize, identity: SmolStr, segments: Vec<(usize, usize)>) {
        let Plan { groups, pieces, instances, .. } = &mut self.plan;
        segments.iter().for_each(|&(instance, segment)| instances[instance].pieces[segment] = pieces.len());
        groups[group].pieces.push(pieces.len());
        let source = instances[groups[group].instances[0]].interface.module().clone();
        pieces.push(Piece { identity, source, segments });
    }
}

/// Which instances are modules of their own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cuts {
    /// Each file is one module.
    None,
    /// Those of another file's functor, unless that is the library's. The others would gain nothing: an edit of a
    /// functor in the same file compiles the file anyway, and the library is never edited.
    BetweenFiles,
}

/// The checked files of a program. Whoever answers learns what a group depends on, apart from what it
/// [`Consulted`](crate::Consulted).
pub trait CheckedFiles {
    fn interface(&mut self, file: &str) -> Option<Arc<Interface>>;

    /// Those of the file's top level, or else of its functors.
    fn terms(&mut self, file: &str, of_top_level: bool) -> Option<Arc<Terms>>;

    fn library_structure(&mut self, name: &str) -> Option<FoundExport>;
}
