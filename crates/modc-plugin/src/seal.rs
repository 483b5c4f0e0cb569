//! Saved bytes: a mark, the release that wrote them, the contents, and a checksum of all that.
//!
//! The `modc` command seals its files otherwise. It trusts only its own binary, and puts the seal last so that a linker
//! still reads the object. These bytes must outlive a rebuild of the compiler that uses the plugin.

use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_128;

use crate::{Error, ErrorKind};

/// The revision rises when saved summaries or code stop suiting the compiler or the runtime within one version.
const RELEASE: &str = concat!(env!("CARGO_PKG_VERSION"), " (revision 3)");

/// `what` says which kind of thing the bytes hold.
pub fn seal(what: &str, contents: &impl Serialize) -> Vec<u8> {
    seal_as(RELEASE, what, contents)
}

fn seal_as(release: &str, what: &str, contents: &impl Serialize) -> Vec<u8> {
    let start = format!("{}{release}\n", mark(what)).into_bytes();
    let mut bytes = postcard::to_extend(contents, start).expect("plain data can be encoded");
    bytes.extend(xxh3_128(&bytes).to_le_bytes());
    bytes
}

pub fn unseal<T: DeserializeOwned>(what: &str, bytes: &[u8]) -> Result<T, Error> {
    let damaged = || Error::new(ErrorKind::Damaged, format!("the {what} is damaged or cut short"));
    let foreign = || Error::new(ErrorKind::Damaged, format!("this is no {what} of modc-plugin"));
    let rest = bytes.strip_prefix(mark(what).as_bytes()).ok_or_else(foreign)?;
    let (rest, checksum) = rest.split_last_chunk::<16>().ok_or_else(damaged)?;
    if xxh3_128(&bytes[..bytes.len() - checksum.len()]).to_le_bytes() != *checksum {
        return Err(damaged());
    }
    let (release, contents) = rest.split_at(rest.iter().position(|&byte| byte == b'\n').ok_or_else(damaged)?);
    if release != RELEASE.as_bytes() {
        let message = format!("the {what} was made by modc-plugin {}, but this is {RELEASE}", release.escape_ascii());
        return Err(Error::new(ErrorKind::OtherVersion, message));
    }
    postcard::from_bytes(&contents[1..]).map_err(|_| damaged())
}

fn mark(what: &str) -> String {
    format!("modc-plugin {what} ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_release_or_another_kind_of_thing_is_refused() {
        assert_eq!(unseal::<u8>("summary", &seal("summary", &7_u8)).unwrap(), 7);
        let old = unseal::<u8>("summary", &seal_as("0.0.1", "summary", &7_u8)).unwrap_err();
        assert_eq!(old.kind(), ErrorKind::OtherVersion);
        assert!(old.to_string().contains("0.0.1"));
        assert_eq!(unseal::<u8>("summary", &seal("object", &7_u8)).unwrap_err().kind(), ErrorKind::Damaged);
    }
}
