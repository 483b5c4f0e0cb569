//! Which of the library's names each of MLton's files under `$(SML_LIB)/basis` binds.

use super::files::{EMBEDDED, File};
use super::index::{Declaration, Kind};
use crate::{Namespace, initial};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BasisPart {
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
    /// The Basis's signatures and functors, with all of MLton's extensions but C's types.
    Extra,
}

/// Each part with its file, in the order of the enum.
const FILES: [(BasisPart, &str); 16] = [
    (BasisPart::Basis, "basis.mlb"),
    (BasisPart::Mlton, "mlton.mlb"),
    (BasisPart::Unsafe, "unsafe.mlb"),
    (BasisPart::SmlNj, "sml-nj.mlb"),
    (BasisPart::CTypes, "c-types.mlb"),
    (BasisPart::Default, "default.mlb"),
    (BasisPart::Basis1997, "basis-1997.mlb"),
    (BasisPart::Pervasive, "pervasive.mlb"),
    (BasisPart::Types, "pervasive-types.mlb"),
    (BasisPart::Exceptions, "pervasive-exns.mlb"),
    (BasisPart::Values, "pervasive-vals.mlb"),
    (BasisPart::Infixes, "infixes.mlb"),
    (BasisPart::Equal, "equal.mlb"),
    (BasisPart::Overloads, "overloads.mlb"),
    (BasisPart::Bare, "basis-none.mlb"),
    (BasisPart::Extra, "libs/basis-extra/basis-extra.mlb"),
];

/// The part that a program lists to get this name.
pub(crate) fn offering(namespace: Namespace, name: &str) -> Option<BasisPart> {
    let declares = |file: &&File| file.declarations().any(|(space, text, _)| (space, text) == (namespace, name));
    BasisPart::of_source(EMBEDDED.iter().find(declares)?)
}

impl File {
    /// Whether only the library itself sees its declarations.
    pub fn is_internal(&self) -> bool {
        BasisPart::of_source(self).is_none()
    }
}

impl BasisPart {
    /// `part as usize` is the index of each.
    pub fn all() -> impl Iterator<Item = BasisPart> {
        FILES.into_iter().map(|(part, _)| part)
    }

    pub(crate) fn of_file(name: &str) -> Option<BasisPart> {
        let name = if matches!(name, "basis-2002.mlb" | "basis-2002-strict.mlb") { "basis.mlb" } else { name };
        FILES.into_iter().find(|(_, file)| *file == name).map(|(part, _)| part)
    }

    pub fn file(self) -> &'static str {
        FILES[self as usize].1
    }

    /// The part that a file of the library belongs to. That is told by its folder.
    fn of_source(file: &File) -> Option<BasisPart> {
        Some(match file.path.split_once('/').map(|(folder, _)| folder) {
            Some("internal") => return None,
            Some("mlton") => BasisPart::Mlton,
            Some("unsafe") => BasisPart::Unsafe,
            Some("sml-nj") => BasisPart::SmlNj,
            Some("c-types") => BasisPart::CTypes,
            Some("basis-1997") => BasisPart::Basis1997,
            _ => BasisPart::Basis,
        })
    }

    /// For a file that misses one of its names.
    pub(crate) fn advice(self) -> String {
        format!("to get it, list `$(SML_LIB)/basis/{}` earlier in the `.mlb` file that lists this one", self.file())
    }

    /// Whether it is no part of the standard, so that a project may have brought a file of its own for it.
    pub(crate) fn is_extension(self) -> bool {
        matches!(self, BasisPart::Mlton | BasisPart::Unsafe | BasisPart::SmlNj | BasisPart::CTypes)
    }

    /// Whether projects rely on getting the whole Basis from it, as earlier releases gave them.
    pub(crate) fn falls_back(self) -> bool {
        !self.is_extension()
            && !matches!(self, BasisPart::Basis | BasisPart::Default | BasisPart::Bare | BasisPart::Extra)
    }

    /// Each name that it binds, and what the library or the front end calls that. A later one hides an earlier.
    pub fn names(self, files: &'static [File]) -> Vec<(Namespace, [&'static str; 2])> {
        let built_in = initial::declarations().map(|it| (BasisPart::Basis, it));
        let owned = files.iter().filter_map(|file| Some((BasisPart::of_source(file)?, file)));
        let declared = owned.flat_map(|(owner, file)| file.declarations.iter().map(move |it| (owner, *it)));
        let (mut names, mut revised) = (Vec::new(), Vec::new());
        for (owner, declaration @ Declaration { kind, name, attributes }) in built_in.chain(declared) {
            let is_bound = match owner {
                BasisPart::Basis => self.binds(declaration),
                BasisPart::Mlton | BasisPart::Unsafe | BasisPart::SmlNj => {
                    self == owner || matches!(self, BasisPart::Default | BasisPart::Extra)
                }
                BasisPart::Basis1997 if self == BasisPart::Extra => name == "SML90",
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
            BasisPart::Basis | BasisPart::Default => true,
            BasisPart::Basis1997 => kind != Kind::Functor && !attributes.is_since_2002,
            BasisPart::Mlton | BasisPart::Unsafe | BasisPart::SmlNj | BasisPart::CTypes => false,
            BasisPart::Pervasive => !matches!(kind, Kind::Structure | Kind::Signature | Kind::Functor),
            BasisPart::Types => matches!(kind, Kind::Type | Kind::Constructor),
            BasisPart::Exceptions => kind == Kind::Exception,
            BasisPart::Values => matches!(kind, Kind::Variable | Kind::Equality),
            BasisPart::Infixes => kind == Kind::Fixity,
            BasisPart::Equal => kind == Kind::Equality,
            BasisPart::Overloads => kind == Kind::Overloaded,
            BasisPart::Bare => attributes.is_bare,
            BasisPart::Extra => matches!(kind, Kind::Signature | Kind::Functor),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_in_the_order_of_the_enum() {
        assert!(BasisPart::all().enumerate().all(|(index, part)| part as usize == index));
    }

    #[test]
    fn the_small_parts_have_what_mltons_files_bind() {
        let names = |part: BasisPart| {
            let mut names: Vec<_> = part.names(EMBEDDED).into_iter().map(|(_, [name, _])| name).collect();
            names.sort_unstable();
            names.join(" ")
        };
        assert_eq!(names(BasisPart::Equal), "<> =");
        assert_eq!(names(BasisPart::Overloads), "* + - / < <= > >= abs div mod ~");
        assert_eq!(
            names(BasisPart::Exceptions),
            "Bind Chr Div Domain Empty Fail Match Option Overflow Size Span Subscript"
        );
        assert_eq!(
            names(BasisPart::Bare),
            ":: <> = = Bind Match Overflow array bool char exn false int list nil real ref ref string substring true \
             unit vector word"
        );
    }

    #[test]
    fn the_basis_of_1997_has_its_own_arrays_and_no_slices() {
        let names = BasisPart::Basis1997.names(EMBEDDED);
        let last = names.iter().rfind(|(_, [name, _])| *name == "Array");
        assert_eq!(last, Some(&(Namespace::Structure, ["Array", "Array_1997"])));
        assert_eq!(names.iter().find(|(_, [name, _])| name.to_lowercase().contains("slice")), None);
    }
}
