//! Looks up the functions of the source that a unit has code from.

use std::io;

use modc_abi::origins::{NodeId, Origins};
use modc_abi::places::{self, Position, Role, Site, SourceId};
use rustc_hash::FxHashMap;

/// A function of the executable.
pub(super) struct LinkedFunction<'a> {
    pub symbol: &'a [u8],
    /// From the first of its object.
    pub offset: u32,
    pub size: u32,
    pub origins: Origins,
    /// If some of its code has no origin: where each reference to another function of its object ends, and that one's
    /// offset.
    pub references: Vec<(u32, u32)>,
}

pub struct SourceFunction {
    pub name: Vec<u8>,
    pub role: Role,
    /// Their files are indices of [`Sources::files`].
    positions: Vec<Position>,
}

#[derive(Default)]
pub struct Sources<'a> {
    /// `None` for one that no module has.
    by_id: FxHashMap<SourceId, Option<SourceFunction>>,
    pub files: Vec<&'a [u8]>,
}

/// Gives the tables of the modules that have an id.
type Tables<'a, 'f> = &'f dyn Fn(u32) -> io::Result<Vec<&'a [u8]>>;

impl<'a> Sources<'a> {
    /// Also takes the inlined code of the library and of stand-ins out of the origins. It then has the line of its call,
    /// and a debugger does not step into text that the user has not got.
    pub fn gather(functions: &mut [LinkedFunction<'_>], tables: Tables<'a, '_>) -> io::Result<Sources<'a>> {
        let mut sources = Sources::default();
        for LinkedFunction { origins: Origins { nodes, rows, .. }, .. } in functions {
            let mut shown: Vec<NodeId> = Vec::with_capacity(nodes.len());
            for (node, id) in nodes.iter_mut().zip(0..) {
                let function = node.site.function;
                node.caller = node.caller.map(|caller| shown[caller as usize]);
                let is_hidden = node.caller.is_some() && function.is_library() || !sources.load(function, tables)?;
                shown.push(node.caller.filter(|_| is_hidden).unwrap_or(id));
            }
            rows.iter_mut().for_each(|(_, node)| *node = node.map(|node| shown[node as usize]));
            rows.dedup_by_key(|(_, node)| *node);
        }
        Ok(sources)
    }

    /// Tells whether the function has lines.
    fn load(&mut self, id: SourceId, tables: Tables<'a, '_>) -> io::Result<bool> {
        if !self.by_id.contains_key(&id) {
            let found = tables(id.module())?.into_iter().flat_map(places::tables).find_map(|table| table.find(id));
            let source = found.map(|function| self.read(id, &function));
            self.by_id.insert(id, source);
        }
        Ok(self.get(id).is_some() && !id.is_stand_in())
    }

    fn read(&mut self, id: SourceId, function: &places::Function<'a>) -> SourceFunction {
        let mut last = None;
        let positions = function.positions().map(|position| {
            if last.is_none_or(|(theirs, _)| theirs != position.file) {
                let path = function.file(position.file).unwrap_or(b"?");
                let ours = self.files.iter().position(|file| *file == path).unwrap_or(self.files.len());
                self.files.extend((ours == self.files.len()).then_some(path));
                last = Some((position.file, ours as u32));
            }
            Position { file: last.map_or(0, |(_, ours)| ours), ..position }
        });
        // A breakpoint on the line of the function that one stands in for should stop only in that.
        let positions = if id.is_stand_in() { Vec::new() } else { positions.collect() };
        SourceFunction { name: function.name(), role: function.role, positions }
    }

    pub fn get(&self, id: SourceId) -> Option<&SourceFunction> {
        self.by_id.get(&id)?.as_ref()
    }

    /// Its file counts from one, as in DWARF. All is zero for a site without a line.
    pub fn position(&self, site: Site) -> Position {
        let found = self.get(site.function).and_then(|source| source.positions.get(site.index as usize));
        found.map_or_else(Position::default, |position| Position { file: position.file + 1, ..*position })
    }
}
