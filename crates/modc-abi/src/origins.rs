//! The table that says which statement each instruction of a function comes from, and through which inlined calls.
//!
//! ```text
//! fun half n = n div 2               node 0   the call in `main`
//! fun main n = 1 + half n            node 1   the `div` in `half`, inlined at node 0
//! ```
//!
//! It holds no line, so it stays the same when text moves. [`super::places`] has those.

use alloc::vec::Vec;

use super::bytes::{Reader, put};
use super::places::{Site, SourceId};

/// Where an exception comes from: a hash of an [`OriginNode`]'s site and its callers', as a tagged integer. It travels
/// with the exception through handlers. Its low bits are for the runtime, to number the frames that it has recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct ExceptionPlace(pub i64);

impl ExceptionPlace {
    /// Set if neither the site nor any of those callers is the user's, so that only the stack can tell which is.
    pub const IN_LIBRARY: i64 = 1 << 17;
    const SERIAL: i64 = ExceptionPlace::IN_LIBRARY - 2;
    /// That of code which the compiler made.
    pub const UNKNOWN: ExceptionPlace = ExceptionPlace(ExceptionPlace::IN_LIBRARY);

    pub fn new(site: Site, caller: Option<ExceptionPlace>) -> ExceptionPlace {
        let mix = |hash: u64, word: u64| {
            let product = (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            product ^ product >> 32
        };
        let hash = [site.function.0, site.index.into(), caller.map_or(0, |it| it.0 as u64)].into_iter().fold(1, mix);
        let is_library = site.function.is_library() && caller.is_none_or(|it| it.0 & ExceptionPlace::IN_LIBRARY != 0);
        ExceptionPlace((hash >> 19 << 18) as i64 | if is_library { ExceptionPlace::IN_LIBRARY } else { 0 })
    }

    /// Zero until the runtime has recorded any frame.
    pub const fn serial(self) -> u16 {
        (self.0 >> 1) as u16
    }

    pub const fn with_serial(self, serial: u16) -> ExceptionPlace {
        ExceptionPlace(self.0 & !ExceptionPlace::SERIAL | (serial as i64) << 1)
    }
}

/// The index of one of a function's nodes.
pub type NodeId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OriginNode {
    pub site: Site,
    /// The call at which its function was inlined. That is an earlier node.
    pub caller: Option<NodeId>,
}

/// One test for room on behalf of several objects.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reservation {
    /// That of its call of the collector, and of nothing else.
    pub node: NodeId,
    /// The node and the bytes of each object.
    pub objects: Vec<(NodeId, u32)>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Origins {
    pub nodes: Vec<OriginNode>,
    /// The offsets at which the node changes. The prologue comes before the first.
    pub rows: Vec<(u32, Option<NodeId>)>,
    pub reservations: Vec<Reservation>,
}

impl Origins {
    pub fn encode(&self) -> Vec<u8> {
        let mut functions: Vec<SourceId> = self.nodes.iter().map(|node| node.site.function).collect();
        functions.dedup();
        functions.sort_unstable();
        functions.dedup();
        let mut bytes = Vec::with_capacity(8 * functions.len() + 3 * (self.nodes.len() + self.rows.len()) + 4);
        put(&mut bytes, functions.len() as u64);
        functions.iter().for_each(|function| bytes.extend(function.0.to_le_bytes()));
        let mut write = |numbers: &[u32]| numbers.iter().for_each(|&number| put(&mut bytes, number.into()));
        write(&[self.nodes.len() as u32]);
        for (OriginNode { site, caller }, id) in self.nodes.iter().zip(0..) {
            let function = functions.partition_point(|it| *it < site.function) as u32;
            write(&[function, site.index, caller.map_or(0, |caller| id - caller)]);
        }
        write(&[self.rows.len() as u32]);
        let mut last = 0;
        for &(offset, node) in &self.rows {
            write(&[offset - core::mem::replace(&mut last, offset), node.map_or(0, |node| node + 1)]);
        }
        write(&[self.reservations.len() as u32]);
        for Reservation { node, objects } in &self.reservations {
            write(&[*node, objects.len() as u32]);
            objects.iter().for_each(|&(node, size)| write(&[node, size / 8]));
        }
        bytes
    }

    /// The functions of the source that an encoded table names.
    pub fn functions(bytes: &[u8]) -> Option<Vec<SourceId>> {
        Reader(bytes).list(|reader| reader.u64().map(SourceId))
    }

    /// In what it gives, every id is that of a node.
    pub fn decode(bytes: &[u8]) -> Option<Origins> {
        let (mut reader, mut count, mut offset) = (Reader(bytes), 0_u32, 0_u32);
        let functions = reader.list(|reader| reader.u64().map(SourceId))?;
        let nodes = reader.list(|reader| {
            let site = Site { function: *functions.get(reader.small()? as usize)?, index: reader.small()? };
            let back = reader.small()?;
            let caller = if back == 0 { None } else { Some(count.checked_sub(back)?) };
            count += 1;
            Some(OriginNode { site, caller })
        })?;
        let rows = reader.list(|reader| {
            offset = offset.checked_add(reader.small()?)?;
            Some((offset, reader.small().filter(|&node| node <= count)?.checked_sub(1)))
        })?;
        let node = |reader: &mut Reader<'_>| reader.small().filter(|&node| node < count);
        let object = |reader: &mut Reader<'_>| Some((node(reader)?, reader.small()?.checked_mul(8)?));
        let reservations = reader.list(|it| Some(Reservation { node: node(it)?, objects: it.list(object)? }))?;
        Some(Origins { nodes, rows, reservations })
    }

    /// The site of a node, and then those of the inlined calls that lead to it.
    pub fn chain(&self, node: NodeId) -> impl Iterator<Item = Site> {
        let get = |id: NodeId| self.nodes[id as usize];
        core::iter::successors(Some(get(node)), move |node| node.caller.map(get)).map(|node| node.site)
    }

    pub fn node_at(&self, offset: u32) -> Option<NodeId> {
        self.rows[..self.rows.partition_point(|row| row.0 <= offset)].last()?.1
    }

    /// The start of the source function to which the prologue belongs.
    pub fn start(&self) -> Option<Site> {
        Some(Site { index: 0, ..self.chain(self.rows.first()?.1?).last()? })
    }

    /// The [chain](Origins::chain) of an instruction. It is empty in code that the compiler made.
    pub fn sites_at(&self, offset: u32) -> Vec<Site> {
        match self.rows.first() {
            Some(first) if offset < first.0 => self.start().into_iter().collect(),
            _ => self.node_at(offset).into_iter().flat_map(|node| self.chain(node)).collect(),
        }
    }

    /// The node that has this place.
    pub fn find(&self, wanted: ExceptionPlace) -> Option<NodeId> {
        let mut places = Vec::with_capacity(self.nodes.len());
        let found = self.nodes.iter().position(|node| {
            places.push(ExceptionPlace::new(node.site, node.caller.map(|caller| places[caller as usize])));
            places.last() == Some(&wanted.with_serial(0))
        });
        found.map(|index| index as NodeId)
    }
}

/// The bytes before each function's table in an executable: the signed distance from there to the function, the size
/// of that, and the size of the table, in 32 bits each.
pub const HEADER_BYTES: usize = 12;

/// The tables of an executable. An *address* is a distance from their start.
pub struct OriginTables<'a>(Vec<(i64, u32, &'a [u8])>);

impl<'a> OriginTables<'a> {
    pub fn new(tables: &'a [u8]) -> OriginTables<'a> {
        let mut reader = Reader(tables);
        let function = || {
            let address = (tables.len() - reader.0.len()) as i64 + i64::from(reader.u32()? as i32);
            let (size, length) = (reader.u32()?, reader.u32()?);
            Some((address, size, reader.take(length as usize)?))
        };
        // Linking leaves them in the order of their addresses.
        OriginTables(core::iter::from_fn(function).collect())
    }

    /// The table of the function that has an address, and the offset in that function.
    pub fn at(&self, address: i32) -> Option<(Origins, u32)> {
        let &(start, size, table) = self.0[..self.0.partition_point(|it| it.0 <= address.into())].last()?;
        let offset = u32::try_from(i64::from(address) - start).ok().filter(|&offset| offset < size)?;
        Some((Origins::decode(table)?, offset))
    }

    pub fn sites_at(&self, address: i32) -> Vec<Site> {
        self.at(address).map_or_else(Vec::new, |(origins, offset)| origins.sites_at(offset))
    }

    /// The chain of sites that a place stands for.
    pub fn sites_of(&self, place: ExceptionPlace) -> Vec<Site> {
        let mut tables = self.0.iter().filter_map(|it| Origins::decode(it.2));
        tables.find_map(|origins| Some(origins.chain(origins.find(place)?).collect())).unwrap_or_default()
    }
}
