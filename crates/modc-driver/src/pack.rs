//! Many small entries in two files, which only grow until they are compacted.
//!
//! `pack` holds the entries' bytes end to end. `index` has a record for each, with its name, key, place and checksum,
//! and of two records with one name the later counts. A record is written after its bytes, has a checksum of its own
//! and is good for one compiler. So an entry that is damaged, foreign or half written is merely absent, whatever else
//! writes to the files at the same time.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError, RwLock};

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use crate::digest::{self, Digest};
use crate::sync::lock;
use crate::{Error, Result, files};

const PACK: &str = "pack";
const INDEX: &str = "index";
const RECORD_BYTES: usize = 64;
/// Fewer dead bytes than this are not worth compacting.
const SLACK: u64 = 1 << 20;

pub struct Pack {
    folder: PathBuf,
    entries: File,
    index: File,
    known: RwLock<Known>,
    /// Held from an append until its position is known.
    appending: Mutex<()>,
}

#[derive(Default)]
struct Known {
    by_name: FxHashMap<Digest, IndexRecord>,
    /// How much of the index has been read.
    bytes: u64,
}

#[derive(Clone, Copy)]
struct IndexRecord {
    key: Digest,
    offset: u64,
    length: u64,
    checksum: u64,
}

impl IndexRecord {
    fn encode(self, name: Digest) -> Vec<u8> {
        let numbers = [self.offset, self.length, self.checksum].map(u64::to_le_bytes);
        let mut bytes = [&name.0, &self.key.0, numbers.as_flattened()].concat();
        bytes.extend(seal(&bytes));
        bytes
    }

    fn decode(bytes: &[u8; RECORD_BYTES]) -> Option<(Digest, IndexRecord)> {
        let (fields, _) = bytes.split_last_chunk().filter(|(fields, found)| seal(fields) == **found)?;
        let (&[name, key], numbers) = (fields[..32].as_chunks().0, fields[32..].as_chunks().0) else { return None };
        let [offset, length, checksum] = [0, 1, 2].map(|index| u64::from_le_bytes(numbers[index]));
        Some((Digest(name), IndexRecord { key: Digest(key), offset, length, checksum }))
    }
}

fn seal(fields: &[u8]) -> [u8; 8] {
    xxh3_64_with_seed(fields, u128::from_le_bytes(digest::compiler().0) as u64).to_le_bytes()
}

impl Pack {
    /// Makes the files if need be, and compacts them if most of either is dead.
    pub fn open(folder: &Path) -> io::Result<Pack> {
        let pack = Pack::with(folder, open_to_append)?;
        // Without room for the copy, the old files do as well.
        if pack.is_mostly_dead() && pack.compact().is_ok() { Pack::with(folder, open_to_append) } else { Ok(pack) }
    }

    /// Only for [`Pack::get`].
    pub fn open_to_read(folder: &Path) -> io::Result<Pack> {
        Pack::with(folder, files::open)
    }

    fn with(folder: &Path, open: fn(&Path) -> io::Result<File>) -> io::Result<Pack> {
        let (entries, index) = (open(&folder.join(PACK))?, open(&folder.join(INDEX))?);
        let pack =
            Pack { folder: folder.to_owned(), entries, index, known: RwLock::default(), appending: Mutex::default() };
        pack.catch_up().map(|()| pack)
    }

    /// Reads the records that have been added since, perhaps by another process.
    fn catch_up(&self) -> io::Result<()> {
        let size = self.index.metadata()?.len();
        let known = &mut *self.known.write().unwrap_or_else(PoisonError::into_inner);
        known.by_name.reserve(size.saturating_sub(known.bytes).min(1 << 24) as usize / RECORD_BYTES);
        while let unread @ RECORD_BYTES.. = size.saturating_sub(known.bytes).min(1 << 16) as usize {
            let mut bytes = vec![0; unread];
            self.index.read_exact_at(&mut bytes, known.bytes)?;
            let mut rest = &bytes[..];
            while let Some(record) = rest.first_chunk().map(IndexRecord::decode) {
                // After a record that was cut short, the next may start at any byte.
                rest = &rest[record.map_or(1, |_| RECORD_BYTES)..];
                known.by_name.extend(record);
            }
            known.bytes += (unread - rest.len()) as u64;
        }
        Ok(())
    }

    /// The key and the bytes that were last put under this name, if they are intact and the key is not another than
    /// `wanted`.
    pub fn get(&self, name: &str, wanted: Option<Digest>) -> Option<(Digest, Vec<u8>)> {
        let name = Digest::of_bytes(name.as_bytes());
        let find = || {
            let known = self.known.read().unwrap_or_else(PoisonError::into_inner);
            known.by_name.get(&name).copied().filter(|record| wanted.is_none_or(|key| record.key == key))
        };
        let record = find().or_else(|| self.catch_up().ok().and_then(|()| find()))?;
        Some((record.key, self.read(record)?))
    }

    fn read(&self, record: IndexRecord) -> Option<Vec<u8>> {
        let mut bytes = vec![0; record.length as usize];
        self.entries.read_exact_at(&mut bytes, record.offset).ok()?;
        (xxh3_64(&bytes) == record.checksum).then_some(bytes)
    }

    pub fn put(&self, name: &str, key: Digest, bytes: &[u8]) -> Result<()> {
        let (name, length, checksum) = (Digest::of_bytes(name.as_bytes()), bytes.len() as u64, xxh3_64(bytes));
        let failed = |file, cause| Error::io("write", &self.folder.join(file), &cause);
        let _appending = lock(&self.appending);
        let end = (&self.entries).write_all(bytes).and_then(|()| (&self.entries).stream_position());
        let offset = end.map_err(|cause| failed(PACK, cause))?.saturating_sub(length);
        let record = IndexRecord { key, offset, length, checksum };
        (&self.index).write_all(&record.encode(name)).map_err(|cause| failed(INDEX, cause))?;
        self.known.write().unwrap_or_else(PoisonError::into_inner).by_name.insert(name, record);
        Ok(())
    }

    fn is_mostly_dead(&self) -> bool {
        let known = self.known.read().unwrap_or_else(PoisonError::into_inner);
        let live = [known.by_name.values().map(|it| it.length).sum(), (known.by_name.len() * RECORD_BYTES) as u64];
        let sizes = [self.entries.metadata().map_or(0, |it| it.len()), known.bytes];
        sizes.into_iter().zip(live).any(|(size, live)| size > 2 * live + SLACK)
    }

    /// Replaces both files. A process that has the old ones open goes on with those.
    fn compact(&self) -> io::Result<()> {
        let known = self.known.read().unwrap_or_else(PoisonError::into_inner);
        let mut records: Vec<_> = known.by_name.iter().collect();
        records.sort_unstable_by_key(|(_, record)| record.offset);
        let (entries, mut index) = (files::temporary(&self.folder, 0o666)?, files::temporary(&self.folder, 0o666)?);
        let (mut writer, mut listed, mut offset) = (BufWriter::with_capacity(1 << 20, entries), Vec::new(), 0);
        for (&name, &record) in records {
            let Some(bytes) = self.read(record) else { continue };
            writer.write_all(&bytes)?;
            listed.extend(IndexRecord { offset, ..record }.encode(name));
            offset += record.length;
        }
        index.write_all(&listed)?;
        writer.into_inner().map_err(io::IntoInnerError::into_error)?.persist(self.folder.join(PACK))?;
        index.persist(self.folder.join(INDEX))?;
        Ok(())
    }
}

/// What has that name and cannot be appended to makes way.
fn open_to_append(path: &Path) -> io::Result<File> {
    let open = || File::options().read(true).append(true).create(true).open(path);
    match open() {
        Ok(file) if file.metadata()?.is_file() => Ok(file),
        _ => fs::remove_file(path).or_else(|_| fs::remove_dir(path)).and_then(|()| open()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const KEY: Digest = Digest([1; 16]);
    const NAMES: [&str; 3] = ["first", "second", "third"];

    fn filled() -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        let pack = Pack::open(folder.path()).unwrap();
        NAMES.iter().for_each(|name| pack.put(name, KEY, name.as_bytes()).unwrap());
        folder
    }

    /// How many entries are there. None is wrong.
    fn intact(folder: &Path) -> usize {
        let pack = Pack::open(folder).unwrap();
        let found = NAMES.iter().filter_map(|name| Some((name.as_bytes(), pack.get(name, Some(KEY))?.1)));
        found.inspect(|(name, bytes)| assert_eq!(name, bytes)).count()
    }

    #[test]
    fn the_last_entry_of_a_name_counts_for_all_who_have_the_pack_open() {
        let folder = filled();
        let [one, other] = [(); 2].map(|()| Pack::open(folder.path()).unwrap());
        one.put("first", Digest::default(), b"newer").unwrap();
        other.put("fourth", KEY, b"more").unwrap();
        for pack in [one, other, Pack::open_to_read(folder.path()).unwrap()] {
            assert_eq!(pack.get("first", Some(Digest::default())).unwrap().1, b"newer");
            assert_eq!(pack.get("fourth", None), Some((KEY, b"more".into())));
            assert_eq!(pack.get("first", Some(KEY)), None);
        }
    }

    #[test]
    fn a_damaged_byte_costs_one_entry() {
        let folder = filled();
        for path in [PACK, INDEX].map(|file| folder.path().join(file)) {
            let bytes = fs::read(&path).unwrap();
            for at in 0..bytes.len() {
                fs::write(&path, [&bytes[..at], &[!bytes[at]], &bytes[at + 1..]].concat()).unwrap();
                assert_eq!(intact(folder.path()), 2);
            }
            fs::write(path, bytes).unwrap();
        }
    }

    #[test]
    fn entries_that_follow_a_write_that_was_cut_short_are_found() {
        for (file, cut) in [(PACK, 2), (INDEX, 1), (INDEX, 63)] {
            let folder = filled();
            let file = File::options().write(true).open(folder.path().join(file)).unwrap();
            file.set_len(file.metadata().unwrap().len() - cut).unwrap();
            assert_eq!(intact(folder.path()), 2);
            Pack::open(folder.path()).unwrap().put("third", KEY, b"third").unwrap();
            assert_eq!(intact(folder.path()), 3);
        }
    }

    #[test]
    fn dead_entries_and_dead_records_do_not_pile_up() {
        for (times, size) in [(5, SLACK as usize / 2), (20_000, 1)] {
            let folder = filled();
            let pack = Pack::open(folder.path()).unwrap();
            (0..times).for_each(|_| pack.put("edited", KEY, &vec![7; size]).unwrap());
            assert_eq!(intact(folder.path()), 3);
            let sizes = [PACK, INDEX].map(|file| folder.path().join(file).metadata().unwrap().len() as usize);
            assert_eq!(sizes, [size + NAMES.concat().len(), 4 * RECORD_BYTES]);
            assert_eq!(Pack::open(folder.path()).unwrap().get("edited", None), Some((KEY, vec![7; size])));
        }
    }
}
