//! Which of the library's names each of MLton's files under `$(SML_LIB)/basis` binds.

use super::files::{EMBEDDED, File};
use super::index::{Declaration, Kind};
use crate::{Namespace, initial};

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

/// The part that a program lists to get this name.
pub(crate) fn offering(namespace: Namespace, name: &str) -> Option<Part> {
    let declares = |file: &&File| file.declarations().any(|(space, text, _)| (space, text) == (namespace, name));
    Part::of_source(EMBEDDED.iter().find(declares)?)
}

impl File {
    /// Whether only the library itself sees its declarations.
    pub fn is_internal(&self) -> bool {
        Part::of_source(self).is_none()
    }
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
    fn of_source(file: &File) -> Option<Part> {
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
        let built_in = initial::declarations().map(|it| (Part::Basis, it));
        let owned = files.iter().filter_map(|file| Some((Part::of_source(file)?, file)));
        let declared = owned.flat_map(|(owner, file)| file.declarations.iter().map(move |it| (owner, *it)));
        let (mut names, mut revised) = (Vec::new(), Vec::new());
        for (owner, declaration @ Declaration { kind, name, attributes }) in built_in.chain(declared) {
            let is_bound = match owner {
                Part::Basis => self.binds(declaration),
                Part::Mlton | Part::Unsafe | Part::SmlNj => self == owner || self == Part::Default,
                _ => self == owner,
            };
            match attributes.replaces {
                _ if !is_bound => {}
                Some(replaced) => revised.push((kind.namespace(), [replaced, name])),
                None => names.push((kind.namespace(), [name, name])),
            }
        }
        [names, revised].concat()
    }

    /// Whether it has this name of the Basis.
    fn binds(self, Declaration { kind, attributes, .. }: Declaration<'_>) -> bool {
        match self {
            Part::Basis | Part::Default => true,
            Part::Basis1997 => kind != Kind::Functor && !attributes.is_since_2002,
            Part::Mlton | Part::Unsafe | Part::SmlNj | Part::CTypes => false,
            Part::Pervasive => !matches!(kind, Kind::Structure | Kind::Signature | Kind::Functor),
            Part::Types => matches!(kind, Kind::Type | Kind::Constructor),
            Part::Exceptions => kind == Kind::Exception,
            Part::Values => matches!(kind, Kind::Variable | Kind::Equality),
            Part::Infixes => kind == Kind::Fixity,
            Part::Equal => kind == Kind::Equality,
            Part::Overloads => kind == Kind::Overloaded,
            Part::Bare => attributes.is_bare,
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

    #[test]
    fn the_small_parts_have_what_mltons_files_bind() {
        let names = |part: Part| {
            let mut names: Vec<_> = part.names(EMBEDDED).into_iter().map(|(_, [name, _])| name).collect();
            names.sort_unstable();
            names.join(" ")
        };
        assert_eq!(names(Part::Equal), "<> =");
        assert_eq!(names(Part::Overloads), "* + - / < <= > >= abs div mod ~");
        assert_eq!(names(Part::Exceptions), "Bind Chr Div Domain Empty Fail Match Option Overflow Size Span Subscript");
        assert_eq!(
            names(Part::Bare),
            ":: <> = = Bind Match Overflow array bool char exn false int list nil real ref ref string substring true \
             unit vector word"
        );
    }

    #[test]
    fn the_basis_of_1997_has_its_own_arrays_and_no_slices() {
        let names = Part::Basis1997.names(EMBEDDED);
        let last = names.iter().rfind(|(_, [name, _])| *name == "Array");
        assert_eq!(last, Some(&(Namespace::Structure, ["Array", "Array_1997"])));
        assert_eq!(names.iter().find(|(_, [name, _])| name.to_lowercase().contains("slice")), None);
    }
}
