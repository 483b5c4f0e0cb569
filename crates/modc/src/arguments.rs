//! `modc @FILE`, for arguments that are too long for a command line.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use modc_driver::{Error, Result};

/// The words of the command line. If the only argument is `@FILE`, that file has them, quoted as for `sh`.
pub fn read() -> Result<Vec<OsString>> {
    let given: Vec<OsString> = std::env::args_os().collect();
    let [program, only] = &given[..] else { return Ok(given) };
    let Some(path) = only.as_bytes().strip_prefix(b"@") else { return Ok(given) };
    let path = Path::new(OsStr::from_bytes(path));
    let words = shlex::split(&modc_driver::read_source(path)?)
        .ok_or_else(|| Error::Usage(format!("{} ends inside a quotation or after a backslash", path.display())))?;
    Ok([program.clone()].into_iter().chain(words.into_iter().map(OsString::from)).collect())
}
