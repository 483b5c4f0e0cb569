//! The names and files of a project's library.

use std::path::Path;

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::Library;
use crate::SourceFile;
use crate::graph::identity;

impl Library {
    /// `text/char.sml` is `Std.Basis.Char`, or `Std.Basis.Text.Char` if an earlier file has that.
    pub(crate) fn identities(&self) -> Vec<SmolStr> {
        let mut taken = FxHashSet::default();
        let name = |path: &Path| identity::of_library(&format!("{}.{}", self.name, identity::of_path(path)));
        let paths = self.files.iter().map(|file| Path::new(file.path));
        let at_top: FxHashSet<_> = paths.clone().filter(|path| path.iter().count() == 1).map(name).collect();
        let identity = |path: &Path| {
            let short = name(Path::new(path.file_name().unwrap_or_default()));
            if !at_top.contains(&short) && taken.insert(short.clone()) { short } else { name(path) }
        };
        paths.map(identity).collect()
    }

    /// The files that every program has.
    pub(super) fn required(&self) -> Vec<usize> {
        (0..self.files.len()).filter(|&index| self.files[index].required).collect()
    }

    pub(super) fn source(&self, index: usize) -> SourceFile {
        let file = &self.files[index];
        let label = format!("<{}>/{}", self.name.to_lowercase(), file.path);
        match &self.folder {
            Some(folder) => SourceFile::new(folder.join(file.path), label.clone(), label, file.text.to_owned()),
            None => SourceFile::embedded(label, file.text),
        }
    }

    /// The files that `path` is or holds, if it is inside the library's folder.
    pub(crate) fn files_at(&self, path: &Path) -> Option<Vec<usize>> {
        let folder = self.folder.as_ref()?.canonicalize().ok()?;
        let inside = path.canonicalize().ok()?.strip_prefix(folder).ok()?.to_owned();
        let files = (0..self.files.len()).filter(|&index| Path::new(self.files[index].path).starts_with(&inside));
        Some(files.collect::<Vec<_>>()).filter(|files| !files.is_empty())
    }
}
