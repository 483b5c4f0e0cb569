//! The table that says where a module's functions and statements are written.
//!
//! Code names a statement by a [`Site`], which stays the same when text moves. Only the object of the module that wrote
//! it has its line, so a clone in a client reports the right one after a comment is added above its original.
//!
//! A table is four texts: the module's name and its files; for each function by ascending id, that id in 64 bits and an
//! offset in 32; what those offsets point into, where a function has its role, its path and its positions; and for each
//! constructor that the module applies, its header in 64 bits and its [format](super::argument) as a text.

use alloc::vec::Vec;

use super::bytes::{Reader, put, put_text};

/// A function of the source. It is a bit for the library, then a hash of the module's name, one of its own, and a bit
/// for a stand-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SourceId(pub u64);

impl SourceId {
    pub const fn new(is_library: bool, module: u64, function: u64, is_stand_in: bool) -> SourceId {
        SourceId((is_library as u64) << 63 | module >> 41 << 40 | function >> 25 << 1 | is_stand_in as u64)
    }

    pub const fn is_library(self) -> bool {
        self.0 >> 63 == 1
    }

    /// Whether nobody wrote it, and the front end made it to pass a name as a value.
    pub const fn is_stand_in(self) -> bool {
        self.0 & 1 == 1
    }

    /// All functions of a module share it, and seldom those of another.
    pub const fn module(self) -> u32 {
        (self.0 >> 40) as u32
    }
}

/// A statement of the source, or the start of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Site {
    pub function: SourceId,
    /// Zero for the start, and else one more than the index of the variable that the statement defines.
    pub index: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Function,
    /// A declaration at the module's top level.
    Initializer,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// An index of the module's files.
    pub file: u32,
    pub line: u32,
    pub column: u32,
}

/// Makes a module's table.
#[derive(Default)]
pub struct TableWriter {
    index: Vec<(SourceId, u32)>,
    functions: Vec<u8>,
    formats: Vec<u8>,
}

impl TableWriter {
    /// The positions go by [`Site::index`].
    pub fn add(&mut self, id: SourceId, role: Role, path: &str, positions: &[Position]) {
        self.index.push((id, self.functions.len() as u32));
        let (bytes, mut last) = (&mut self.functions, Position::default());
        put(bytes, role as u64);
        put_text(bytes, path.as_bytes());
        put(bytes, positions.len() as u64);
        for &position in positions {
            // The way to the line, with a bit for its direction and one for a change of file.
            let flags = u64::from(position.line < last.line) << 1 | u64::from(position.file != last.file);
            put(bytes, u64::from(position.line.abs_diff(last.line)) << 2 | flags);
            if position.file != last.file {
                put(bytes, position.file.into());
            }
            put(bytes, position.column.into());
            last = position;
        }
    }

    pub fn add_format(&mut self, header: u64, format: &[u8]) {
        self.formats.extend(header.to_le_bytes());
        put_text(&mut self.formats, format);
    }

    /// The first file is the module's own.
    pub fn finish(mut self, module: &str, files: &[impl AsRef<str>]) -> Vec<u8> {
        let (mut names, mut index, mut table) = (Vec::new(), Vec::new(), Vec::new());
        put_text(&mut names, module.as_bytes());
        files.iter().for_each(|file| put_text(&mut names, file.as_ref().as_bytes()));
        self.index.sort_unstable();
        for (id, offset) in self.index {
            index.extend(id.0.to_le_bytes());
            index.extend(offset.to_le_bytes());
        }
        [names, index, self.functions, self.formats].iter().for_each(|part| put_text(&mut table, part));
        table
    }
}

/// One module's table.
#[derive(Clone, Copy)]
pub struct Table<'a> {
    pub module: &'a [u8],
    files: Reader<'a>,
    index: &'a [[u8; 12]],
    functions: &'a [u8],
    formats: Reader<'a>,
}

/// The tables that lie end to end in these bytes.
pub fn tables(bytes: &[u8]) -> impl Iterator<Item = Table<'_>> {
    let mut reader = Reader(bytes);
    core::iter::from_fn(move || {
        let (mut files, index, functions) = (Reader(reader.text()?), reader.text()?.as_chunks().0, reader.text()?);
        Some(Table { module: files.text()?, files, index, functions, formats: Reader(reader.text()?) })
    })
}

fn id_of(entry: &[u8; 12]) -> SourceId {
    SourceId(Reader(entry).u64().unwrap_or(0))
}

impl<'a> Table<'a> {
    /// The [`SourceId::module`] of its functions, if it has any.
    pub fn module_id(&self) -> Option<u32> {
        self.index.first().map(|entry| id_of(entry).module())
    }

    /// The module's own file.
    pub fn source(&self) -> Option<&'a [u8]> {
        { self.files }.text().filter(|path| !path.is_empty())
    }

    pub fn format(&self, header: u64) -> Option<&'a [u8]> {
        let mut formats = self.formats;
        core::iter::from_fn(|| Some((formats.u64()?, formats.text()?))).find(|it| it.0 == header).map(|it| it.1)
    }

    pub fn find(&self, id: SourceId) -> Option<Function<'a>> {
        let entry = &self.index[self.index.binary_search_by_key(&id, id_of).ok()?];
        let mut reader = Reader(self.functions.get(Reader(&entry[8..]).u32()? as usize..)?);
        let role = *[Role::Function, Role::Initializer].get(reader.small()? as usize)?;
        Some(Function { module: self.module, role, path: reader.text()?, files: self.files, positions: reader })
    }
}

#[derive(Clone, Copy)]
pub struct Function<'a> {
    pub module: &'a [u8],
    pub role: Role,
    pub path: &'a [u8],
    files: Reader<'a>,
    positions: Reader<'a>,
}

impl<'a> Function<'a> {
    /// By [`Site::index`].
    pub fn positions(&self) -> impl Iterator<Item = Position> + use<'a> {
        let (mut reader, mut last) = (self.positions, Position::default());
        (0..reader.small().unwrap_or(0)).map_while(move |_| {
            let step = reader.number()?;
            let lines = (step >> 2) as u32;
            let line = if step & 2 == 0 { last.line.wrapping_add(lines) } else { last.line.wrapping_sub(lines) };
            let file = if step & 1 == 0 { last.file } else { reader.small()? };
            last = Position { file, line, column: reader.small()? };
            Some(last)
        })
    }

    pub fn file(&self, index: u32) -> Option<&'a [u8]> {
        let mut files = self.files;
        core::iter::from_fn(|| files.text()).nth(index as usize)
    }

    /// As backtraces and profiles show it.
    pub fn name(&self) -> Vec<u8> {
        match self.role {
            Role::Initializer => [self.module, b" (top level)"].concat(),
            _ => [self.module, b".", self.path].concat(),
        }
    }
}
