//! Where a path under `$(SML_LIB)` leads: to a part of our Basis Library, or to a library that comes with MLton.

use std::path::{Path, PathBuf};

use crate::library::BasisPart;

/// The value of `SML_LIB` unless the user gives one. No such folder exists.
pub(super) const NO_FOLDER: &str = "/<SML_LIB>";

/// Only MLton's own `basis` folder has this. Its files are written against MLton's primitives.
const MLTON_BASIS_MARK: &str = "libs/basis-extra/basis-extra.mlb";

/// The libraries that are archives in MLton's source: the name, the archive, and the folder that `make` fills from it.
const PACKED: [[&str; 3]; 4] = [
    ["smlnj-lib", "smlnj-lib.tgz", "smlnj-lib"],
    ["mllpt-lib", "ml-lpt.tgz", "ml-lpt/lib"],
    ["ckit-lib", "ckit.tgz", "ckit/src"],
    ["mlrisc-lib", "MLRISC.tgz", "MLRISC"],
];

/// The part of our library that stands in for `path`. `inside` is the rest of it, if it starts with `$(SML_LIB)`.
pub(super) fn part(path: &Path, inside: Option<&Path>, exists: &dyn Fn(&Path) -> bool) -> Option<BasisPart> {
    let name = path.file_name()?;
    let part = BasisPart::of_file(name.to_str()?)?;
    let is_usual = inside.is_some_and(|inside| inside == Path::new("basis").join(name));
    let is_ours = is_usual && !(part.is_extension() && exists(path));
    (is_ours || exists(&path.with_file_name(MLTON_BASIS_MARK))).then_some(part)
}

/// The folder of the library `name`, in the first of `folders` that has it.
pub(super) fn find<'a>(
    name: &Path,
    mut folders: impl Iterator<Item = &'a PathBuf>,
    exists: &dyn Fn(&Path) -> bool,
) -> Option<PathBuf> {
    let packed = PACKED.into_iter().find(|[packed, ..]| name == *packed);
    folders.find_map(|folder| {
        let mut library = folder.join(name);
        if let Some([.., inner]) = packed.filter(|[_, archive, _]| exists(&library.join(archive))) {
            library.push(inner);
        }
        exists(&library).then_some(library)
    })
}
