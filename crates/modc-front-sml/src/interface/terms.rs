//! The checked code of a file, as compact bytes that any thread can lower.

use modc_plugin::Name;
use modc_source::{Lines, Renumbering};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use smol_str::SmolStr;

use super::{Encoder, Graph};
use crate::env::Access;
use crate::syntax::ast::Span;
use crate::term::{Body, Mapping, Segment};
use crate::types::Type;
use crate::{InputFile, syntax};

/// Either a file's top level, or all of its functors.
#[derive(Serialize, Deserialize)]
pub struct Terms {
    /// Its module and its label.
    pub(crate) file: Name,
    pub(crate) lines: Lines,
    pub(crate) directives: Renumbering,
    pub(crate) keeps_history: bool,
    /// Sorted by path.
    bodies: Vec<(SmolStr, ByteBuf)>,
}

/// Its accesses, types and location are nodes of its own graph.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredBody {
    pub segments: Vec<Segment<u32, u32>>,
    /// Of each application.
    pub spans: Vec<Span>,
    /// Only the top level has this. A functor's result is in the application table.
    pub reachable: Option<u32>,
}

impl Mapping<Access, Type> for Encoder<'_> {
    type Access = u32;
    type Type = u32;

    fn access(&mut self, access: &Access) -> u32 {
        Encoder::access(self, access)
    }

    fn ty(&mut self, ty: &Type) -> u32 {
        Encoder::ty(self, ty)
    }
}

impl Terms {
    pub(crate) fn new<'a>(unit: &InputFile<'_>, bodies: &[Body], encoder: impl Fn() -> Encoder<'a>) -> Terms {
        let store = |body: &Body| {
            let mut encoder = encoder();
            let stored = StoredBody {
                segments: body.segments.iter().map(|segment| segment.map(&mut encoder)).collect(),
                spans: body.applications.iter().map(|application| application.span).collect(),
                reachable: body.path.is_empty().then(|| encoder.location(&body.result)),
            };
            let bytes = postcard::to_stdvec(&(ByteBuf::from(encoder.finish()), stored)).expect("terms are plain data");
            (body.path.clone(), ByteBuf::from(bytes))
        };
        let mut bodies: Vec<_> = bodies.iter().map(store).collect();
        bodies.sort_by(|a, b| a.0.cmp(&b.0));
        // A file without functors gives its clients no places, so that moving its text leaves its summary alone.
        let source = if bodies.is_empty() { "" } else { unit.source };
        let (lines, directives) = (Lines::new(source), syntax::line_directives(source));
        let (file, keeps_history) = (Name::new(unit.identity, unit.label), unit.dialect.exception_history);
        Terms { file, lines, directives, keeps_history, bodies }
    }

    pub(crate) fn bytes(&self, path: &str) -> Option<&[u8]> {
        Some(&self.bodies[self.bodies.binary_search_by(|(own, _)| own.as_str().cmp(path)).ok()?].1)
    }

    pub(crate) fn body(&self, path: &str) -> Option<(Graph, StoredBody)> {
        let (nodes, body): (&[u8], _) = postcard::from_bytes(self.bytes(path)?).ok()?;
        Some((Graph::new(nodes)?, body))
    }
}
