//! Summary files and objects.
//!
//! Each is sealed: it ends with a mark, the version of its format, and a checksum. A
//! linker ignores those bytes after an object.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use modc_cfa::{Summary, Use};
use modc_ir::Export;
use modc_low::IdentityUse;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::calls::CallGraph;
use crate::digest::{self, Digest, encode};
use crate::graph::Language;
use crate::project::Linkage;
use crate::{Error, Flags, Interface, Result, files};

const MARK: &[u8; 4] = b"modc";
const FORMAT: u32 = 3;
const SUMMARY_START: &[u8] = b"modsum\n";

fn seal(mut bytes: Vec<u8>) -> (Vec<u8>, Digest) {
    bytes.extend(MARK);
    bytes.extend(FORMAT.to_le_bytes());
    bytes.extend(digest::compiler().0);
    let checksum = Digest::of_bytes(&bytes);
    bytes.extend(checksum.0);
    (bytes, checksum)
}

/// The contents and checksum of a sealed file, or what is wrong with it.
pub fn unseal(bytes: &[u8]) -> Result<(&[u8], Digest), &'static str> {
    const FOREIGN: &str = "is cut short, or was not made by modc";
    let (checked, checksum) = bytes.split_last_chunk::<16>().ok_or(FOREIGN)?;
    let (rest, compiler) = checked.split_last_chunk::<16>().ok_or(FOREIGN)?;
    let (rest, format) = rest.split_last_chunk::<4>().ok_or(FOREIGN)?;
    let contents = rest.strip_suffix(MARK).ok_or(FOREIGN)?;
    if Digest::of_bytes(checked) != Digest(*checksum) {
        Err("is damaged")
    } else if u32::from_le_bytes(*format) != FORMAT || Digest(*compiler) != digest::compiler() {
        Err("was made by another version of modc")
    } else {
        Ok((contents, Digest(*checksum)))
    }
}

fn refused(path: &Path, reason: &str) -> Error {
    Error::with_help(format!("{} {reason}", path.display()), "make it again with `modc compile`")
}

/// What a compiled module offers and what it relies on. Its summary file and its object both have it.
#[derive(Clone, Debug, Default, Hash, Serialize, Deserialize)]
pub struct Header {
    /// First, so that a search reads no further.
    pub identity: SmolStr,
    pub flags: Flags,
    /// It was compiled as the main module, and exports nothing.
    pub main: bool,
    pub is_library: bool,
    pub language: Language,
    /// The C libraries that it needs.
    pub libraries: Vec<SmolStr>,
    pub interface: Digest,
    /// Each item of its summary with its fingerprint, sorted.
    pub fingerprints: Vec<(u64, u64)>,
    /// The modules that start before it, in that order, each with the digest of the interface that it saw.
    pub imports: Vec<(SmolStr, Digest)>,
    /// The module, item and fingerprint of all that its analysis read.
    pub uses: Vec<(SmolStr, u64, u64)>,
    /// A module of a project depends on single names. The digests of interfaces are then all zero.
    pub linkage: Option<Arc<Linkage>>,
}

impl Header {
    pub fn set_facts(&mut self, summary: &Summary, uses: Vec<Use>) {
        self.fingerprints = summary.fingerprints();
        self.fingerprints.sort_unstable();
        self.uses = uses.into_iter().map(|used| (used.module, used.item, used.fingerprint)).collect();
    }

    /// A module that is gone, or is no longer what this one was compiled against.
    pub fn changed_dependency<'a>(&self, find: impl Fn(&str) -> Option<&'a Header>) -> Option<&SmolStr> {
        let import = self.imports.iter().find(|(name, seen)| find(name).is_none_or(|now| now.interface != *seen));
        let declares = |name, entry| {
            let linkage = find(name).and_then(|now| now.linkage.as_ref());
            linkage.is_some_and(|linkage| linkage.declared.binary_search(&entry).is_ok())
        };
        let mut used = self.linkage.iter().flat_map(|linkage| &linkage.used);
        let used = used.find(|(name, item, seen)| !declares(name, (*item, *seen))).map(|(name, ..)| name);
        import.map(|(name, _)| name).or(used).or_else(|| {
            let holds = |name, entry| find(name).is_some_and(|now| now.fingerprints.binary_search(&entry).is_ok());
            self.uses.iter().find(|(name, item, seen)| !holds(name, (*item, *seen))).map(|(name, ..)| name)
        })
    }
}

/// A `.modsum` file: all that a module's clients need of it. It holds no source places.
pub struct SummaryFile {
    pub header: Header,
    pub interface: Arc<Interface>,
    pub bytes: Vec<u8>,
    pub digest: Digest,
    summary_start: usize,
    summary: OnceLock<Option<Arc<Summary>>>,
}

impl SummaryFile {
    pub const EXTENSION: &str = "modsum";

    /// What the files of a module's step are called, without their extensions.
    pub fn stem(identity: &str) -> String {
        identity.replace('/', "+")
    }

    pub fn new(header: Header, interface: Arc<Interface>, summary: Summary) -> SummaryFile {
        let mut bytes = [SUMMARY_START, &encode(&(&header, interface.bytes.len())), &interface.bytes].concat();
        let summary_start = bytes.len();
        bytes.extend(encode(&summary));
        let (bytes, digest) = seal(bytes);
        SummaryFile { header, interface, bytes, digest, summary_start, summary: Some(Arc::new(summary)).into() }
    }

    pub fn read(path: &Path) -> Result<SummaryFile> {
        let bytes = files::read(path)?;
        let (contents, digest) = unseal(&bytes).map_err(|reason| refused(path, reason))?;
        let parse = || {
            let ((header, length), rest) = postcard::take_from_bytes(contents.strip_prefix(SUMMARY_START)?).ok()?;
            let (interface, summary) = rest.split_at_checked(length)?;
            Some((header, Arc::new(Interface::from_bytes(interface.to_vec())), contents.len() - summary.len()))
        };
        let (header, interface, summary_start) = parse().ok_or_else(|| refused(path, "is not a summary"))?;
        Ok(SummaryFile { header, interface, bytes, digest, summary_start, summary: OnceLock::new() })
    }

    /// The identity that a summary file claims, without reading or checking the rest.
    pub fn peek_identity(path: &Path) -> Option<SmolStr> {
        let mut start = Vec::with_capacity(4096);
        std::fs::File::open(path).ok()?.take(4096).read_to_end(&mut start).ok()?;
        postcard::from_bytes(start.strip_prefix(SUMMARY_START)?).ok()
    }

    /// The flow summary, decoded on first use.
    pub fn summary(&self) -> Option<Arc<Summary>> {
        self.summary.get_or_init(|| postcard::from_bytes(&self.bytes[self.summary_start..]).ok().map(Arc::new)).clone()
    }
}

/// An object's metadata: all that linking needs. Its [`CallGraph`] follows, for the report.
#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub header: Header,
    /// The label of its source file.
    pub source: String,
    pub identity_uses: Vec<IdentityUse>,
    /// What it defines for C.
    pub exports: Vec<Export>,
    /// Whether the analysis ran out of its budget.
    pub coarsened: bool,
}

/// What a report says of an object.
#[derive(Clone, Serialize, Deserialize)]
pub struct About {
    pub identity: SmolStr,
    /// The label of its source file.
    pub source: String,
    pub coarsened: bool,
    pub libraries: Vec<SmolStr>,
}

impl Manifest {
    fn about(&self) -> About {
        let (identity, libraries) = (self.header.identity.clone(), self.header.libraries.clone());
        About { identity, source: self.source.clone(), coarsened: self.coarsened, libraries }
    }
}

/// An object file on disk.
pub struct Object {
    /// Absolute.
    pub path: PathBuf,
    pub digest: Digest,
    pub about: About,
    /// Whether this run generated it.
    pub fresh: bool,
    /// Whether it did so from a cached analysis with holes.
    pub resumed: bool,
}

impl Object {
    pub fn read(path: &Path) -> Result<(Object, Header)> {
        let bytes = files::read(path)?;
        let (contents, digest) = unseal(&bytes).map_err(|reason| refused(path, reason))?;
        let manifest: Manifest = metadata(contents, path)?;
        let path = if path.is_absolute() { path.to_owned() } else { files::absolute(path)? };
        Ok((Object { path, digest, about: manifest.about(), fresh: false, resumed: false }, manifest.header))
    }

    /// Reads the file. Most builds have no use for it, and all of them together would fill much memory.
    pub fn contents(&self) -> Result<Vec<u8>> {
        let is_same = |bytes: &Vec<u8>| unseal(bytes).is_ok_and(|(_, digest)| digest == self.digest);
        files::read(&self.path).ok().filter(is_same).ok_or_else(|| Error::Changed(self.path.clone()))
    }

    /// What its [`Object::contents`] hold besides the code.
    pub fn metadata(&self, contents: &[u8]) -> Result<(Manifest, CallGraph)> {
        metadata(contents, &self.path)
    }
}

fn metadata<T: DeserializeOwned>(object: &[u8], path: &Path) -> Result<T> {
    let decoded = modc_codegen::read_metadata(object).and_then(|metadata| postcard::from_bytes(metadata).ok());
    decoded.ok_or_else(|| refused(path, "is not an object"))
}

/// An object that has not been written yet.
pub struct NewObject {
    pub code: Vec<u8>,
    pub manifest: Manifest,
}

impl NewObject {
    /// `path` is absolute.
    pub fn write(self, path: PathBuf) -> Result<Object> {
        let (bytes, digest) = seal(self.code);
        files::write(&path, &bytes)?;
        Ok(Object { path, digest, about: self.manifest.about(), fresh: true, resumed: false })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seal_notices_every_flipped_bit_and_every_cut() {
        let (sealed, checksum) = seal(b"contents".to_vec());
        assert_eq!(unseal(&sealed), Ok((&b"contents"[..], checksum)));
        for bit in 0..sealed.len() * 8 {
            let mut damaged = sealed.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            assert!(unseal(&damaged).is_err());
            assert!(unseal(&sealed[..bit / 8]).is_err());
        }
    }
}
