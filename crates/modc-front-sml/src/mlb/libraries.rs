//! Where a path under `$(SML_LIB)` leads: to a part of our Basis Library, or to a library that comes with MLton.

use std::path::{Path, PathBuf};

use crate::library::BasisPart;

/// The value of `SML_LIB` unless the user gives one. No such folder exists.
pub(super) const NO_FOLDER: &str = "/<SML_LIB>";

/// The folders under MLton's `basis` whose `.mlb` files offer its primitives and the insides of its Basis Library.
const MLTON_INTERNALS: [&str; 2] = ["build", "primitive"];

/// The libraries that are archives in MLton's source: the name, the archive, and the folder that `make` fills from it.
const PACKED: [[&str; 3]; 4] = [
    ["smlnj-lib", "smlnj-lib.tgz", "smlnj-lib"],
    ["mllpt-lib", "ml-lpt.tgz", "ml-lpt/lib"],
    ["ckit-lib", "ckit.tgz", "ckit/src"],
    ["mlrisc-lib", "MLRISC.tgz", "MLRISC"],
];

/// The part of our library that stands in for `path`. `inside` is the rest of it, if it starts with `$(SML_LIB)`.
pub(super) fn part(path: &Path, inside: Option<&Path>, exists: &dyn Fn(&Path) -> bool) -> Option<BasisPart> {
    let nested = BasisPart::Extra.file();
    let name = if path.ends_with(nested) { nested } else { path.file_name()?.to_str()? };
    let part = BasisPart::of_file(name)?;
    let folder = path.ancestors().nth(Path::new(name).iter().count())?;
    let is_usual = inside.is_some_and(|inside| inside == Path::new("basis").join(name));
    let is_ours = is_usual && !(part.is_extension() && exists(path));
    (is_ours || is_mltons_basis(folder, exists)).then_some(part)
}

/// Only MLton's own `basis` folder has this file. Its sources are written against MLton's primitives.
fn is_mltons_basis(folder: &Path, exists: &dyn Fn(&Path) -> bool) -> bool {
    exists(&folder.join(BasisPart::Extra.file()))
}

/// Whether `file`, in the `basis` folder if one was found, is one that no installation of MLton can supply to us.
pub(super) fn is_beyond_basis(file: &Path, folder: Option<&Path>, exists: &dyn Fn(&Path) -> bool) -> bool {
    let is_internal = MLTON_INTERNALS.iter().any(|internal| file.starts_with(internal));
    let is_description = file.extension().is_some_and(|extension| extension == "mlb");
    is_description && folder.is_none_or(|folder| is_internal && is_mltons_basis(folder, exists))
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
