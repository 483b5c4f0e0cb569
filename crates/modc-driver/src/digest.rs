//! The encoding of data, its hashes, and the identity of this compiler.

use std::fmt;
use std::fs::File;
use std::hash::Hash;
use std::io::Read;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{Xxh3Default, xxh3_128};

/// A hash of 128 bits that is the same in every run of one compiler.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Digest(pub [u8; 16]);

impl Digest {
    pub fn of_bytes(bytes: &[u8]) -> Digest {
        Digest(xxh3_128(bytes).to_le_bytes())
    }

    pub fn of(value: impl Hash) -> Digest {
        let mut hasher = Xxh3Default::new();
        value.hash(&mut hasher);
        Digest(hasher.digest128().to_le_bytes())
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", u128::from_le_bytes(self.0))
    }
}

/// Tells this very binary from any other build of modc.
pub fn compiler() -> Digest {
    static IDENTITY: LazyLock<Digest> = LazyLock::new(|| {
        // A binary that cannot read itself can trust no cache, so it gets an identity that nothing shares.
        executable_digest().unwrap_or_else(|_| Digest::of((std::process::id(), std::time::SystemTime::now())))
    });
    *IDENTITY
}

/// The linker has hashed the executable already, and left the result in its first page. Failing that, read it all.
fn executable_digest() -> std::io::Result<Digest> {
    let mut file = File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?))?;
    let mut bytes = Vec::with_capacity(4096);
    file.by_ref().take(4096).read_to_end(&mut bytes)?;
    if let Some(id) = build_id(&bytes) {
        return Ok(Digest::of_bytes(id));
    }
    file.read_to_end(&mut bytes)?;
    Ok(Digest::of_bytes(&bytes))
}

/// Finds an ELF note of four words: the size of its name, that of its contents, `NT_GNU_BUILD_ID`, and the name.
fn build_id(page: &[u8]) -> Option<&[u8]> {
    (0..page.len()).step_by(4).find_map(|at| match &page[at..] {
        [4, 0, 0, 0, size @ 8..=64, 0, 0, 0, 3, 0, 0, 0, b'G', b'N', b'U', 0, id @ ..] => id.get(..*size as usize),
        _ => None,
    })
}

pub fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("plain data can be encoded")
}
