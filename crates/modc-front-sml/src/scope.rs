//! What checking a file takes and gives.

use std::ops::Range;
use std::sync::Arc;

use modc_source::Diagnostic;
use smol_str::SmolStr;

use crate::{ErrorContexts, Interface, Namespace, Terms};

/// The names that a file sees from outside. Whoever answers learns what the file depends on.
///
/// A file asks only where it has no declaration of its own, and once each time that it is checked.
pub trait Scope {
    fn find(&mut self, namespace: Namespace, name: &str) -> Option<FoundExport>;

    /// Like `find` for a value, but gives only a constructor or an exception. Each name in a pattern asks this.
    fn find_constructor(&mut self, name: &str) -> Option<FoundExport>;

    /// A name of the Basis Library that the file does not see, though it lists a fragment such as `pervasive.mlb`.
    fn find_fallback(&mut self, namespace: Namespace, name: &str) -> Option<FoundExport>;

    /// A name that any earlier file of the project declares, even if it is hidden or out of scope.
    fn find_anywhere(&mut self, namespace: Namespace, name: &str) -> Option<FoundExport>;

    /// A structure of the Basis Library, even if it is hidden or out of scope: `+` on `Int32.int` is `Int32.+`.
    fn library_structure(&mut self, name: &str) -> Option<FoundExport>;

    /// A module that an earlier answer refers to. That answer's digest covers what is read from it.
    fn interface(&mut self, module: &str) -> Option<Arc<Interface>>;

    /// The names in scope, for a suggestion after an error.
    fn names(&mut self, namespace: Namespace) -> Vec<SmolStr>;

    /// Whether an earlier file's interface [is partial](Interface::is_partial).
    fn may_lack_names(&self) -> bool;
}

/// An export of another file.
#[derive(Clone, Debug)]
pub struct FoundExport {
    pub interface: Arc<Interface>,
    /// Its name there, which an ML Basis file may have changed.
    pub name: SmolStr,
}

/// What `warnUnused` needs to know of a file, to judge the names that files offer each other.
#[derive(Default)]
pub struct Usage {
    /// The warnings that hold unless another file takes one of the routes.
    pub unused: Vec<(Vec<Route>, Diagnostic)>,
    /// What it names inside other files' structures: the structure's name, and a hash of the rest of the path.
    pub members: Vec<(SmolStr, u64)>,
}

/// A name that a file declares, or one of its [members](Usage::members).
#[derive(Clone)]
pub struct Route {
    pub namespace: Namespace,
    pub name: SmolStr,
    pub member: Option<u64>,
}

/// The members that a file has read of another's structure. It is checked the same while they keep their digest.
pub struct MemberReads {
    /// What the file asked for.
    pub name: SmolStr,
    /// For [`Interface::digest_of_members`], which gave the digest.
    pub reads: Vec<u8>,
    pub digest: u128,
}

/// A name that is not in scope, for no reason that the file itself shows.
pub struct Missing {
    pub namespace: Namespace,
    pub name: SmolStr,
    /// These two tell which error is its.
    pub span: Range<usize>,
    pub message: String,
    /// How many uses that error stands for.
    pub uses: usize,
}

pub struct Checked {
    /// After an error, as much as could be made out, so that later files can be checked too.
    pub interface: Interface,
    /// Those of its top level and those of its functors. It is `None` after an error, in this file or in one whose
    /// faulty declarations it uses.
    pub terms: Option<[Terms; 2]>,
    pub diagnostics: Vec<Diagnostic>,
    pub missing: Vec<Missing>,
    pub error_contexts: ErrorContexts,
    pub usage: Usage,
    pub member_reads: Vec<MemberReads>,
    pub borders: Vec<crate::Border>,
}
