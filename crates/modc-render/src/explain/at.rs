//! The value of `--at`, and the calls that it chooses.

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use modc_driver::{DryRun, Error, Result, SourceFile, file_of};

use crate::place::SourceLocation;

#[derive(Clone, Debug, PartialEq)]
pub struct At {
    path: PathBuf,
    line: u32,
    column: Option<u32>,
}

impl FromStr for At {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<At, &'static str> {
        fn last_number(text: &str) -> Option<(&str, &str)> {
            text.rsplit_once(':').filter(|(rest, last)| !rest.is_empty() && last.parse::<u64>().is_ok())
        }
        let count = |text: &str| text.parse().map(NonZeroU32::get).map_err(|_| "lines and columns count from 1");
        let (rest, last) = last_number(text).ok_or("give a file and a line, as in `main.mod:12` or `main.mod:12:5`")?;
        Ok(match last_number(rest) {
            Some((path, line)) => At { path: path.into(), line: count(line)?, column: Some(count(last)?) },
            None => At { path: rest.into(), line: count(last)?, column: None },
        })
    }
}

impl At {
    /// Those of `places`, which are sorted, that it names. A column names the last call that starts by then.
    pub fn calls<'a>(&self, dry_run: &DryRun, places: &[SourceLocation<'a>]) -> Result<Vec<SourceLocation<'a>>> {
        let source = self.source(dry_run)?;
        let in_file = || places.iter().copied().filter(|place| place.path == source.relative);
        let on_line: Vec<_> = in_file().filter(|place| place.position.line == self.line).collect();
        if on_line.is_empty() {
            let nearest = in_file().min_by_key(|place| place.position.line.abs_diff(self.line));
            let nearest = nearest.map_or("the file has none".to_owned(), |place| format!("the nearest is at {place}"));
            return Err(Error::with_help(
                format!("there is no call at {}:{}", source.relative, self.line),
                format!("{nearest}; operators, constructors and primitives such as `ref` are not calls"),
            ));
        }
        let Some(column) = self.column else { return Ok(on_line) };
        Ok(vec![on_line[on_line.partition_point(|place| place.position.column <= column).saturating_sub(1)]])
    }

    /// The path is as reports give it, or from the current folder, or the end of just one file's path.
    fn source<'a>(&self, dry_run: &'a DryRun) -> Result<&'a SourceFile> {
        let files = || dry_run.modules.iter().rev().filter(|module| file_of(&module.identity) == module.identity);
        let sources = || files().map(|module| &*module.source);
        let real = self.path.canonicalize().ok();
        let exact = sources()
            .find(|source| Path::new(&source.relative) == self.path)
            .or_else(|| sources().find(|source| real.is_some() && source.path.canonicalize().ok() == real));
        let ending: Vec<_> = sources().filter(|source| Path::new(&source.relative).ends_with(&self.path)).collect();
        let list = |sources: Vec<&SourceFile>| {
            sources.iter().take(30).map(|source| source.relative.as_str()).collect::<Vec<_>>().join(", ")
        };
        let path = self.path.display();
        match (exact, &ending[..]) {
            (Some(source), _) | (None, &[source]) => Ok(source),
            (None, []) => Err(Error::with_help(
                format!("`{path}` is no file of this program"),
                format!("its files include {}", list(sources().collect())),
            )),
            (None, _) => Err(Error::with_help(format!("`{path}` is ambiguous"), format!("it may be {}", list(ending)))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::At;

    #[test]
    fn a_path_may_hold_colons() {
        assert_eq!("a:b.mod:3".parse(), Ok(At { path: "a:b.mod".into(), line: 3, column: None }));
        assert_eq!("a:b.mod:3:4".parse(), Ok(At { path: "a:b.mod".into(), line: 3, column: Some(4) }));
        for wrong in ["a.mod", "a.mod:", ":3", "a.mod:0", "a.mod:1:0", "a.mod:x", "a.mod:99999999999"] {
            assert!(wrong.parse::<At>().is_err(), "{wrong}");
        }
    }
}
