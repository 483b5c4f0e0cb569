//! Which of the library's names each of MLton's files under `$(SML_LIB)/basis` binds.

use super::{BUILT_IN, File};
use crate::Namespace;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Basis,
    Mlton,
    Unsafe,
    SmlNj,
    CTypes,
    /// What a lone source file sees.
    Default,
    Basis1997,
    Pervasive,
    Types,
    Exceptions,
    Values,
    Infixes,
    Equal,
    Overloads,
    /// No more than the language's own syntax refers to.
    Bare,
}

/// Each part with its file, in the order of the enum.
const FILES: [(Part, &str); 15] = [
    (Part::Basis, "basis.mlb"),
    (Part::Mlton, "mlton.mlb"),
    (Part::Unsafe, "unsafe.mlb"),
    (Part::SmlNj, "sml-nj.mlb"),
    (Part::CTypes, "c-types.mlb"),
    (Part::Default, "default.mlb"),
    (Part::Basis1997, "basis-1997.mlb"),
    (Part::Pervasive, "pervasive.mlb"),
    (Part::Types, "pervasive-types.mlb"),
    (Part::Exceptions, "pervasive-exns.mlb"),
    (Part::Values, "pervasive-vals.mlb"),
    (Part::Infixes, "infixes.mlb"),
    (Part::Equal, "equal.mlb"),
    (Part::Overloads, "overloads.mlb"),
    (Part::Bare, "basis-none.mlb"),
];

/// The constructors of the top level that are not exceptions.
const DATA_CONSTRUCTORS: &str = "true false nil :: ref NONE SOME LESS EQUAL GREATER";
const OVERLOADED: &str = "+ - * div mod / ~ abs < <= > >=";

/// `basis-1997/` declares that edition's `Array` as `Array_1997`.
pub(crate) const SUFFIX_1997: &str = "_1997";

fn is_among(name: &str, names: &str) -> bool {
    names.split(' ').any(|other| other == name)
}

impl Part {
    /// `part as usize` is the index of each.
    pub fn all() -> impl Iterator<Item = Part> {
        FILES.into_iter().map(|(part, _)| part)
    }

    pub(crate) fn of_file(name: &str) -> Option<Part> {
        let name = if matches!(name, "basis-2002.mlb" | "basis-2002-strict.mlb") { "basis.mlb" } else { name };
        FILES.into_iter().find(|(_, file)| *file == name).map(|(part, _)| part)
    }

    pub fn file(self) -> &'static str {
        FILES[self as usize].1
    }

    /// The part that a file of the library belongs to. That is told by its folder.
    pub(super) fn of_source(file: &File) -> Option<Part> {
        Some(match file.path.split_once('/').map(|(folder, _)| folder) {
            Some("internal") => return None,
            Some("mlton") => Part::Mlton,
            Some("unsafe") => Part::Unsafe,
            Some("sml-nj") => Part::SmlNj,
            Some("c-types") => Part::CTypes,
            Some("basis-1997") => Part::Basis1997,
            _ => Part::Basis,
        })
    }

    /// For a file that misses one of its names.
    pub(crate) fn advice(self) -> String {
        format!("to get it, list `$(SML_LIB)/basis/{}` earlier in the `.mlb` file that lists this one", self.file())
    }

    /// Whether it is no part of the standard, so that a project may have brought a file of its own for it.
    pub(crate) fn is_extension(self) -> bool {
        matches!(self, Part::Mlton | Part::Unsafe | Part::SmlNj | Part::CTypes)
    }

    /// Whether projects rely on getting the whole Basis from it, as earlier releases gave them.
    pub(crate) fn falls_back(self) -> bool {
        !self.is_extension() && !matches!(self, Part::Basis | Part::Default | Part::Bare)
    }

    /// Each name that it binds, and what the library or the front end calls that. A later one hides an earlier.
    pub fn names(self, files: &'static [File]) -> Vec<(Namespace, [&'static str; 2])> {
        let built_in = BUILT_IN.into_iter().flat_map(|(namespace, names)| {
            let is_constructor = |name: &str| name.starts_with(char::is_uppercase) || is_among(name, DATA_CONSTRUCTORS);
            names.split(' ').map(move |name| (Part::Basis, (namespace, name, is_constructor(name))))
        });
        let owned = files.iter().filter_map(|file| Some((Part::of_source(file)?, file)));
        let declared = owned.flat_map(|(home, file)| file.declarations().map(move |it| (home, it)));
        let (mut names, mut revised) = (Vec::new(), Vec::new());
        for (home, declaration @ (namespace, name, _)) in built_in.chain(declared) {
            let is_bound = match home {
                Part::Basis => self.binds(declaration),
                Part::Mlton | Part::Unsafe | Part::SmlNj => self == home || self == Part::Default,
                _ => self == home,
            };
            if is_bound && home == Part::Basis1997 {
                revised.push((namespace, [name.strip_suffix(SUFFIX_1997).unwrap_or(name), name]));
            } else if is_bound {
                names.push((namespace, [name, name]));
            }
        }
        [names, revised].concat()
    }

    /// Whether it has this name of the Basis.
    fn binds(self, (namespace, name, is_constructor): (Namespace, &str, bool)) -> bool {
        let is_value_among = |names| namespace == Namespace::Value && is_among(name, names);
        match self {
            Part::Basis | Part::Default => true,
            Part::Basis1997 => {
                let is_newer = name.ends_with("Slice") || name.ends_with("_SLICE") || is_among(name, "Text TEXT");
                namespace != Namespace::Functor && !is_newer
            }
            Part::Mlton | Part::Unsafe | Part::SmlNj | Part::CTypes => false,
            Part::Pervasive => matches!(namespace, Namespace::Value | Namespace::Type | Namespace::Fixity),
            Part::Types => namespace == Namespace::Type || is_value_among(DATA_CONSTRUCTORS),
            Part::Exceptions => is_constructor && !is_value_among(DATA_CONSTRUCTORS),
            Part::Values => namespace == Namespace::Value && !is_constructor && !is_value_among(OVERLOADED),
            Part::Infixes => namespace == Namespace::Fixity,
            Part::Equal => is_value_among("= <>"),
            Part::Overloads => is_value_among(OVERLOADED),
            Part::Bare => match namespace {
                Namespace::Type => !is_among(name, "option order"),
                Namespace::Fixity => name == "=",
                _ => is_value_among("true false nil :: ref Bind Match Overflow = <>"),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_in_the_order_of_the_enum() {
        assert!(Part::all().enumerate().all(|(index, part)| part as usize == index));
    }
}
