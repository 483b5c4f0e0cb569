//! The applications in each of a file's bodies, and where the values of their arguments and results are.

use std::hash::Hash;
use std::sync::OnceLock;

use modc_plugin::Name;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;
use xxhash_rust::xxh3::Xxh3Default;

use super::{Encoder, Graph};
use crate::term::{Application, Body};

#[derive(Serialize, Deserialize)]
pub(crate) struct ApplicationTable {
    /// Sorted by path, so the top level's is the first.
    pub outlines: Vec<BodyOutline>,
    #[serde(with = "serde_bytes")]
    nodes: Vec<u8>,
    #[serde(skip)]
    graph: OnceLock<Option<Graph>>,
}

/// A [`Body`] without its code. Numbers of 32 bits are nodes of the application table's graph, unless they are
/// segments.
#[derive(Serialize, Deserialize)]
pub(crate) struct BodyOutline {
    pub path: SmolStr,
    pub parameter_name: Option<SmolStr>,
    pub parameters: Vec<u64>,
    /// For each segment.
    pub has_code: Vec<bool>,
    pub applications: Vec<Applied>,
    /// The digests of the applications' names with their indices, sorted.
    by_name: Vec<(u64, usize)>,
    /// The same for the definitions that are not in the last segment, with their segments.
    early: Vec<(u64, u32)>,
    /// Only a functor has one.
    pub result: Option<u32>,
    /// The first covers all of the above but the result, and the second that.
    pub digests: [u64; 2],
}

/// An [`Application`], as it is stored.
#[derive(Serialize, Deserialize)]
pub(crate) struct Applied {
    pub label: SmolStr,
    pub functor: Name,
    pub types: Vec<u32>,
    pub argument: u32,
}

impl ApplicationTable {
    pub(super) fn new(bodies: &[Body], mut encoder: Encoder<'_>) -> ApplicationTable {
        let mut outlines: Vec<_> = bodies.iter().map(|body| BodyOutline::new(body, &mut encoder)).collect();
        outlines.sort_by(|a, b| a.path.cmp(&b.path));
        ApplicationTable { outlines, nodes: encoder.finish(), graph: OnceLock::new() }
    }

    pub fn find(&self, path: &str) -> Option<usize> {
        self.outlines.binary_search_by(|outline| outline.path.as_str().cmp(path)).ok()
    }

    pub fn graph(&self) -> Option<&Graph> {
        self.graph.get_or_init(|| Graph::new(&self.nodes)).as_ref()
    }
}

impl BodyOutline {
    fn new(body: &Body, encoder: &mut Encoder<'_>) -> BodyOutline {
        let mut hasher = Xxh3Default::new();
        let store = |Application { label, functor, types, argument, .. }: &Application| {
            let types: Vec<u32> = types.iter().map(|ty| encoder.ty(ty)).collect();
            let argument = encoder.location(argument);
            (label, functor, types.iter().chain([&argument]).map(|it| encoder.digest(*it)).collect::<Vec<_>>())
                .hash(&mut hasher);
            Applied { label: label.clone(), functor: functor.clone(), types, argument }
        };
        let applications: Vec<_> = body.applications.iter().map(store).collect();
        let mut by_name: Vec<_> = body.applications.iter().map(|it| it.name.digest()).zip(0..).collect();
        let mut early = Vec::new();
        for (segment, index) in body.segments[..applications.len()].iter().zip(0..) {
            early.extend(segment.items.iter().flat_map(|item| item.names()).map(|name| (name.digest(), index)));
        }
        by_name.sort_unstable();
        early.sort_unstable();
        let parameters: Vec<_> = body.parameters.iter().map(|tycon| tycon.id).collect();
        let has_code: Vec<_> = body.segments.iter().map(|segment| !segment.items.is_empty()).collect();
        (&parameters, &has_code, &by_name, &early).hash(&mut hasher);
        let result = (!body.path.is_empty()).then(|| encoder.location(&body.result));
        let digests = [hasher.digest(), result.map_or(0, |node| encoder.digest(node) as u64)];
        let (path, parameter_name) = (body.path.clone(), body.parameter_name.clone());
        BodyOutline { path, parameter_name, parameters, has_code, applications, by_name, early, result, digests }
    }

    pub fn application(&self, name: &Name) -> Option<usize> {
        Some(self.by_name[self.by_name.binary_search_by_key(&name.digest(), |it| it.0).ok()?].1)
    }

    /// The segment that has one of its definitions.
    pub fn segment_of(&self, name: &Name) -> usize {
        let found = self.early.binary_search_by_key(&name.digest(), |it| it.0);
        found.map_or(self.applications.len(), |index| self.early[index].1 as usize)
    }
}
