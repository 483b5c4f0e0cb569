//! A library for C, which a link can make in place of an executable.

use std::path::Path;

#[derive(Clone, Debug, Hash)]
pub struct Library {
    /// What the names of the functions that open and close it begin with.
    pub name: String,
    pub is_shared: bool,
}

impl Library {
    /// `x` for `libx.so`. As in MLton, `_` stands for each character that C does not allow.
    pub fn name_for(file: &Path) -> String {
        let name = Library::stem(file);
        let name = name.strip_prefix("lib").filter(|rest| !rest.is_empty()).unwrap_or(&name);
        name.replace(|it: char| !it.is_ascii_alphanumeric(), "_")
    }

    /// `libx` for `libx.so` or `libx.so.1.2`.
    pub fn stem(file: &Path) -> String {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        name.split_once(".so.").or_else(|| name.rsplit_once('.')).map_or(&*name, |(stem, _)| stem).to_owned()
    }

    /// Whether a file's name is that of a shared library. `None` if it is not that of a static one either.
    pub fn is_named_as_shared(file: &Path) -> Option<bool> {
        let name = file.file_name()?.to_string_lossy();
        let is_shared = name.trim_end_matches(|it: char| it == '.' || it.is_ascii_digit()).ends_with(".so");
        (is_shared || name.ends_with(".a")).then_some(is_shared)
    }

    /// The functions that open and close it.
    pub fn functions(&self) -> [String; 2] {
        ["open", "close"].map(|verb| format!("{}_{verb}", self.name))
    }
}
