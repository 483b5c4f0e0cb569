//! Other implementations of Standard ML.
//!
//! The interpreter shares its front end and its Basis Library with the compiler, so only a peer can show a fault there.

use std::path::Path;
use std::{fs, io};

use crate::behaviour::{Behaviour, excerpt, limited};
use crate::fault::Fault;
use crate::recipe::Language;

const POLYML_LOADER: &str = include_str!("../sml/polyml-loader.sml");

/// MLton has no 63-bit types, and the generated programs need more than 32 bits.
const DEFAULT_TYPES: [&str; 2] = ["int64", "word64"];

#[derive(Clone, Debug)]
pub enum Peer {
    /// `poly`. It reads no ML Basis files, so it takes one portable program at a time.
    PolyMl,
    /// A command of the shell that takes MLton's arguments.
    Mlton(String),
}

pub(crate) enum Opinion {
    Same,
    /// The peer's compiler broke on the project, or ran out of time.
    None,
    Differs(Fault),
}

impl Peer {
    /// How many programs it should get at once. MLton breaks on about one in a hundred, and then judges none of the rest.
    pub fn batch(&self) -> usize {
        if matches!(self, Peer::PolyMl) { 1 } else { 20 }
    }

    /// What `modc` needs so that a program means the same to both.
    pub(crate) fn flags_for_modc(&self) -> Vec<String> {
        match self {
            Peer::PolyMl => Vec::new(),
            Peer::Mlton(_) => DEFAULT_TYPES.map(|ty| format!("--default-type={ty}")).into(),
        }
    }

    /// Has the peer run the folder's project, and compares that with `ours`.
    pub(crate) fn ask(&self, folder: &Path, ours: &Behaviour) -> io::Result<Opinion> {
        let main = Language::Sml.main_file();
        let differs = |kind: &str, detail| Opinion::Differs(Fault { setting: None, kind: kind.to_owned(), detail });
        let refuses = |seen: Behaviour| differs("the peer refuses it", excerpt(&seen.stderr));
        let mut theirs = match self {
            Peer::PolyMl => {
                fs::write(folder.join("loader"), POLYML_LOADER)?;
                // The loader picks the sources from these words.
                let words = fs::read_to_string(folder.join(main))?;
                let mut poly = limited(20, "ulimit -f 8000", "poly");
                let seen = Behaviour::of(poly.args(["--script", "loader"]).args(words.split_whitespace()), folder)?;
                match seen.status.code() {
                    Some(0 | 1) => seen,
                    Some(2) => return Ok(refuses(seen)),
                    Some(127) => return Err(io::Error::other(seen.stderr)),
                    _ => return Ok(Opinion::None),
                }
            }
            Peer::Mlton(command) => {
                let types: String = DEFAULT_TYPES.iter().map(|ty| format!(" -default-type {ty}")).collect();
                let line = format!("{command}{types} -output peer {main}");
                let built = Behaviour::of(limited(60, "", "sh").args(["-c", &line]), folder)?;
                match built.status.code() {
                    Some(0) => Behaviour::of(&mut limited(20, "ulimit -f 8000", folder.join("peer")), folder)?,
                    Some(127) => return Err(io::Error::other(built.stderr)),
                    _ if built.stderr.contains("Error: ") && !built.stderr.contains(" raised: ") => {
                        return Ok(refuses(built));
                    }
                    _ => return Ok(Opinion::None),
                }
            }
        };
        // Each words an uncaught exception in its own way.
        theirs.stderr.clone_from(&ours.stderr);
        Ok(theirs.difference(ours).map_or(Opinion::Same, |detail| differs("the peer differs", detail)))
    }
}
